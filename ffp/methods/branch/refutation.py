"""Showing, on all of a run's cores, that no strategy has some merit."""

import warnings
from collections.abc import Iterable

from ffp.certificates.spool import Spool
from ffp.certificates.writing import certificate_of
from ffp.errors import MethodWarning, StorageError
from ffp.framework.context import Context
from ffp.methods.branch.subproblems import Subproblem, distributed
from ffp.methods.branch.tasks import Task, work
from ffp.search.walls.strategies import strategy_of

_SHORTEST_TASK, _LONGEST_TASK = 0.01, 0.4  # seconds
_LEAST_REACH, _REACH_PER_SECOND = 300_000, 250_000  # arcs


def reach_of(context: Context) -> int:
    """A look ahead cannot be interrupted, so it may take only part of what is left of the run."""
    left = min(context.time_limit - context.elapsed(), 1e6)
    return max(_LEAST_REACH, int(_REACH_PER_SECOND * left))


class Refutation:
    """The target may be raised at any time, since what is refuted stays so for a higher one."""

    def __init__(self, context: Context, target: int, purpose: str, prover: bytes = b"") -> None:
        self._context, self._purpose, self._prover = context, purpose, prover
        self._subproblems = [Subproblem()]
        self._task_seconds = _SHORTEST_TASK
        self._keeps_steps = context.certifying
        self._spool: Spool | None = None
        self.target = target
        self.seconds = 0.0

    @property
    def done(self) -> bool:
        return not self._subproblems

    def advance(self) -> None:
        """One task on each core. The subproblems are replaced only once every core has reported."""
        context = self._context
        self.target = max(self.target, context.merit + 1)
        seconds = min(self._task_seconds, context.remaining())
        shares = distributed(self._subproblems, context.cores)
        settings = (self.target, seconds, self._purpose, reach_of(context), context.certifying)
        tasks = [Task(share, *settings, self._prover) for share in shares]
        reports = context.map(work, tasks)
        if self._keeps_steps:
            self._keep(part for report in reports for part in report.steps)
        self._subproblems = [subproblem for report in reports for subproblem in report.subproblems]
        self.target = max(report.target for report in reports)
        self.seconds += max(report.seconds for report in reports)
        # A core that runs out of subproblems waits for the others, so tasks are then cut short.
        busy = len(reports) == context.cores and all(report.subproblems for report in reports)
        wanted = self._task_seconds * (1.5 if busy else 0.4)
        self._task_seconds = min(max(wanted, _SHORTEST_TASK), _LONGEST_TASK)
        for report in reports:
            if report.walls is not None:
                context.offer(strategy_of(context.instance, report.walls))
        if self.done:
            bound, steps = self.target - 1, self._spool
            context.prove_merit(bound, steps and certificate_of(context.instance, bound, steps))

    def _keep(self, steps: Iterable[tuple[bytes, bytes]]) -> None:
        """If they cannot be kept, the search goes on for a bound that has no certificate."""
        try:
            self._spool = self._spool or Spool()
            for place, text in steps:
                self._spool.add(place, text)
        except StorageError as error:
            self._keeps_steps = False
            self._spool = None
            warnings.warn(str(error), MethodWarning, stacklevel=2)
