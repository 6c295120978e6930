"""The steps of one restart, as annealing and tabu search both take them."""

from typing import NamedTuple

import numpy as np

from ffp.methods.walls.fire import BURNED, EXTENT, WALLS, WORK, Fire, Score, measure
from ffp.methods.walls.moves import Layers, propose, sort_layers
from ffp.methods.walls.repair import try_flips, undo
from ffp.methods.walls.stakes import Stakes, appraise, shift_stakes
from ffp.support.compiled import Array, below, inlined, uniform

# The cells of `Walk.tally`.
STEP, BEST_RANK, BEST_SIZE, SORTED_AT, ITERATION = range(5)
NO_RANK = -(2**62)
STEP_WORK = 60  # what a step costs besides its arcs, in arcs


class Schedule(NamedTuple):
    """A restart minimises -saved + λ·excess + μ·overshoot + ν·walls. ν fades to 0."""

    first_temperature: float
    last_temperature: float
    excess_weight: float  # λ
    overshoot_weight: float  # μ
    wall_weight: float  # ν
    most_changed: int  # most moves that change more vertices are given up
    second_move: float  # the chance of two moves in a step
    moves: Array  # each kind of move, repeated in proportion to its weight
    steps: int = 0


class Walk(NamedTuple):
    """How far a restart has come, and the best playable set that it has met."""

    tally: Array
    best: Array
    random: Array
    barred_until: Array  # for tabu search: the iteration from which a vertex may be flipped again
    chosen: Array  # and the flips of its best candidate

    @classmethod
    def of(cls, n: int, seed: int) -> "Walk":
        tally, cells = np.array([0, NO_RANK, 0, -1, 0], np.int64), np.zeros((3, n), np.uint32)
        return cls(tally, cells[0], np.array([seed], dtype=np.uint64), cells[1], cells[2])


@inlined
def try_a_move(
    fire: Fire, stakes: Stakes, layers: Layers, schedule: Schedule, walk: Walk, score: Score
) -> bool:
    """Apply a random move, to be committed or rejected. False if it was given up."""
    tally, random = walk.tally, walk.random
    if tally[SORTED_AT] < 0 or tally[STEP] - tally[SORTED_AT] > 32 + fire.counts[EXTENT] // 8:
        sort_layers(fire, layers)
        tally[SORTED_AT] = tally[STEP]
    tally[STEP] += 1
    fire.counts[WORK] += STEP_WORK
    for _ in range(1 + (uniform(random) < schedule.second_move)):
        move = schedule.moves[np.uint64(below(random, len(schedule.moves)))]
        propose(fire, layers, move, score.crux, random)
    # A breach that floods more than could be won back is not followed to its end.
    flood = 8 + 3 * fire.firefighters + int(schedule.excess_weight * score.excess)
    most_changed = schedule.most_changed if below(random, 16) else fire.never
    return attempt(fire, stakes, fire.counts[BURNED] + flood, most_changed)


@inlined
def attempt(fire: Fire, stakes: Stakes, most_burned: int, most_changed: int) -> bool:
    completed = try_flips(fire, most_burned, most_changed)
    if completed and stakes.active:
        shift_stakes(fire, stakes, 1)
    return completed


@inlined
def reject(fire: Fire, stakes: Stakes, completed: bool) -> None:
    if completed and stakes.active:
        shift_stakes(fire, stakes, -1)
    undo(fire, completed)


@inlined
def weigh(fire: Fire, stakes: Stakes) -> tuple[Score, float, int]:
    if stakes.active:
        return appraise(fire, stakes)
    score = measure(fire)
    return score, float(score.saved), score.saved


@inlined
def loss_of(
    schedule: Schedule, progress: float, old: Score, old_gain: float, new: Score, new_gain: float
) -> float:
    return (
        (old_gain - new_gain)
        + schedule.excess_weight * (new.excess - old.excess)
        + schedule.overshoot_weight * (new.overshoot - old.overshoot)
        + schedule.wall_weight * (1 - progress) * (new.walls - old.walls)
    )


@inlined
def note(fire: Fire, walk: Walk, score: Score, rank: int) -> None:
    if score.excess == 0 and rank > walk.tally[BEST_RANK]:
        walk.tally[BEST_RANK] = rank
        walk.tally[BEST_SIZE] = fire.counts[WALLS]
        for position in range(fire.counts[WALLS]):
            walk.best[position] = fire.walls[position]
