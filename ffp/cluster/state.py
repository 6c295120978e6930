"""How a batch stands, for whoever is watching it."""

import time
from collections import Counter, deque
from dataclasses import dataclass, field
from pathlib import Path

from ffp.framework.waits import LOADING, Wait
from ffp.planning.resuming import Remaining
from ffp.planning.run import Run
from ffp.results.result import Result


@dataclass(frozen=True)
class Heartbeat:
    phase: str = LOADING.phase
    saved: int | None = None
    bound: int | None = None
    seconds: float = 0.0
    score: float | None = None
    score_bound: float | None = None
    waiting: Wait | None = LOADING
    detail: str = ""


@dataclass(frozen=True)
class Active:
    run: Run
    node: str
    heartbeat: Heartbeat


@dataclass(frozen=True)
class Node:
    id: str
    host: str
    cores: int
    alive: bool


@dataclass
class Batch:
    """How a batch stands. `run_experiment` returns it, and it serves as the path of its folder.

    Attributes:
        name: The experiment's.
        folder: Where its results are.
        runs: All of the experiment's, done before or not.
        todo: Those that this invocation has to do.
        solver: The integer solver, if some method uses one.
        slots: How many runs go at a time.
        finished: How many of `todo` have ended.
        failed: How many of those are errors.
        interrupted: Whether it was stopped early.
        changed: How many of `todo` were done before, but by other code than their method now has.

    Examples:
        >>> grid = ffp.generate("grid", side=3)
        >>> batch = ffp.run_experiment(instances=grid, seeds="0-4", dry_run=True)
        >>> len(batch.todo), batch.finished
        (5, 0)
    """

    name: str
    folder: Path
    runs: list[Run] = field(repr=False)
    todo: list[Run] = field(repr=False)
    solver: str | None
    slots: int
    finished: int = 0
    failed: int = 0
    interrupted: bool = False
    changed: int = 0
    ahead: int = field(default=0, repr=False)  # the most runs that a tuning has yet to hand in
    waiting_for: str | None = field(default=None, repr=False)  # while no run is under way
    active: list[Active] = field(default_factory=list, repr=False)
    nodes: list[Node] = field(default_factory=list, repr=False)
    news: list[str] = field(default_factory=list, repr=False)  # of hosts that joined or were lost
    by_node: Counter[str] = field(default_factory=Counter, repr=False)
    latest: deque[Result] = field(default_factory=lambda: deque(maxlen=20), repr=False)
    failures: deque[Result] = field(default_factory=lambda: deque(maxlen=20), repr=False)
    started: float = field(default_factory=time.monotonic, repr=False)

    def __post_init__(self) -> None:
        self._limits_left = sum(run.time_limit for run in self.todo)
        self._limits_done = self._seconds_done = 0.0

    def __fspath__(self) -> str:
        return str(self.folder)

    @property
    def skipped(self) -> int:
        """Runs that an earlier invocation finished."""
        return len(self.runs) - len(self.todo)

    @property
    def expected(self) -> int:
        """How many runs this invocation makes at most."""
        return len(self.todo) + self.ahead

    def extend(self, more: Remaining) -> None:
        """Count runs that have been submitted."""
        self.runs += more.planned
        self.todo += more.runs
        self.changed += more.changed
        self._limits_left += sum(run.time_limit for run in more.runs)

    def record(self, result: Result) -> None:
        """Count a run that has ended."""
        self.finished += 1
        self.latest.append(result)
        self.by_node[result.node or ""] += 1
        if result.status == "error":
            self.failed += 1
            self.failures.append(result)
        self._limits_left -= result.time_limit
        self._limits_done += result.time_limit
        self._seconds_done += result.seconds

    def worst_case_seconds(self) -> float:
        """How long the rest takes if every run uses its whole limit, start-up aside."""
        if self.finished == len(self.todo):
            return 0.0
        spent = sum(min(each.heartbeat.seconds, each.run.time_limit) for each in self.active)
        longest = 0.0 if self.finished else self.todo[0].time_limit - spent
        ahead = self.ahead * (self._limits_left + self._limits_done) / len(self.todo)
        return max(longest, (self._limits_left + ahead - spent) / max(1, self.slots))

    def core_hours(self) -> float:
        """What `todo` costs if every run uses its whole limit, start-up aside."""
        return sum(run.time_limit * run.cores for run in self.todo) / 3600

    def likely_seconds(self) -> float:
        """The worst case, scaled by the share of their limits that finished runs have used."""
        share = self._seconds_done / self._limits_done if self.finished > self.slots else 1.0
        return self.worst_case_seconds() * min(1.0, share)
