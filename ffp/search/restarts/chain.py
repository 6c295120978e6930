"""One core's sequence of restarts, advanced in time slices so that it can change cores."""

import threading
from dataclasses import dataclass, field

import numpy as np

from ffp.framework.scheduler import TimeSharing
from ffp.problem.merit import least_merit
from ffp.problem.referee import referee
from ffp.search.cuts.sweep import Guide
from ffp.search.restarts.elite import Elite, EliteSolution
from ffp.search.restarts.shares import Aim, Restart, RestartStatistics
from ffp.search.tuning import WORK
from ffp.search.walls.fire import Fire, ignite
from ffp.search.walls.renumbering import NearestFirst
from ffp.search.walls.strategies import current_walls, score_of, strategy_of
from ffp.search.walls.walk import Schedule
from ffp.support import clock
from ffp.support.compiled import Array


@dataclass(frozen=True)
class PendingWalk:
    """A walk that has not ended, in few enough bytes to be sent to another core."""

    schedule: Schedule
    valuation: tuple[int, int]  # the merit and the seed from which it is drawn
    walls: Array
    to_beat: int
    step: int = 0


@dataclass
class Chain:
    """Work is counted in arcs scanned, so that a chain does the same on every machine."""

    random: np.random.Generator
    tabu: tuple[int, int]  # candidates and tenure; with no candidates, its walks anneal
    elite: Elite
    statistics: RestartStatistics
    base: int  # the merit of no walls
    kind_turns: TimeSharing[Restart] = field(default_factory=TimeSharing)
    window_turns: TimeSharing[int] = field(default_factory=TimeSharing)  # of `landmark`, by size
    pending: dict[Restart, PendingWalk | None] = field(default_factory=dict)
    hint: Array = field(default_factory=lambda: np.zeros(0, np.uint32))  # it may not be playable
    unfollowed: EliteSolution | None = None  # the best cut since a walk last began from one
    best_encircling: tuple[float, Guide | None] = (-np.inf, None)  # a cut's merit, and its guide
    work: int = 0
    evaluations: int = 0

    @property
    def best(self) -> EliteSolution:
        return self.elite.members[0]

    def record(self, kind: Restart, found: EliteSolution | None, to_beat: int) -> None:
        gains, merit = self.statistics.gains, self.base if found is None else found.merit
        gains[kind] = max(merit - self.base, gains.get(kind, 0))
        if merit > self.best.merit and kind.aim is not Aim.IMPROVEMENT:  # a new set to improve
            self.statistics.idle.clear()
        elif merit > to_beat:
            self.statistics.idle[kind] = 0
        if found is not None:
            self.elite.admit(found)
            if found.is_cut and (self.unfollowed is None or merit > self.unfollowed.merit):
                self.unfollowed = found


@dataclass(frozen=True)
class TimeSlice:
    """Ends at the first of its limits. A sweep cannot be paused: only the last two end one."""

    chain: Chain
    until_work: int
    until_evaluations: int
    enough_merit: int
    until: float  # seconds from its start
    at_latest: float
    stop: threading.Event | None


class Workspace:
    """What the restarts of one time slice share."""

    def __init__(self, near: NearestFirst, time_slice: TimeSlice) -> None:
        self.near, self.time_slice = near, time_slice
        self.chain, self.random = time_slice.chain, time_slice.chain.random
        self.fire, self._began = Fire.of(near.instance, near.available.copy()), clock.now()
        self.fire.counts.work = time_slice.chain.work

    @property
    def work(self) -> int:
        return int(self.fire.counts.work)

    def spend(self, work: int) -> None:
        self.fire.counts.work += work

    def has_time(self, seconds: float) -> bool:
        stopped = self.time_slice.stop is not None and self.time_slice.stop.is_set()
        return clock.now() - self._began < seconds and not stopped

    def going(self) -> bool:
        time_slice, chain = self.time_slice, self.chain
        within = (
            self.work < time_slice.until_work and chain.evaluations < time_slice.until_evaluations
        )
        return (
            within
            and chain.best.merit < time_slice.enough_merit
            and self.has_time(time_slice.until)
        )


def elite_solution_of(near: NearestFirst, fire: Fire, walls: Array, is_cut: bool) -> EliteSolution:
    """For a playable set. `fire` is used as scratch."""
    instance = near.instance
    ignite(fire, walls)
    burns = fire.burns[: fire.counts.extent] < fire.never
    merit, lost = score_of(fire).saved, float(near.worth[: len(burns)][burns].sum())
    if not instance.is_counting:
        verdict = referee(instance, strategy_of(instance, walls))
        fire.counts.work += WORK.referee + WORK.referee_per_item * (instance.n + instance.m)
        merit, short = verdict.merit, verdict.shortfall
        merit, lost = (least_merit(instance) - 1 - short, np.inf) if short else (merit, lost)
    size = int(fire.counts.burned)
    return EliteSolution(merit, current_walls(fire), np.packbits(burns), size, lost, is_cut)
