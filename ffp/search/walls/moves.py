"""The changes that the annealer proposes. Each only marks flips; `repair.py` works out the rest."""

from typing import NamedTuple

import numpy as np

from ffp.search.walls.fire import Fire
from ffp.search.walls.repair import flip
from ffp.search.walls.timing import Timing
from ffp.support.compiled import Array, arcs, below, inlined
from ffp.support.structs import struct

# To shelter a vertex is to defend the neighbours that bring it the fire.
MOVES = (
    "push",  # let a wall burn, and defend its unreached neighbours
    "hold",  # the same, and also those that the fire reaches two or more rounds after it
    "drop",  # let a wall burn
    "pull",  # defend a burning neighbour of a wall
    "add",  # defend any burning vertex
    "swap",  # move a wall to a vertex that burns in the round of its deadline
    "shelter wall",
    "shelter late",  # a vertex of few neighbours that burns late enough to count
    "shelter near",  # a burning neighbour of a wall
    "trace",  # as "swap", to a vertex from which the fire spreads far
    # With time only, where a line of walls may help without being closed.
    "slide",  # move a wall by one or two edges
    "roll",  # take a wall from the end of a line, and put it at another end
    "extend",  # defend a vertex at the end of a line
)
PUSH, HOLD, DROP, PULL, ADD, SWAP, SHELTER_WALL, SHELTER_LATE, SHELTER_NEAR, TRACE = range(10)
SLIDE, ROLL, EXTEND = range(10, 13)
_NEIGHBOUR_DRAWS, _SHELTER_DRAWS, _TRACED_ROUNDS = 6, 8, 3  # each at most
_END_DRAWS = (4, 32)  # walls that are compared to find the end of a line: at least, and fewer than


@struct
class Layers(NamedTuple):
    """The burned vertices in order of time, to draw from. Allowed to be a little out of date."""

    vertices: Array
    start: Array  # where each round begins in `vertices`
    last: Array  # one cell: the last round in which anything burns

    @classmethod
    def of(cls, fire: Fire) -> "Layers":
        vertices, start = np.zeros(len(fire.time), np.uint32), np.zeros(fire.never + 2, np.uint32)
        return cls(vertices, start, np.zeros(1, np.int64))


@inlined
def sort_layers(fire: Fire, layers: Layers) -> None:
    time, end = 0, 0
    while end < fire.counts.burned:
        end += fire.reached_in[time] - fire.due_in[time]
        layers.start[time] = end
        time += 1
    layers.start[time] = end
    layers.last[0] = time - 1
    for vertex in range(fire.counts.extent):
        if fire.burns[vertex] != fire.never:
            layers.start[fire.burns[vertex]] -= 1
            layers.vertices[layers.start[fire.burns[vertex]]] = vertex
    fire.counts.work += fire.counts.extent


@inlined
def propose(
    fire: Fire, timing: Timing | None, layers: Layers, move: int, binding_round: int, random: Array
) -> None:
    if fire.counts.walls == 0 and move != SHELTER_LATE:
        move = ADD
    if move == ADD:
        time = 1 + below(random, layers.last[0])
        _close(fire, _burning_in(layers, time, time, random))
        return
    if move == SHELTER_LATE:
        _shelter(fire, timing, _easy_to_shelter(fire, layers, binding_round, random), random)
        return
    wall = fire.walls[np.uint64(below(random, fire.counts.walls))]
    if timing is not None and move == SLIDE:
        if _close_nearby(fire, wall, True, random):
            flip(fire, wall)
    elif timing is not None and move in (ROLL, EXTEND):
        is_longer = _close_nearby(fire, _end_of_a_line(fire, timing, random), False, random)
        if is_longer and move == ROLL:
            flip(fire, _end_of_a_line(fire, timing, random))
    elif move in (PUSH, HOLD):
        _open(fire, timing, wall, move == HOLD)
    elif move == DROP:
        flip(fire, wall)
    elif move == PULL:
        _close(fire, _burning_neighbour(fire, wall, random))
    elif move == SWAP:
        flip(fire, wall)
        _close(fire, _burning_in(layers, fire.time[wall], fire.time[wall], random))
    elif move == TRACE:
        flip(fire, wall)
        _close(fire, _traced_back(fire, timing, layers, fire.time[wall], random))
    elif move == SHELTER_WALL:
        _shelter(fire, timing, wall, random)
    else:
        _shelter(fire, timing, _burning_neighbour(fire, wall, random), random)


@inlined
def _close(fire: Fire, vertex: int) -> None:
    if not fire.is_wall[vertex]:
        flip(fire, vertex)


