"""One core's sequence of restarts, advanced a leg at a time so that it can travel between cores."""

import threading
import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ffp.methods.restarts.elite import Elite, Member
from ffp.methods.scheduler import FROM_ELITE, Scheduler, Standings
from ffp.methods.walls.fire import Fire, ignite
from ffp.methods.walls.nearest import NearestFirst
from ffp.methods.walls.playing import current_walls, score_of, strategy_of
from ffp.problem.merit import least_merit
from ffp.problem.referee import referee
from ffp.support.compiled import Array

SLICE_WORK = 3_000_000  # a few milliseconds between two looks at the clock
_REFEREE_WORK = 10  # for each vertex and edge


@dataclass
class Chain:
    """Work is counted in arcs scanned, so that a chain does the same on every machine."""

    random: np.random.Generator
    tabu: tuple[int, int]  # candidates and tenure; with no candidates, its walks anneal
    elite: Elite
    standings: Standings
    base: int  # the merit of no walls
    turns: Scheduler[str] = field(default_factory=Scheduler)
    windows: Scheduler[int] = field(default_factory=Scheduler)
    paused: dict[str, Any] = field(default_factory=dict)  # by kind, a walk that has not ended
    work: int = 0
    evaluations: int = 0

    @property
    def best(self) -> Member:
        return self.elite.members[0]

    def record(self, kind: str, found: Member | None, to_beat: int) -> None:
        gains, merit = self.standings.gains, self.base if found is None else found.merit
        gains[kind] = max(merit - self.base, gains.get(kind, 0))
        if merit > self.best.merit and kind not in FROM_ELITE:  # there is a new set to improve
            self.standings.idle.clear()
        elif merit > to_beat:
            self.standings.idle[kind] = 0
        if found is not None:
            self.elite.admit(found)


@dataclass(frozen=True)
class Leg:
    """Ends at the first of its limits. A sweep cannot be put down, so only the last two end one."""

    chain: Chain
    until_work: int
    until_evaluations: int
    enough_merit: int
    until: float  # seconds from its start
    at_latest: float
    stop: threading.Event | None


class Workspace:
    """What the restarts of one leg share."""

    def __init__(self, near: NearestFirst, leg: Leg) -> None:
        self.near, self.leg, self.chain, self.random = near, leg, leg.chain, leg.chain.random
        self.fire, self._began = Fire.of(near.instance, near.available.copy()), time.monotonic()
        self.fire.counts.work = leg.chain.work

    @property
    def work(self) -> int:
        return int(self.fire.counts.work)

    def spend(self, work: int) -> None:
        self.fire.counts.work += work

    def has_time(self, seconds: float) -> bool:
        stopped = self.leg.stop is not None and self.leg.stop.is_set()
        return time.monotonic() - self._began < seconds and not stopped

    def going(self) -> bool:
        leg, chain = self.leg, self.chain
        within = self.work < leg.until_work and chain.evaluations < leg.until_evaluations
        return within and chain.best.merit < leg.enough_merit and self.has_time(leg.until)


def member_of(near: NearestFirst, fire: Fire, walls: Array, is_cut: bool) -> Member:
    """For a playable set. `fire` is used as scratch."""
    instance = near.instance
    ignite(fire, walls)
    burns = fire.burns[: fire.counts.extent] < fire.never
    merit, lost = score_of(fire).saved, float(near.worth[: len(burns)][burns].sum())
    if not instance.is_counting:
        verdict = referee(instance, strategy_of(instance, walls))
        fire.counts.work += 200_000 + _REFEREE_WORK * (instance.n + instance.m)
        merit, short = verdict.merit, verdict.shortfall
        merit, lost = (least_merit(instance) - 1 - short, np.inf) if short else (merit, lost)
    size = int(fire.counts.burned)
    return Member(merit, current_walls(fire), np.packbits(burns), size, lost, is_cut)
