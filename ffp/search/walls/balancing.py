"""Keeping a move within the budget before the fire is played against it, in a game without time.

A good set uses nearly all its firefighters, so a move that adds a wall is seldom playable alone.
Deadlines are taken as they stand, though the move may change them: this only chooses what is tried.
"""

import numpy as np

from ffp.search.walls.fire import Fire
from ffp.search.walls.repair import flip, withdraw_flips
from ffp.support.compiled import Array, arcs, below, inlined

_CANDIDATES, _MOST_DRAWS = 3, 36  # walls that are compared, and draws to find them
_EARLIER = 3  # one in so many of the walls that are due before the crowded round is a candidate


@inlined
def balance(fire: Fire, random: Array) -> bool:
    """If the flips have one wall too many, open another. If more, withdraw them and say False."""
    excess, crowded_round = expected_excess(fire)
    if excess > 1:
        withdraw_flips(fire)
    elif excess == 1 and fire.counts.walls:
        _open_a_cheap_wall(fire, crowded_round, random)
    return excess <= 1


@inlined
def expected_excess(fire: Fire) -> tuple[int, int]:
    """The most by which a round would have too many deadlines, and the first such round."""
    _count_flips(fire, 1)
    walls, excess, crowded_round, time = 0, 0, 0, 1
    while fire.reached_in[np.uint64(time)]:
        walls += fire.due_in[np.uint64(time)]
        if walls - fire.available[np.uint64(time)] > excess:
            excess = walls - fire.available[np.uint64(time)]
            crowded_round = time
        time += 1
    _count_flips(fire, -1)
    fire.counts.work += time + 2 * fire.counts.flips
    return excess, crowded_round


@inlined
def _count_flips(fire: Fire, sign: int) -> None:
    for vertex in fire.flips[: fire.counts.flips]:
        fire.due_in[fire.time[vertex]] += -sign if fire.is_wall[vertex] else sign


@inlined
def _open_a_cheap_wall(fire: Fire, crowded_round: int, random: Array) -> None:
    """Of a few walls that are due by that round, the one that shields the fewest neighbours."""
    chosen, fewest, compared = 0, fire.never, 0
    for _ in range(_MOST_DRAWS):
        wall = fire.walls[np.uint64(below(random, fire.counts.walls))]
        if fire.is_flipped[wall] or fire.time[wall] > crowded_round:
            continue
        if fire.time[wall] < crowded_round and below(random, _EARLIER):
            continue
        shielded = _shielded_by(fire, wall)
        if shielded < fewest:
            chosen = wall
            fewest = shielded
        compared += 1
        if compared == _CANDIDATES or shielded == 0:
            break
    if compared:
        flip(fire, chosen)


@inlined
def _shielded_by(fire: Fire, wall: int) -> int:
    """How many of its neighbours the fire would reach sooner without it."""
    shielded, later = 0, fire.time[wall] + 1
    for arc in arcs(fire.graph, wall):
        shielded += fire.time[fire.graph.heads[arc]] > later
    fire.counts.work += len(arcs(fire.graph, wall))
    return shielded
