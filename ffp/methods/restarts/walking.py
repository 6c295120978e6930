"""The restarts that walk from set to set, by annealing or tabu search."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from ffp.methods.restarts.chain import SLICE_WORK, Workspace, member_of
from ffp.methods.restarts.styles import DELAY, POCKETS, POLISH, SHELTER, drawn, log_uniform
from ffp.methods.walls.fire import ignite
from ffp.methods.walls.moves import Layers
from ffp.methods.walls.outlook import Outlook
from ffp.methods.walls.playing import current_walls
from ffp.methods.walls.relink import exchanges
from ffp.methods.walls.stakes import count_stakes
from ffp.methods.walls.walk import BEST_RANK, BEST_SIZE, NO_RANK, STEP, Schedule, Walk
from ffp.support.compiled import Array

_SHORTEST, _SETUP_WORK = 2000, 100_000  # steps; of a walk
_CROWDED = 35  # vertices for each firefighter
_POCKET = 4  # vertices that one wall saves
_SHIELDED = 0.7  # the chance that a walk begins with the protected vertices defended


@dataclass(frozen=True)
class Plan:
    """A walk that has not ended, in few enough bytes to travel."""

    kind: str
    schedule: Schedule
    outlook: Outlook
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
            regions = exchanges(instance, space.fire, walls, other.walls)
            walls = reduce(np.setxor1d, (each for each in regions if random.random() < 0.5), walls)
            space.spend(10 * (instance.n + instance.m))
        if scale >= _POCKET:
            style, heat = POLISH, log_uniform(1, min(scale, 30), random)
            steps = int(log_uniform(1, 8, random) * (_SHORTEST + 100 * len(walls)))
    outlook = Outlook(0) if instance.is_counting else Outlook.draw(instance, best.merit, random)
    if len(near.shield) and random.random() < _SHIELDED:
        walls = np.union1d(walls, near.shield[instance.defendable[near.shield]]).astype(np.uint32)
    return Plan(kind, drawn(style, heat, steps, random), outlook, walls, to_beat)


def walk(space: Workspace, plan: Plan) -> Plan | None:
    """Returns what is left of it when its turn ends."""
    instance, fire, chain, leg = space.near.instance, space.fire, space.chain, space.leg
    assert chain.walker is not None
    walk_on, layers, stakes = chain.walker(), Layers.of(instance.n), plan.outlook.stakes(instance)
    walk = Walk.of(instance.n, int(space.random.integers(2**63)))
    space.spend(_SETUP_WORK + 30 * len(stakes.worth))
    if stakes.timed:
        fire.available[:] = np.minimum(fire.available, fire.available[stakes.last_round])
    ignite(fire, plan.walls)
    count_stakes(fire, stakes)
    walk.tally[STEP] = step = plan.step
    until_work = min(leg.until_work, space.work + SLICE_WORK + space.work // 50)
    while step < plan.schedule.steps and space.work < until_work and space.going():
        last_step = min(plan.schedule.steps, step + leg.until_evaluations - chain.evaluations)
        last_work = min(until_work, space.work + SLICE_WORK)
        walk_on(fire, stakes, layers, plan.schedule, walk, last_step, last_work)
        chain.evaluations += int(walk.tally[STEP]) - step
        step = int(walk.tally[STEP])
    walls = current_walls(fire)
    if stakes.timed:
        fire.available[:] = space.near.available
    if walk.tally[BEST_RANK] != NO_RANK:
        found = walk.best[: walk.tally[BEST_SIZE]]
        chain.record(plan.kind, member_of(space.near, fire, found, is_cut=False), plan.to_beat)
    return replace(plan, walls=walls, step=step) if step < plan.schedule.steps else None
