"""All that a method knows of the world: its clock, seed and cores, and who is listening."""

import random
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from ffp.framework.events import Events
from ffp.framework.incumbent import Incumbent
from ffp.framework.stopwatch import Stopwatch
from ffp.framework.waits import COMPILING, LOADING, Wait
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict, referee
from ffp.problem.strategy import Strategy
from ffp.support import clock

if TYPE_CHECKING:
    from ffp.problem.outbreak import Position

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_EVENTS_PASSED_ON = 0.05  # seconds between two calls of the listener for events alone


class Mapper(Protocol):
    """Calls `function(instance, task)` for each task, and returns the answers in order."""

    def __call__(
        self, function: Callable[[Instance, Any], Any], tasks: Sequence[Any]
    ) -> list[Any]: ...


@dataclass(frozen=True)
class RestrictedVerdict(Verdict):
    """`status` is of the restricted model, and says nothing of the whole problem. It is `optimal`,
    `infeasible`, `time_limit` or `too_large`.
    """

    status: str = "time_limit"


class Context(Stopwatch, Incumbent):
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
        self.seed = seed
        self.cores = cores
        self.solver = solver
        self.current_phase = "start"
        self.detail = ""
        self.events = Events()
        self.waiting: Wait | None = None
        self.position: Position | None = None
        self.memory: dict[Any, Any] = {}
        self.certifying = certifying  # whether the user has asked for a certificate
        self._mapper = mapper
        self._listener = listener
        self._announced = 0.0
        self.draws = random.Random(seed)  # seeds for ffp's parts that the method calls
        Incumbent.__init__(self, instance)
        Stopwatch.__init__(self, time_limit, stop or threading.Event())

    def finished(self) -> bool:
        """Whether time is up, or the best strategy is proved optimal, or the goals infeasible."""
        is_proved = self.merit_bound is not None and self.merit >= self.merit_bound
        return is_proved or self.remaining() == 0

    def wait(self, what: str, seconds: float, lost: float = 0.0) -> None:
        """Sleep with the clock stopped, and take the `lost` seconds off it too."""
        self._take_off_the_clock(seconds + lost)
        with self._waiting_for(Wait(what)):
            self.stop.wait(seconds)

    @contextmanager
    def loading(self) -> Iterator[Callable[[], None]]:
        """Stop the clock while code is loaded. Call what this gives before a long compilation."""
        began = clock.now()
        with ExitStack() as stack:
            stack.enter_context(self._waiting_for(LOADING))
            yield lambda: stack.enter_context(self._waiting_for(COMPILING))
            self._take_off_the_clock(clock.now() - began)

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
        if not self.events.dropped and clock.now() - self._announced > _EVENTS_PASSED_ON:
            self._announce()

    def offer(self, strategy: Strategy) -> Verdict:
        """Have a strategy refereed. It is kept if it meets the goals and is the best so far."""
        verdict = referee(self.instance, strategy)
        self._keep_if_best(verdict, self.elapsed(), self.current_phase)
        return verdict

    def settle_on(self, strategy: Strategy) -> Verdict:
        """Like `offer`, but it takes the place of the best even if that does better as forecast.

        This is for a method that judges its plans by other weathers. The trace begins anew.
        """
        verdict = referee(self.instance, strategy)
        if not verdict.shortfall:
            self.best, self.trace = None, []
            self._keep_if_best(verdict, self.elapsed(), self.current_phase)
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
        from ffp.methods.parts.improving import improve

        return improve(self, strategy, evaluations, seconds, seed)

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
        from ffp.methods.parts.restricted import solve_restricted

        return solve_restricted(self, strategy, defendable, seconds, epsilon)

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
            self._announced = clock.now()


Inner = TypeVar("Inner", bound=Context)


def inner_context(
    kind: type[Inner], outer: Context, instance: Instance, seconds: float, **changes: Any
) -> Inner:
    """For a related instance that a method solves on the way. It ends when `outer` does.

    It has one core unless `changes` gives it `cores` and a `mapper`.
    """
    settings: dict[str, Any] = {"seed": outer.seed, "solver": outer.solver, "stop": outer.stop}
    return kind(instance, min(seconds, outer.remaining()), **settings | changes)
