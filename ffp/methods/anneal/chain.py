"""One core's sequence of restarts, advanced a leg at a time so that it can travel between cores."""

import time
from dataclasses import dataclass, replace

import numpy as np

from ffp.methods.anneal.moves import Layers
from ffp.methods.anneal.restarts import History, Plan, plan_restart
from ffp.methods.anneal.walk import BEST_SAVED, BEST_SIZE, SORTED_AT, STEP, Walk, walk_on
from ffp.methods.walls.fire import WORK, Fire, ignite
from ffp.methods.walls.playing import current_walls
from ffp.problem.instance import Instance

_SLICE_WORK = 3_000_000  # a few milliseconds between two looks at the clock


@dataclass
class Chain:
    random: np.random.Generator
    history: History
    paused: tuple[Plan, Walk] | None = None


@dataclass(frozen=True)
class Leg:
    """Ends at the first of its limits. Only `seconds` depends on the machine."""

    chain: Chain
    work: int
    until_evaluations: int
    enough_saved: int
    seconds: float


def advance(instance: Instance, leg: Leg) -> Chain:
    deadline = time.monotonic() + leg.seconds
    chain, history = leg.chain, leg.chain.history
    fire, layers = Fire.of(instance), Layers.of(instance.n)

    def going() -> bool:
        return (
            fire.counts[WORK] < leg.work
            and history.evaluations < leg.until_evaluations
            and history.saved < leg.enough_saved
            and time.monotonic() < deadline
        )

    while going():
        plan, walk = chain.paused or _begin(instance, chain)
        chain.paused = None
        work = fire.counts[WORK]
        fire.counts[WORK] += instance.n + instance.m  # for the planning
        ignite(fire, plan.walls)
        walk.tally[SORTED_AT] = -1
        while walk.tally[STEP] < plan.schedule.steps and going():
            step = int(walk.tally[STEP])
            last_step = min(plan.schedule.steps, step + leg.until_evaluations - history.evaluations)
            last_work = min(leg.work, int(fire.counts[WORK]) + _SLICE_WORK)
            walk_on(fire, layers, plan.schedule, walk, last_step, last_work)
            history.evaluations += int(walk.tally[STEP]) - step
            _keep_best(history, plan, walk)
        history.work[plan.style] += fire.counts[WORK] - work
        if walk.tally[STEP] < plan.schedule.steps:
            chain.paused = replace(plan, walls=current_walls(fire)), walk
    return chain


def _begin(instance: Instance, chain: Chain) -> tuple[Plan, Walk]:
    plan = plan_restart(instance, chain.history, chain.random)
    return plan, Walk.of(instance.n, int(chain.random.integers(2**63)))


def _keep_best(history: History, plan: Plan, walk: Walk) -> None:
    """An equal set replaces the best, so that restarts from the best drift along a plateau."""
    saved = int(walk.tally[BEST_SAVED])
    if saved > history.saved and plan.fresh:
        history.leader = plan.style
    if saved >= history.saved:
        history.saved, history.walls = saved, walk.best[: walk.tally[BEST_SIZE]].copy()
