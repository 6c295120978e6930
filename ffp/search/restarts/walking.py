"""The restarts that walk from set to set, by annealing or tabu search."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from ffp.search.restarts.chain import SLICE_WORK, Workspace, member_of
from ffp.search.restarts.schedules import DELAY, POCKETS, POLISH, SHELTER, drawn, log_uniform
from ffp.search.walls.fire import ignite
from ffp.search.walls.objective import Objective, recount_objective
from ffp.search.walls.relink import exchanges
from ffp.search.walls.strategies import current_walls
from ffp.search.walls.walk import NO_RANK, Schedule, Walk, walk_on
from ffp.support.compiled import Array

WALKS = ("delay", "pockets", "polish")
_SHORTEST, _SETUP_WORK = 2000, 100_000  # steps; of a walk
_CROWDED = 35  # vertices for each firefighter
_POCKET = 4  # vertices that one wall saves
_SHIELDED = 0.7  # the chance that a walk begins with the protected vertices defended


@dataclass(frozen=True)
class Plan:
    """A walk that has not ended, in few enough bytes to travel."""

    kind: str
    schedule: Schedule
    objective: tuple[int, int]  # the merit and the seed from which it is drawn
    walls: Array
    to_beat: int
    step: int = 0


def plan_walk(space: Workspace, kind: str) -> Plan:
    near, chain, random = space.near, space.chain, space.random
    instance, best = near.instance, chain.best
    # Walks grow with the run, up to a length that suits the size of the fire.
    longest = min(chain.evaluations / 4, 50_000 + 600 * best.size)
    steps = int(log_uniform(max(_SHORTEST, longest / 10), longest, random))
    # What one wall saves, which sets the temperature.
    scale = max(1.0, (near.windows[-1] - best.size) / (len(best.walls) + instance.firefighters))
    style, heat = SHELTER if instance.n <= _CROWDED * instance.firefighters else DELAY, 1.0
    walls, to_beat = np.zeros(0, np.uint32), best.merit
    if kind == "pockets":
        style, heat = POCKETS, scale * log_uniform(0.5, 2, random)
    elif kind != "delay":
        parent = chain.elite.choose(kind)
        walls, to_beat = parent.walls, parent.merit
        if kind == "relink":
            other = chain.elite.members[random.integers(len(chain.elite.members))]
            regions = exchanges(space.fire, walls, other.walls)
            walls = reduce(np.setxor1d, (each for each in regions if random.random() < 0.5), walls)
            space.spend(10 * instance.n)
        if scale >= _POCKET:
            style, heat = POLISH, log_uniform(1, min(scale, 30), random)
            steps = int(log_uniform(1, 8, random) * (_SHORTEST + 100 * len(walls)))
    objective = (best.merit, int(random.integers(2**63)))
    if len(near.shield) and random.random() < _SHIELDED:
        walls = np.union1d(walls, near.shield[instance.defendable[near.shield]]).astype(np.uint32)
    return Plan(kind, drawn(style, heat, steps, random), objective, walls, to_beat)


def walk(space: Workspace, plan: Plan) -> Plan | None:
    """Returns what is left of it when its turn ends."""
    instance, fire, chain, time_slice = (
        space.near.instance,
        space.fire,
        space.chain,
        space.time_slice,
    )
    walk = Walk.of(instance.n, plan.schedule, chain.tabu, int(space.random.integers(2**63)))
    objective, state = Objective.drawn(instance, *plan.objective), walk.state
    space.spend(_SETUP_WORK + 30 * len(objective.worth))
    if objective.timed:
        fire.available[:] = np.minimum(fire.available, fire.available[objective.last_round])
    ignite(fire, plan.walls)
    recount_objective(fire, objective)
    state.step = step = plan.step
    until_work = min(time_slice.until_work, space.work + SLICE_WORK + space.work // 50)
    while step < plan.schedule.steps and space.work < until_work and space.going():
        last_step = min(
            plan.schedule.steps, step + time_slice.until_evaluations - chain.evaluations
        )
        last_work = min(until_work, space.work + SLICE_WORK)
        walk_on(fire, objective, walk, last_step, last_work)
        chain.evaluations += int(state.step) - step
        step = int(state.step)
    walls = current_walls(fire)
    if objective.timed:
        fire.available[:] = space.near.available
    if state.best_rank != NO_RANK:
        found = walk.best[: state.best_size]
        chain.record(plan.kind, member_of(space.near, fire, found, is_cut=False), plan.to_beat)
    return replace(plan, walls=walls, step=step) if step < plan.schedule.steps else None
