"""A walk from set to set, by simulated annealing or by tabu search."""

from typing import Any, NamedTuple

import numpy as np

from ffp.search.walls.balancing import balance
from ffp.search.walls.fire import Fire, Score, measure
from ffp.search.walls.moves import Layers, propose, sort_layers
from ffp.search.walls.repair import commit, try_flips, undo
from ffp.search.walls.tabu import Tabu, admits, flip_least_bad
from ffp.search.walls.valuation import Valuation, evaluate, update_valuation
from ffp.support.compiled import Array, below, inlined, kernel, record, uniform
from ffp.support.structs import struct

NO_RANK = -(2**62)
_STEP_WORK = 60  # what a step costs besides its arcs, in arcs
_HOPELESS = 12  # temperatures: a greater loss is refused without a draw
_RESORT_STEPS, _RESORT_VERTICES = 32, 8  # the layers last so many steps, and one for each so many
_FLOOD, _FLOOD_ROUNDS = 8, 3  # what a breach may burn: vertices, and firefighters of so many rounds
_UNLIMITED_MOVE = 16  # one move in so many may change any number of vertices


@struct
class Schedule(NamedTuple):
    """A walk minimises -saved + λ·excess + μ·overshoot + ν·walls. ν fades to 0."""

    first_temperature: float
    last_temperature: float
    excess_weight: float  # λ
    overshoot_weight: float  # μ
    wall_weight: float  # ν
    most_changed: int  # most moves that change more vertices are given up
    second_move: float  # the chance of two moves in a step
    moves: Array  # each kind of move, repeated in proportion to its weight
    steps: int = 0
    flood: float = 0.0  # what a breach may burn beyond the usual
    balanced: bool = False  # a move from a playable set pays for a wall too many with another


@struct
class Walk(NamedTuple):
    schedule: Schedule
    tabu: Tabu  # without candidates, the walk anneals
    layers: Layers
    best: Array  # the best playable set that it has met
    random: Array
    state: Any

    @classmethod
    def of(cls, fire: Fire, schedule: Schedule, tabu: tuple[int, int], seed: int) -> "Walk":
        n = len(fire.time)
        best, random = np.zeros(n, np.uint32), np.array([seed], np.uint64)
        state = record(step=0, best_rank=NO_RANK, best_size=0, sorted_at=NO_RANK)
        return cls(schedule, Tabu.of(n, *tabu), Layers.of(fire), best, random, state)


@kernel
def walk_on(fire: Fire, valuation: Valuation, walk: Walk, until_step: int, until_work: int) -> None:
    """Take steps until either count is reached. Where a slice ends does not change the walk."""
    schedule, tabu, state, random = walk.schedule, walk.tabu, walk.state, walk.random
    hottest, coldest = schedule.first_temperature, schedule.last_temperature
    score, gain, rank = _weigh(fire, valuation)
    _note(fire, walk, score, rank)
    while state.step < until_step and fire.counts.work < until_work:
        progress, most_burned, most_changed = state.step / schedule.steps, fire.never, fire.never
        state.step += 1
        forced = tabu.candidates > 0 and flip_least_bad(tabu, fire, progress, hottest)
        if not forced:
            most_burned, most_changed = _flip_at_random(fire, walk, score)
            if schedule.balanced and score.excess == 0 and not balance(fire, random):
                continue
        completed = try_flips(fire, fire.timing, most_burned, most_changed)
        if completed:
            update_valuation(fire, valuation, 1)
            new, new_gain, rank = _weigh(fire, valuation)
            loss = gain - new_gain + schedule.excess_weight * (new.excess - score.excess)
            loss += schedule.overshoot_weight * (new.overshoot - score.overshoot)
            loss += schedule.wall_weight * (1 - progress) * (new.walls - score.walls)
            if tabu.candidates:
                is_best = new.excess == 0 and rank > state.best_rank
                taken = admits(tabu, fire, loss, forced or is_best, random)
            else:
                heat = hottest + (coldest - hottest) * progress
                taken = loss <= 0 or (
                    loss < _HOPELESS * heat and loss < -heat * np.log(uniform(random))
                )
            if taken:
                commit(fire, fire.timing)
                score, gain = new, new_gain
                _note(fire, walk, score, rank)
                continue
            update_valuation(fire, valuation, -1)
        undo(fire, fire.timing, completed)


@inlined
def _flip_at_random(fire: Fire, walk: Walk, score: Score) -> tuple[int, int]:
    """Returns how many vertices may burn and change before the move is given up."""
    schedule, state, random = walk.schedule, walk.state, walk.random
    if state.step - state.sorted_at > _RESORT_STEPS + fire.counts.extent // _RESORT_VERTICES:
        sort_layers(fire, walk.layers)
        state.sorted_at = state.step
    fire.counts.work += _STEP_WORK
    for _ in range(1 + (uniform(random) < schedule.second_move)):
        move = schedule.moves[np.uint64(below(random, len(schedule.moves)))]
        propose(fire, fire.timing, walk.layers, move, score.binding_round, random)
    # A breach that floods more than could be won back is not followed to its end.
    flood = _FLOOD + _FLOOD_ROUNDS * fire.firefighters + int(schedule.excess_weight * score.excess)
    flood += int(schedule.flood)
    most_changed = schedule.most_changed if below(random, _UNLIMITED_MOVE) else fire.never
    return fire.counts.burned + flood, most_changed


@inlined
def _weigh(fire: Fire, valuation: Valuation) -> tuple[Score, float, int]:
    if valuation.active:
        return evaluate(fire, valuation)
    score = measure(fire)
    return score, float(score.saved), score.saved


@inlined
def _note(fire: Fire, walk: Walk, score: Score, rank: int) -> None:
    if score.excess == 0 and rank > walk.state.best_rank:
        walk.state.best_rank, walk.state.best_size = rank, fire.counts.walls
        for position in range(fire.counts.walls):
            walk.best[position] = fire.walls[position]