@inlined
def _open(fire: Fire, timing: Timing | None, wall: int, holds: bool) -> None:
    """Let a wall burn, and defend its unreached neighbours, or all that it would reach sooner."""
    flip(fire, wall)
    protect_from = fire.time[wall] + 2 if holds else fire.never
    for arc in arcs(fire.graph, wall):
        other = fire.graph.heads[arc]
        if timing is None:
            is_exposed = fire.time[other] >= protect_from
        else:
            is_sooner = timing.arrival[wall] + timing.table.ticks[arc] < timing.arrival[other]
            is_exposed = is_sooner and (holds or fire.time[other] == fire.never)
        if is_exposed:
            _close(fire, other)


@inlined
def _shelter(fire: Fire, timing: Timing | None, vertex: int, random: Array) -> None:
    """Defend the neighbours that bring the fire to a vertex: the earliest, or all of them."""
    kind = below(random, 4)
    until = fire.never if kind == 0 else min(fire.never, fire.time[vertex] + (kind == 1))
    for arc in arcs(fire.inward, vertex):
        other = fire.inward.heads[arc]
        if timing is None:
            brings_it = fire.burns[other] < until
        else:
            is_earlier = timing.arrival[other] < timing.arrival[vertex]
            brings_it = fire.burns[other] != fire.never and (is_earlier or kind < 2)
        if brings_it:
            flip(fire, other)
    if fire.is_wall[vertex] and (kind == 0 or timing is not None or below(random, 2)):
        flip(fire, vertex)


@inlined
def _close_nearby(fire: Fire, vertex: int, even_if_unreached: bool, random: Array) -> bool:
    """Defend a vertex that is one or two random edges away. False if it is not worth trying."""
    for _ in range(1 + below(random, 2)):
        degree = len(arcs(fire.graph, vertex))
        if degree:
            vertex = fire.graph.heads[np.uint64(fire.graph.start[vertex] + below(random, degree))]
    if fire.is_wall[vertex] or not (even_if_unreached or fire.time[vertex] != fire.never):
        return False
    flip(fire, vertex)
    return True


@inlined
def _end_of_a_line(fire: Fire, timing: Timing, random: Array) -> int:
    """Of a few walls, the one that holds the fire up least: at an end, the fire just goes round."""
    chosen, least = 0, timing.table.horizon + 1
    for _ in range(_END_DRAWS[0] + below(random, _END_DRAWS[1] - _END_DRAWS[0])):
        wall, held_for = fire.walls[np.uint64(below(random, fire.counts.walls))], 0
        for arc in arcs(fire.graph, wall):
            unhindered = timing.arrival[wall] + timing.table.ticks[arc]
            held_for = max(held_for, timing.arrival[fire.graph.heads[arc]] - unhindered)
        fire.counts.work += len(arcs(fire.graph, wall))
        if held_for < least:
            chosen, least = wall, held_for
    return chosen


@inlined
def _burning_neighbour(fire: Fire, vertex: int, random: Array) -> int:
    """A random neighbour; a burning one if a few draws find it."""
    first, degree = fire.inward.start[vertex], len(arcs(fire.inward, vertex))
    other = fire.inward.heads[np.uint64(first + below(random, degree))]
    for _ in range(_NEIGHBOUR_DRAWS):
        if fire.burns[other] != fire.never:
            break
        other = fire.inward.heads[np.uint64(first + below(random, degree))]
    return other


@inlined
def _burning_in(layers: Layers, earliest: int, latest: int, random: Array) -> int:
    first = layers.start[min(earliest, layers.last[0])]
    end = layers.start[min(latest, layers.last[0]) + 1]
    return layers.vertices[np.uint64(first + below(random, end - first))]


@inlined
def _traced_back(
    fire: Fire, timing: Timing | None, layers: Layers, time: int, random: Array
) -> int:
    """Follow the fire back to this round from a later vertex, so as to find one that leads far."""
    vertex = _burning_in(layers, time + 1, time + _TRACED_ROUNDS, random)
    while time < fire.time[vertex] < fire.never:
        if timing is not None:
            vertex = timing.parent[vertex]
            continue
        skipped, later = below(random, fire.parents[vertex]), fire.time[vertex]
        fire.counts.work += len(arcs(fire.inward, vertex))
        for arc in arcs(fire.inward, vertex):
            skipped -= fire.burns[fire.inward.heads[arc]] + 1 == later
            if skipped < 0:
                vertex = fire.inward.heads[arc]
                break
    return vertex


@inlined
def _easy_to_shelter(fire: Fire, layers: Layers, binding_round: int, random: Array) -> int:
    """Of a few vertices that burn around the binding round, the one with the fewest neighbours."""
    earliest = max(1, binding_round - below(random, 2))
    best = _burning_in(layers, earliest, layers.last[0], random)
    for _ in range(below(random, _SHELTER_DRAWS)):
        other = _burning_in(layers, earliest, layers.last[0], random)
        if len(arcs(fire.inward, other)) < len(arcs(fire.inward, best)):
            best = other
    return best
