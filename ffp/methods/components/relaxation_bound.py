"""The LP relaxation's bound, worked on for as long as it looks like lowering the run's."""

from ffp.bounds.first_defences import Branching
from ffp.bounds.paths_in_rounds import PathsInRounds
from ffp.bounds.paths_in_time import PathsInTime
from ffp.bounds.position import SearchPosition
from ffp.bounds.relaxation import Relaxation
from ffp.bounds.relaxation_steps import steps_of
from ffp.certificates.writing import certificate_of
from ffp.framework.context import Context
from ffp.problem.tiny import tiny_instance

_SLICE_WORK = 5_000_000
_FIRST_REVIEW = 48  # answers; the bound means little before then
_FIRST_REVIEW_IN_TIME = 200
_VERTICES_PER_SECOND = 1000  # of the limit, for which a tenth of it gives so many answers


class Relaxer:
    """Each call of `run` goes on from the last."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._relaxation: Relaxation[PathsInRounds] | None = None
        self._answers, self._review_at = 0, _FIRST_REVIEW // 2
        self._reviewed = context.instance.n
        self.spent = False  # more time would not lower the bound

    def run(self) -> None:
        context, instance = self._context, self._context.instance
        context.phase("relaxation")
        if self._relaxation is None:
            position = SearchPosition.of(instance)
            self._relaxation = Relaxation(PathsInRounds(position, instance.n, context.certifying))
        relaxation = self._relaxation
        while not context.finished() and not self.spent:
            answers = min(1 + _SLICE_WORK // relaxation.paths.work, self._review_at - self._answers)
            bound = relaxation.improve(answers)
            if context.bound is None or bound < context.bound:
                steps = steps_of(relaxation.paths) if context.certifying else ()
                context.prove(bound, certificate_of(instance, bound, steps))
            self._answers += answers
            if self._answers == self._review_at:
                self._review(relaxation)

    def _review(self, relaxation: Relaxation[PathsInRounds]) -> None:
        """Each doubling of the work gains less than the last, so little more is to come."""
        to_come = 3 * (self._reviewed - relaxation.bound)
        useless = relaxation.bound - to_come >= (self._context.bound or 0)
        self.spent = relaxation.exhausted or (useless and self._answers >= _FIRST_REVIEW)
        self._reviewed, self._review_at = relaxation.bound, 2 * self._review_at
        if self.spent:
            self._relaxation = None


class RelaxerInTime:
    """`gain` is the share of the gap that the last doubling of its work has closed."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._relaxation: Branching | None = None
        self._review_at, self._reviewed = _FIRST_REVIEW_IN_TIME, int(context.instance.weights.sum())
        self.gain, self.spent = 1.0, False

    def run(self) -> None:
        context = self._context
        context.phase("relaxation")
        if self._relaxation is None:
            affordable = int(_VERTICES_PER_SECOND * min(context.time_limit, 1e6))
            self._relaxation = Branching(PathsInTime(context.instance, affordable))
        relaxation = self._relaxation
        while not context.finished() and not self.spent:
            context.prove_merit(relaxation.improve())
            self.spent = relaxation.exhausted
            if relaxation.answers >= self._review_at:
                gap = max(1, self._reviewed - context.merit)
                self.gain = (self._reviewed - relaxation.bound) / gap
                self._reviewed, self._review_at = relaxation.bound, 2 * relaxation.answers


def warm_up_relaxation() -> None:
    Relaxation(PathsInRounds(SearchPosition.of(tiny_instance()), 2)).improve(1)


def warm_up_relaxation_in_time() -> None:
    Relaxation(PathsInTime(tiny_instance(timed=True))).improve(1)
