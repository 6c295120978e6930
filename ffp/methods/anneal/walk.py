"""The Metropolis loop of one restart, run in slices."""

from typing import NamedTuple

import numpy as np

from ffp.methods.anneal.moves import Layers, propose, sort_layers
from ffp.methods.walls.fire import BURNED, WALLS, WORK, Fire, Score, measure
from ffp.methods.walls.repair import commit, try_flips, undo
from ffp.methods.walls.stakes import Stakes, appraise, shift_stakes
from ffp.support.compiled import Array, below, inlined, kernel, uniform

# The cells of `Walk.tally`.
STEP, BEST_RANK, BEST_SIZE, SORTED_AT = range(4)
NO_RANK = -(2**62)
STEP_WORK = 60  # what a step costs besides its arcs, in arcs


class Schedule(NamedTuple):
    """A restart minimises -saved + λ·excess + μ·overshoot - κ·held + ν·walls. ν fades to 0."""

    steps: int
    first_temperature: float
    last_temperature: float
    excess_weight: float  # λ
    overshoot_weight: float  # μ
    held_weight: float  # κ, which leads a ring outwards past rounds that it cannot yet hold
    wall_weight: float  # ν
    most_burned: int  # sets that burn more are refused, which keeps the fire contained
    most_changed: int  # most moves that change more vertices are given up
    second_move: float  # the chance of two moves in a step
    moves: Array  # each kind of move, repeated in proportion to its weight


class Walk(NamedTuple):
    """How far a restart has come, and the best playable set that it has met."""

    tally: Array
    best: Array
    random: Array

    @classmethod
    def of(cls, n: int, seed: int) -> "Walk":
        tally = np.array([0, NO_RANK, 0, -1], dtype=np.int64)
        return cls(tally, np.zeros(n, np.uint32), np.array([seed], dtype=np.uint64))


@kernel
def walk_on(
    fire: Fire,
    stakes: Stakes,
    layers: Layers,
    schedule: Schedule,
    walk: Walk,
    until_step: int,
    until_work: int,
) -> None:
    """Take steps until either count is reached. Where a slice ends does not change the walk."""
    tally, random = walk.tally, walk.random
    score, gain, rank = _weigh(fire, stakes)
    cooling = schedule.last_temperature - schedule.first_temperature
    if tally[SORTED_AT] < 0:
        _note(fire, walk, score, rank)
    while tally[STEP] < until_step and fire.counts[WORK] < until_work:
        if tally[SORTED_AT] < 0 or tally[STEP] - tally[SORTED_AT] > 32 + len(fire.time) // 8:
            sort_layers(fire, layers)
            tally[SORTED_AT] = tally[STEP]
        progress = tally[STEP] / schedule.steps
        tally[STEP] += 1
        fire.counts[WORK] += STEP_WORK
        for _ in range(1 + (uniform(random) < schedule.second_move)):
            move = schedule.moves[np.uint64(below(random, len(schedule.moves)))]
            propose(fire, layers, move, score.crux, random)
        # A breach that floods more than could be won back is not followed to its end.
        flood = 8 + 3 * fire.firefighters + int(schedule.excess_weight * score.excess)
        most_burned = min(schedule.most_burned, fire.counts[BURNED] + flood)
        most_changed = schedule.most_changed if below(random, 16) else fire.never
        completed = try_flips(fire, most_burned, most_changed)
        if completed:
            if stakes.active:
                shift_stakes(fire, stakes, 1)
            new, new_gain, rank = _weigh(fire, stakes)
            loss = (
                (gain - new_gain)
                + schedule.excess_weight * (new.excess - score.excess)
                + schedule.overshoot_weight * (new.overshoot - score.overshoot)
                + schedule.held_weight * (score.held - new.held)
                + schedule.wall_weight * (1 - progress) * (new.walls - score.walls)
            )
            if _accept(loss, schedule.first_temperature + cooling * progress, random):
                commit(fire)
                score, gain = new, new_gain
                _note(fire, walk, score, rank)
                continue
            if stakes.active:
                shift_stakes(fire, stakes, -1)
        undo(fire, completed)


@inlined
def _weigh(fire: Fire, stakes: Stakes) -> tuple[Score, float, int]:
    if stakes.active:
        return appraise(fire, stakes)
    score = measure(fire)
    return score, float(score.saved), score.saved


@inlined
def _accept(loss: float, temperature: float, random: Array) -> bool:
    if loss <= 0:
        return True
    return loss < 12 * temperature and uniform(random) < np.exp(-loss / temperature)


@inlined
def _note(fire: Fire, walk: Walk, score: Score, rank: int) -> None:
    if score.excess == 0 and rank > walk.tally[BEST_RANK]:
        walk.tally[BEST_RANK] = rank
        walk.tally[BEST_SIZE] = fire.counts[WALLS]
        for position in range(fire.counts[WALLS]):
            walk.best[position] = fire.walls[position]
