"""The restarts that walk from set to set, by annealing or tabu search."""

from dataclasses import replace
from functools import reduce

import numpy as np

from ffp.search.restarts.chain import PendingWalk, Workspace, elite_solution_of
from ffp.search.restarts.schedules import DELAY, POCKETS, POLISH, SHELTER, varied
from ffp.search.tuning import WALK, WORK, Range
from ffp.search.walls.fire import ignite
from ffp.search.walls.relink import exchanges
from ffp.search.walls.strategies import current_walls
from ffp.search.walls.valuation import Valuation, recount_valuation
from ffp.search.walls.walk import NO_RANK, Walk, walk_on
from ffp.support.compiled import Array

WALKS = ("delay", "pockets", "polish")


def new_walk(space: Workspace, kind: str) -> PendingWalk:
    """Choose where a walk of this kind starts, how hot it is and how long."""
    near, random, instance, best = space.near, space.random, space.near.instance, space.chain.best
    schedule = SHELTER if instance.n <= WALK.crowded * instance.firefighters else DELAY
    walls, to_beat, heat, steps = np.zeros(0, np.uint32), best.merit, 1.0, _draw_steps(space)
    saved = near.windows[-1] - best.size
    saved_per_wall = max(1.0, saved / (len(best.walls) + instance.firefighters))
    if kind == "pockets":
        schedule, heat = POCKETS, saved_per_wall * WALK.pockets_heat.draw(random)
    elif kind != "delay":
        parent = space.chain.elite.choose(kind)
        walls = _relinked(space, parent.walls) if kind == "relink" else parent.walls
        to_beat = parent.merit
        if saved_per_wall >= WALK.pocket:
            schedule, heat = POLISH, Range(1, min(saved_per_wall, WALK.hottest_polish)).draw(random)
            steps = WALK.fewest_steps + WALK.polish_steps_per_wall * len(walls)
            steps = int(WALK.polish_length.draw(random) * steps)
    valuation = (best.merit, int(random.integers(2**63)))
    if len(near.shield) and random.random() < WALK.shielded:
        walls = np.union1d(walls, near.shield[instance.defendable[near.shield]]).astype(np.uint32)
    return PendingWalk(kind, varied(schedule, heat, steps, random), valuation, walls, to_beat)


def _draw_steps(space: Workspace) -> int:
    """Walks grow with the run, up to a length that suits the size of the fire."""
    most = min(
        WALK.most_of_run * space.chain.evaluations,
        WALK.most_steps + WALK.most_steps_per_burned * space.chain.best.size,
    )
    return int(Range(max(WALK.fewest_steps, WALK.shortest * most), most).draw(space.random))


def _relinked(space: Workspace, walls: Array) -> Array:
    """With the walls of another set of the elite, in a random half of the regions that differ."""
    members, random = space.chain.elite.members, space.random
    regions = exchanges(space.fire, walls, members[random.integers(len(members))].walls)
    walls = reduce(np.setxor1d, (each for each in regions if random.random() < 0.5), walls)
    space.spend(WORK.relink_per_vertex * space.near.instance.n)
    return walls


def continue_walk(space: Workspace, pending: PendingWalk) -> PendingWalk | None:
    """Returns what is left of it when its turn ends."""
    instance, fire, chain = space.near.instance, space.fire, space.chain
    walk = Walk.of(instance.n, pending.schedule, chain.tabu, int(space.random.integers(2**63)))
    valuation, state = Valuation.drawn(instance, *pending.valuation), walk.state
    space.spend(WORK.setup + WORK.valuation_per_vertex * len(valuation.worth))
    if valuation.counts_rounds:
        fire.available[:] = np.minimum(fire.available, fire.available[valuation.last_round])
    ignite(fire, pending.walls)
    recount_valuation(fire, valuation)
    state.step = pending.step
    _take_turn(space, valuation, walk)
    left = replace(pending, walls=current_walls(fire), step=int(state.step))
    if valuation.counts_rounds:
        fire.available[:] = space.near.available
    if state.best_rank != NO_RANK:
        found = elite_solution_of(space.near, fire, walk.best[: state.best_size], is_cut=False)
        chain.record(pending.kind, found, pending.to_beat)
    return left if left.step < pending.schedule.steps else None


def _take_turn(space: Workspace, valuation: Valuation, walk: Walk) -> None:
    chain, limits, steps = space.chain, space.time_slice, walk.schedule.steps
    turn = WORK.between_looks + space.work // WORK.longest_turn
    until_work = min(limits.until_work, space.work + turn)
    while (step := int(walk.state.step)) < steps and space.work < until_work and space.going():
        last_step = min(steps, step + limits.until_evaluations - chain.evaluations)
        last_work = min(until_work, space.work + WORK.between_looks)
        walk_on(space.fire, valuation, walk, last_step, last_work)
        chain.evaluations += int(walk.state.step) - step
