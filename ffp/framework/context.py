"""All that a method knows of the world: its clock, seed and cores, and who is listening."""

import random
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from ffp.framework.bound import Bound, Certificate
from ffp.framework.events import Events
from ffp.framework.waits import COMPILING, LOADING, Wait
from ffp.problem.instance import Instance
from ffp.problem.merit import least_merit, merit_at_most, score_of
from ffp.problem.referee import Verdict, referee
from ffp.problem.strategy import Strategy

if TYPE_CHECKING:
    from ffp.problem.outbreak import Position

Task = TypeVar("Task")
Answer = TypeVar("Answer")

# By name, as the built-in methods are, since they are made of layers above this one.
_IMPROVE = "ffp.methods.parts.improving:improve"
_SOLVE_RESTRICTED = "ffp.methods.parts.restricted:solve_restricted"
_EVENTS_PASSED_ON = 0.05  # seconds between two calls of the listener for events alone


class Mapper(Protocol):
    """Calls `function(instance, task)` for each task, and returns the answers in order."""

    def __call__(
        self, function: Callable[[Instance, Any], Any], tasks: Sequence[Any]
    ) -> list[Any]: ...


@dataclass(frozen=True)
class Improvement:
    """A new best strategy, with the bounds that had been proved by then."""

    seconds: float
    saved: int
    phase: str
    score: float | None = None
    bound: int | None = None
    score_bound: float | None = None


@dataclass(frozen=True)
class RestrictedVerdict(Verdict):
    """`status` is of the restricted model, and says nothing of the whole problem. It is `optimal`,
    `infeasible`, `time_limit` or `too_large`.
    """

    status: str = "time_limit"


