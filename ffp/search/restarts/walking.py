"""The restarts that walk from set to set, by annealing or tabu search."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np

from ffp.search.restarts.chain import PendingWalk, Workspace, elite_solution_of
from ffp.search.restarts.schedules import (
    BALANCED,
    LINES,
    OPEN_LINES,
    POCKETS,
    POLISH,
    SCATTER,
    SHELTER,
    varied,
)
from ffp.search.restarts.shares import Restart
from ffp.search.tuning import WALK, WORK, Range
from ffp.search.walls.fire import ignite
from ffp.search.walls.relink import exchanges
from ffp.search.walls.renumbering import NearestFirst
from ffp.search.walls.strategies import current_walls
from ffp.search.walls.valuation import Valuation, recount_valuation
from ffp.search.walls.walk import NO_RANK, Schedule, Walk, walk_on
from ffp.support.compiled import Array


@dataclass(frozen=True)
class _Opening:
    """Where a walk starts, how hot it is and how long."""

    schedule: Schedule
    heat: float
    steps: int
    walls: Array
    to_beat: int


def scatter(space: Workspace, kind: Restart) -> None:
    """From no walls, for a fire that can only be slowed."""
    _walk(space, kind, _from_nothing)


def pockets(space: Workspace, kind: Restart) -> None:
    """From no walls, hot enough to trade one saved pocket for another."""
    _walk(space, kind, _hot_from_nothing)


def polish(space: Workspace, kind: Restart) -> None:
    """From a set of the elite."""
    _walk(space, kind, partial(_from_elite, kind=kind, relinking=False))


def polish_best(space: Workspace, kind: Restart) -> None:
    """From the best set, and cooled by the time that the slice's evaluations are spent."""

    def open_with(space: Workspace) -> _Opening:
        best, left = space.chain.best, space.time_slice.until_evaluations - space.chain.evaluations
        opening = _from_set(space, best.walls, best.merit, _from_nothing(space))
        return replace(opening, steps=min(opening.steps, left))

    _walk(space, kind, open_with)


def follow(space: Workspace, kind: Restart) -> None:
    """From the best of the latest cuts. A walk may make more of it than of the best of all."""

    def open_with(space: Workspace) -> _Opening:
        chain = space.chain
        cut, chain.unfollowed = chain.unfollowed or chain.best, None
        return _along_lines(space, cut.walls, chain.best.merit)

    _walk(space, kind, open_with)


def grow(space: Workspace, kind: Restart) -> None:
    """From no walls, with the moves that grow a line. It finds shapes that no cut has."""
    nothing = np.zeros(0, np.uint32)
    _walk(space, kind, lambda space: _along_lines(space, nothing, space.chain.best.merit))


def relink(space: Workspace, kind: Restart) -> None:
    """From between two sets of the elite."""
    _walk(space, kind, partial(_from_elite, kind=kind, relinking=True))


def _walk(space: Workspace, kind: Restart, open_with: Callable[[Workspace], _Opening]) -> None:
    """Go on with this kind's walk, or begin one."""
    pending = space.chain.pending.get(kind) or _begin(space, open_with(space))
    space.chain.pending[kind] = _continue(space, kind, pending)


def _from_nothing(space: Workspace) -> _Opening:
    schedule = _usual_schedule(space.near)
    return _Opening(
        schedule, 1.0, _draw_steps(space), np.zeros(0, np.uint32), space.chain.best.merit
    )


def _usual_schedule(near: NearestFirst) -> Schedule:
    instance = near.instance
    if instance.n > WALK.crowded * instance.firefighters:
        return SCATTER
    return BALANCED if near.settings.balances and not instance.objective.by_value else SHELTER


def _hot_from_nothing(space: Workspace) -> _Opening:
    usual = _from_nothing(space)
    heat = _saved_per_wall(space) * WALK.pockets_heat.draw(space.random)
    return replace(usual, schedule=POCKETS, heat=heat)


def _from_elite(space: Workspace, kind: Restart, relinking: bool) -> _Opening:
    usual, parent = _from_nothing(space), space.chain.elite.choose(kind.name)
    walls = _relinked(space, parent.walls) if relinking else parent.walls
    return _from_set(space, walls, parent.merit, usual)


def _from_set(space: Workspace, walls: Array, merit: int, usual: _Opening) -> _Opening:
    if space.near.settings.follows_lines:
        return _along_lines(space, walls, merit)
    saved_per_wall = _saved_per_wall(space)
    if saved_per_wall < WALK.pocket:
        return replace(usual, walls=walls, to_beat=merit)
    heat = Range(1, min(saved_per_wall, WALK.hottest_polish)).draw(space.random)
    steps = WALK.fewest_steps + WALK.polish_steps_per_wall * len(walls)
    steps = int(WALK.polish_length.draw(space.random) * steps)
    return _Opening(POLISH, heat, steps, walls, merit)


def _along_lines(space: Workspace, walls: Array, to_beat: int) -> _Opening:
    schedule, factor, length = LINES, WALK.lines_heat, WALK.lines_length
    if space.near.instance.rules.until:
        schedule, factor, length = OPEN_LINES, WALK.until_heat, WALK.until_length
    heat = min(_saved_per_wall(space), WALK.hottest_polish) * factor.draw(space.random)
    expected_walls = len(walls) or len(space.chain.best.walls)
    steps = WALK.fewest_steps + WALK.polish_steps_per_wall * expected_walls
    return _Opening(schedule, heat, int(length.draw(space.random) * steps), walls, to_beat)


def _saved_per_wall(space: Workspace) -> float:
    near, best = space.near, space.chain.best
    saved = near.reachable - best.size
    return max(1.0, saved / (len(best.walls) + near.instance.firefighters))


def _begin(space: Workspace, opening: _Opening) -> PendingWalk:
    near, random, walls = space.near, space.random, opening.walls
    valuation = (space.chain.best.merit, int(random.integers(2**63)))
    if len(near.shield) and random.random() < WALK.shielded:
        shield = near.shield[near.instance.defendable[near.shield]]
        walls = np.union1d(walls, shield).astype(np.uint32)
    schedule = varied(opening.schedule, opening.heat, opening.steps, random)
    return PendingWalk(schedule, valuation, walls, opening.to_beat)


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


def _continue(space: Workspace, kind: Restart, pending: PendingWalk) -> PendingWalk | None:
    """Returns what is left of it when its turn ends."""
    instance, fire, chain = space.near.instance, space.fire, space.chain
    walk = Walk.of(fire, pending.schedule, chain.tabu, int(space.random.integers(2**63)))
    valuation, state = Valuation.drawn(instance, fire.never, *pending.valuation), walk.state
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
        chain.record(kind, found, pending.to_beat)
    return left if left.step < pending.schedule.steps else None


def _take_turn(space: Workspace, valuation: Valuation, walk: Walk) -> None:
    chain, limits, steps = space.chain, space.time_slice, walk.schedule.steps
    turn = WORK.between_looks + space.work // WORK.longest_turn
    turn += space.near.settings.turn_per_burned * chain.best.size
    until_work = min(limits.until_work, space.work + turn)
    while (step := int(walk.state.step)) < steps and space.work < until_work and space.going():
        last_step = min(steps, step + limits.until_evaluations - chain.evaluations)
        last_work = min(until_work, space.work + WORK.between_looks)
        walk_on(space.fire, valuation, walk, last_step, last_work)
        chain.evaluations += int(walk.state.step) - step
