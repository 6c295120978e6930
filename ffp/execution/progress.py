"""Where a run stands, and what it has cost."""

from dataclasses import dataclass, field
from datetime import UTC, datetime

from ffp.framework.context import Context
from ffp.framework.events import Events
from ffp.framework.incumbent import Improvement
from ffp.framework.waits import LOADING, Wait
from ffp.problem.strategy import Strategy
from ffp.results.estimates import Estimate


@dataclass(frozen=True)
class Progress:
    """Where a run stands, as the `watch` of `solve` sees it.

    Attributes:
        phase: What the method says that it is doing.
        detail: What it adds to that, such as the σ of `grasp`.
        saved: By the best strategy so far, or None.
        bound: The least proved limit on that, or None.
        strategy: The best so far, by vertex number.
        score: Its value under the instance's objective.
        score_bound: The proved limit on that.
        infeasible: Whether it is proved that no strategy meets the goals.
        waiting: What it waits for, if its clock stands still.
        is_over: Whether the clock has stopped, and only the certificate is left to do.
        estimate: With `chance`, what to expect.

    Examples:
        >>> seen: list[ffp.Progress] = []
        >>> _ = ffp.solve(ffp.generate("grid", 4, side=3), watch=seen.append)
        >>> seen[0].saved, seen[-1].saved
        (None, 8)
    """

    phase: str = LOADING.phase
    saved: int | None = None
    bound: int | None = None
    strategy: Strategy | None = None
    trace: tuple[Improvement, ...] = ()
    waited: float = 0.0
    score: float | None = None
    score_bound: float | None = None
    infeasible: bool = False
    is_over: bool = False
    certified: bool | None = None
    certificate: bytes | None = field(default=None, repr=False)  # gzipped, if it is to be kept
    waiting: Wait | None = LOADING
    estimate: Estimate | None = None
    is_cut_off: bool = False  # a trial has run out of time
    detail: str = ""
    events: Events = field(default=Events(), repr=False)

    @classmethod
    def of(cls, context: Context) -> "Progress":
        """Where the run with this context stands now."""
        best = context.best
        return cls(
            phase=context.current_phase,
            saved=None if best is None else best.saved,
            bound=None if context.infeasible else context.bound,
            strategy=None if best is None else best.strategy,
            trace=tuple(context.trace),
            waited=context.waited,
            score=None if best is None else best.score,
            score_bound=context.score_bound,
            infeasible=context.infeasible,
            waiting=context.waiting,
            detail=context.detail,
            events=context.events,
        )

    @classmethod
    def before_the_clock(cls, waiting: Wait) -> "Progress":
        """Of a run that has not begun."""
        return cls(waiting.phase, waiting=waiting)


@dataclass(frozen=True)
class Cost:
    started_at: datetime = field(default_factory=lambda: datetime.now(UTC))
    seconds: float = 0.0
    cpu_seconds: float | None = None
    peak_memory: int | None = None
