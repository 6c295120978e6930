"""Showing, on all of a run's cores, that no strategy has some merit."""

from ffp.certificates.writing import Spool, certificate_of
from ffp.methods.branch.pieces import Piece, dealt
from ffp.methods.branch.shifts import Shift, work
from ffp.methods.context import Context
from ffp.methods.walls.playing import strategy_of

_SHORTEST_SHIFT, _LONGEST_SHIFT = 0.01, 0.4  # seconds
_LEAST_REACH, _REACH_PER_SECOND = 300_000, 250_000  # arcs


def reach_of(context: Context) -> int:
    """A look ahead cannot be interrupted, so it may take only part of what is left of the run."""
    left = min(context.time_limit - context.elapsed(), 1e6)
    return max(_LEAST_REACH, int(_REACH_PER_SECOND * left))


class Refutation:
    """The target may be raised at any time, since what is refuted stays so for a higher one."""

    def __init__(self, context: Context, target: int, purpose: str) -> None:
        self._context, self._purpose = context, purpose
        self._pieces = [Piece()]
        self._shift = _SHORTEST_SHIFT
        self._spool = Spool() if context.certifying else None
        self.target = target
        self.seconds = 0.0

    @property
    def done(self) -> bool:
        return not self._pieces

    def advance(self) -> None:
        """One shift on each core. The pieces are replaced only once every core has reported."""
        context = self._context
        self.target = max(self.target, context.merit + 1)
        seconds = min(self._shift, context.remaining())
        hands = dealt(self._pieces, context.cores)
        settings = (self.target, seconds, self._purpose, reach_of(context), context.certifying)
        shifts = [Shift(hand, *settings) for hand in hands]
        reports = context.map(work, shifts)
        if self._spool is not None:
            for place, text in (part for report in reports for part in report.steps):
                self._spool.add(place, text)
        self._pieces = [piece for report in reports for piece in report.pieces]
        self.target = max(report.target for report in reports)
        self.seconds += max(report.seconds for report in reports)
        # A core that runs out of pieces waits for the others, so shifts are then cut short.
        busy = len(reports) == context.cores and all(report.pieces for report in reports)
        self._shift = min(
            max(self._shift * (1.5 if busy else 0.4), _SHORTEST_SHIFT), _LONGEST_SHIFT
        )
        for report in reports:
            if report.walls is not None:
                context.offer(strategy_of(context.instance, report.walls))
        if self.done:
            bound, steps = self.target - 1, self._spool
            context.prove_merit(bound, steps and certificate_of(context.instance, bound, steps))