class Context:
    """What a method is given beside its instance: a clock, a seed, cores, and a place for results.

    ffp makes one for each run. Make your own only to call a method by hand.

    Args:
        instance: What the run is to solve.
        time_limit: Seconds from now.
        seed: For the method's random choices.
        cores: How many `map` uses.
        solver: `"cpsat"` or `"gurobi"`.
        mapper: What carries out `map`. Without one, tasks run one after another.
        listener: Called with the context after each new phase, strategy or bound.
        stop: An event that ends the run early.
        certifying: Whether the user wants a certificate with each bound.

    Attributes:
        best: The `Verdict` of the best strategy so far, or None.
        trace: Each improvement so far.
        position: With `chance`, where the outbreak stands. The method is called once a round.
        memory: A dict for whatever it wants to keep from one such round to the next.

    Examples:
        >>> context = ffp.Context(ffp.generate("grid", side=2, fires=[0]), time_limit=10)
        >>> context.offer([[1], [3]]).saved
        2
        >>> context.prove(2)
        >>> context.finished()
        True
    """

    def __init__(
        self,
        instance: Instance,
        time_limit: float,
        *,
        seed: int = 0,
        cores: int = 1,
        solver: str = "cpsat",
        mapper: Mapper | None = None,
        listener: Callable[["Context"], None] | None = None,
        stop: threading.Event | None = None,
        certifying: bool = False,
    ) -> None:
        self.instance = instance
        self.time_limit = time_limit
        self.seed = seed
        self.cores = cores
        self.solver = solver
        self.current_phase = "start"
        self.detail = ""
        self.events = Events()
        self.waiting: Wait | None = None
        self.best: Verdict | None = None
        self.position: Position | None = None
        self.memory: dict[Any, Any] = {}
        self._proved = Bound()
        self.certifying = certifying  # whether the user has asked for a certificate
        self._no_merit = least_merit(instance) - 1
        self.trace: list[Improvement] = []
        self.stop = stop or threading.Event()
        self.waited = 0.0  # seconds that are not on the clock
        self._mapper = mapper
        self._listener = listener
        self._announced = 0.0
        self.draws = random.Random(seed)  # seeds for ffp's parts that the method calls
        self._started = time.monotonic()
        self.deadline = self._started + time_limit

    def elapsed(self) -> float:
        """Seconds on the run's clock."""
        return time.monotonic() - self._started

    def remaining(self) -> float:
        """Seconds left; 0 once the user has asked the run to stop."""
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - time.monotonic())

    def finished(self) -> bool:
        """Whether time is up, or the best strategy is proved optimal, or the goals infeasible."""
        is_proved = self.merit_bound is not None and self.merit >= self.merit_bound
        return is_proved or self.remaining() == 0

    @property
    def merit(self) -> int:
        """Of the best strategy so far. Without one, it is less than any solution's."""
        return self._no_merit if self.best is None else self.best.merit

    @property
    def bound(self) -> int | None:
        """The least proved limit on the number saved, or None."""
        return self._proved.saved

    @property
    def merit_bound(self) -> int | None:
        """The least proved limit on `merit`, or None."""
        return self._proved.merit

    @property
    def score_bound(self) -> float | None:
        """`merit_bound` as a score; None also where the goals are proved infeasible."""
        if self.merit_bound is None or self.infeasible:
            return None
        return score_of(self.instance, self.merit_bound)

    @property
    def certificate(self) -> Certificate | None:
        """The proof of `bound`, if one was handed in."""
        return self._proved.certificate

    @property
    def infeasible(self) -> bool:
        """Whether it is proved that no strategy meets the goals."""
        return self.merit_bound == self._no_merit

    @property
    def saved(self) -> int:
        """What the best strategy so far saves, or -1 if there is none."""
        return -1 if self.best is None else self.best.saved

    @contextmanager
    def limited_to(self, seconds: float) -> Iterator[None]:
        """Bring the deadline forward for one step of a method."""
        deadline = self.deadline - self.waited
        self.deadline = min(deadline, time.monotonic() + seconds)
        try:
            yield
        finally:
            self.deadline = deadline + self.waited

    def wait(self, what: str, seconds: float, lost: float = 0.0) -> None:
        """Sleep with the clock stopped, and take the `lost` seconds off it too."""
        self._take_off_the_clock(seconds + lost)
        with self._waiting_for(Wait(what)):
            self.stop.wait(seconds)

    @contextmanager
    def loading(self) -> Iterator[Callable[[], None]]:
        """Stop the clock while code is loaded. Call what this gives before a long compilation."""
        began = time.monotonic()
        with ExitStack() as stack:
            stack.enter_context(self._waiting_for(LOADING))
            yield lambda: stack.enter_context(self._waiting_for(COMPILING))
            self._take_off_the_clock(time.monotonic() - began)

    def _take_off_the_clock(self, seconds: float) -> None:
        self.waited += seconds
        self._started += seconds
        self.deadline += seconds

    @contextmanager
    def _waiting_for(self, wait: Wait) -> Iterator[None]:
        phase = self.current_phase
        self.current_phase, self.waiting = wait.phase, wait
        self._announce()
        try:
            yield
        finally:
            self.current_phase, self.waiting = phase, None
            self._announce()

    def phase(self, name: str, detail: str = "") -> None:
        """Say what the method does, for the trace and the dashboard, which shows `detail` too."""
        if (name, detail) != (self.current_phase, self.detail):
            self.current_phase, self.detail = str(name), str(detail)
            self._announce()

    def record(self, event: str, **values: Any) -> None:
        """Note what the method did, for the column `events`. Its `seconds` are added.

        Reports add up the `duration` and `gain` of events, by their `phase` or else their name.
        """
        self.events = self.events.with_event(event, self.elapsed(), values)
        if not self.events.dropped and time.monotonic() - self._announced > _EVENTS_PASSED_ON:
            self._announce()

    def offer(self, strategy: Strategy) -> Verdict:
        """Have a strategy refereed. It is kept if it meets the goals and is the best so far."""
        verdict = referee(self.instance, strategy)
        if verdict.merit > self.merit and not verdict.shortfall:
            self.best = verdict
            improvement = Improvement(
                seconds=self.elapsed(),
                saved=verdict.saved,
                phase=self.current_phase,
                score=verdict.score,
                bound=self.bound,
                score_bound=self.score_bound,
            )
            self.trace.append(improvement)
            self._announce()
        return verdict

    def improve(
        self,
        strategy: Strategy,
        evaluations: int | None = None,
        *,
        seconds: float | None = None,
        seed: int | None = None,
    ) -> Verdict:
        """Anneal from this very strategy, and offer the result, which is never worse.

        It ends after so many `evaluations` of a move, or `seconds`, or else after 2,000 moves.
        Each call draws anew from the run's seed, unless it is given a `seed`.
        """
        return resolve_name(_IMPROVE)(self, strategy, evaluations, seconds, seed)

    def solve_restricted(
        self,
        strategy: Strategy,
        defendable: Iterable[int],
        seconds: float | None = None,
        *,
        epsilon: float = 0.5,
    ) -> RestrictedVerdict:
        """Solve the paper's restricted model from this very strategy, and offer the result.

        Only the strategy's own defences and the `defendable` may be defended, and the fire must
        stop within 1 + `epsilon` times the strategy's rounds. The result is never worse.
        """
        return resolve_name(_SOLVE_RESTRICTED)(self, strategy, defendable, seconds, epsilon)

    def prove(self, bound: int, certificate: Certificate | None = None) -> None:
        """State that no strategy for the whole problem saves more than `bound`.

        A `certificate` of that is a file's path, or its bytes, whole or in parts.
        """
        self._tighten(Bound.on_saved(self.instance, int(bound), certificate))

    def prove_score(self, bound: float) -> None:
        """State that no strategy that meets the goals has a better score than `bound`."""
        self.prove_merit(merit_at_most(self.instance, bound))

    def prove_infeasible(self) -> None:
        """State that no strategy meets the goals."""
        self.prove_merit(self._no_merit)

    def prove_merit(self, bound: int, certificate: Certificate | None = None) -> None:
        """Like `prove_score`, on the scale of `Verdict.merit`."""
        self._tighten(Bound.on_merit(self.instance, int(bound), certificate))

    def _tighten(self, bound: Bound) -> None:
        before = self._proved
        self._proved = before.tightened_by(bound)
        if (self.merit_bound, self.bound) != (before.merit, before.saved):
            self._announce()

    def map(
        self, function: Callable[[Instance, Task], Answer], tasks: Sequence[Task]
    ) -> list[Answer]:
        """`function(instance, task)` for each task, on all the run's cores."""
        if self._mapper is None:
            return [function(self.instance, task) for task in tasks]
        return self._mapper(function, tasks)

    def _announce(self) -> None:
        if self._listener is not None:
            self._listener(self)
            self._announced = time.monotonic()


Inner = TypeVar("Inner", bound=Context)


def inner_context(
    kind: type[Inner], outer: Context, instance: Instance, seconds: float, **changes: Any
) -> Inner:
    """For a related instance that a method solves on the way. It ends when `outer` does.

    It has one core unless `changes` gives it `cores` and a `mapper`.
    """
    settings: dict[str, Any] = {"seed": outer.seed, "solver": outer.solver, "stop": outer.stop}
    return kind(instance, min(seconds, outer.remaining()), **settings | changes)
