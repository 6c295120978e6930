"""One core's sequence of restarts, advanced a leg at a time so that it can travel between cores."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ffp.methods.restarts.history import Elite, History
from ffp.methods.restarts.plan import Kinds, Plan, plan_restart
from ffp.methods.walls.fire import WORK, Fire, ignite
from ffp.methods.walls.moves import Layers
from ffp.methods.walls.playing import current_walls, strategy_of
from ffp.methods.walls.relink import relink
from ffp.methods.walls.stakes import count_stakes
from ffp.methods.walls.walk import BEST_RANK, BEST_SIZE, NO_RANK, SORTED_AT, STEP, Walk
from ffp.problem.instance import Instance
from ffp.problem.merit import least_merit
from ffp.problem.referee import referee

# Gives the kernel that takes a walk's steps. A kernel itself is compiled anew after a journey.
Walker = Callable[[], Any]
_REFEREE_WORK = 20  # for each vertex and edge
_SLICE_WORK = 3_000_000  # a few milliseconds between two looks at the clock


@dataclass
class Chain:
    random: np.random.Generator
    history: History
    walker: Walker
    kinds: Kinds
    paused: tuple[Plan, Walk] | None = None


@dataclass(frozen=True)
class Leg:
    """Ends at the first of its limits. Only `seconds` depends on the machine."""

    chain: Chain
    work: int
    until_evaluations: int
    enough_merit: int
    seconds: float


def advance(instance: Instance, leg: Leg) -> Chain:
    deadline = time.monotonic() + leg.seconds
    chain, history = leg.chain, leg.chain.history
    fire, layers = Fire.of(instance), Layers.of(instance.n)
    by_round, walk_on = fire.available.copy(), chain.walker()

    def going() -> bool:
        return (
            fire.counts[WORK] < leg.work
            and history.evaluations < leg.until_evaluations
            and history.merit < leg.enough_merit
            and time.monotonic() < deadline
        )

    while going():
        work, fire.available[:] = fire.counts[WORK], by_round
        plan, walk = chain.paused or _begin(instance, fire, chain)
        chain.paused = None
        fire.counts[WORK] += instance.n + instance.m  # for the planning
        stakes, judged = plan.outlook.stakes(instance), walk.tally[BEST_RANK]
        if stakes.timed:
            fire.available[:] = np.minimum(by_round, by_round[stakes.last_round])
        if plan.towards is not None:
            ends, share = (plan.walls, plan.towards), chain.random.uniform(0.3, 0.8)
            walls = relink(fire, stakes, plan.schedule, walk, ends, share)
            plan = replace(plan, walls=walls, towards=None)
        ignite(fire, plan.walls)
        count_stakes(fire, stakes)
        walk.tally[SORTED_AT], before = -1, history.merit
        while walk.tally[STEP] < plan.schedule.steps and going():
            step = int(walk.tally[STEP])
            last_step = min(plan.schedule.steps, step + leg.until_evaluations - history.evaluations)
            last_work = min(leg.work, int(fire.counts[WORK]) + _SLICE_WORK)
            walk_on(fire, stakes, layers, plan.schedule, walk, last_step, last_work)
            history.evaluations += int(walk.tally[STEP]) - step
            if not stakes.active:
                _keep_best(instance, history, plan, walk)
        if stakes.active and walk.tally[BEST_RANK] > judged:
            _keep_best(instance, history, plan, walk)
            fire.counts[WORK] += _REFEREE_WORK * (instance.n + instance.m)
        history.work[plan.kind] += (work := int(fire.counts[WORK] - work))
        history.due[plan.kind] = history.due.get(plan.kind, 0) + work / plan.share
        if history.merit > before:
            history.reward(plan.kind)
        if walk.tally[STEP] < plan.schedule.steps:
            chain.paused = replace(plan, walls=current_walls(fire)), walk
    return chain


def _begin(instance: Instance, fire: Fire, chain: Chain) -> tuple[Plan, Walk]:
    plan = plan_restart(instance, fire, chain.kinds, chain.history, chain.random)
    return plan, Walk.of(instance.n, int(chain.random.integers(2**63)))


def _keep_best(instance: Instance, history: History, plan: Plan, walk: Walk) -> None:
    """An equal set replaces the best, so that restarts from the best drift along a plateau."""
    saved = merit = int(walk.tally[BEST_RANK])
    walls = walk.best[: walk.tally[BEST_SIZE]]
    if merit == NO_RANK:
        return
    if not instance.is_counting:  # the rank is only an estimate
        verdict = referee(instance, strategy_of(instance, walls))
        saved, short = verdict.saved, verdict.shortfall
        merit = least_merit(instance) - 1 - short if short else verdict.merit
    if merit > history.merit and plan.fresh:
        history.leader = plan.kind
    if not instance.is_counting or walk.tally[STEP] >= plan.schedule.steps:
        history.admit(Elite(merit, walls.copy()))
    if merit >= history.merit:
        history.saved, history.merit, history.walls = saved, merit, walls.copy()
