"""A game that is partly played, which is what the bounds look at.

The rounds before `now` are over. Some of the vertices threatened in round `now` are walls, and
more may follow. A wall is only ever built on a threatened vertex, with a firefighter of this round
or one that was left idle. Every change can be undone.
"""

from typing import NamedTuple

import numpy as np

from ffp.problem.budget import available
from ffp.problem.instance import Instance
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel, view

# The cells of `Position.counts`.
NOW, WALLS, EXPOSED, TRAIL, WORK = range(5)
NEVER = 2**31
AHEAD = 8  # the most rounds beyond `now` about which anything is recorded


class Position(NamedTuple):
    graph: Adjacency
    inward: Adjacency
    available: Array  # firefighters by each round
    counts: Array
    # The fire is known to reach a vertex in this round or sooner. Up to `now` it is exact.
    reached_by: Array
    known_in: Array  # how many vertices have each value of `reached_by`
    trail: Array  # (vertex, its earlier `reached_by`)
    reached: Array  # in order of time
    layer: Array  # where each round begins in `reached`
    ceiling: Array  # for each round, the least of u(t) + a(t) up to it
    is_wall: Array
    walls: Array
    exposed: Array  # the unreached neighbours of the threatened vertices
    need: Array  # an exposed vertex's threatened neighbours that are not walls

    @classmethod
    def of(cls, instance: Instance) -> "Position":
        """Stands at round 1, with nothing defended."""
        n, fires = instance.n, len(instance.fires)
        position = cls(
            *Adjacency.both_ways(instance.graph),
            available(instance, n + AHEAD + 2),
            counts=np.zeros(5, np.int64),
            reached_by=np.full(n, NEVER, np.uint32),
            known_in=np.zeros(n + AHEAD + 2, np.int64),
            trail=np.zeros((AHEAD * n + 1, 2), np.uint32),
            reached=np.zeros(n + 1, np.uint32),
            layer=np.zeros(n + 3, np.int64),
            ceiling=np.full(n + 3, n - fires, np.int64),
            is_wall=np.zeros(n, np.bool_),
            walls=np.zeros(n, np.uint32),
            exposed=np.zeros(n + 1, np.uint32),
            need=np.zeros(n, np.uint32),
        )
        position.reached[:fires] = instance.fires
        position.reached_by[list(instance.fires)] = 0
        position.layer[1] = fires
        enter_round(position, 0)
        next_round(position)
        return position


@view
def threatened(position: Position) -> Array:
    """Those of round `now`, walls included."""
    now = position.counts[NOW]
    return position.reached[position.layer[now] : position.layer[now + 1]]


@view
def exposed(position: Position) -> Array:
    return position.exposed[: position.counts[EXPOSED]]


@inlined
def unreached(position: Position) -> int:
    return len(position.is_wall) - position.layer[position.counts[NOW] + 1]


@inlined
def credit(position: Position, round_: int) -> int:
    """How many more walls can be built by the end of a round."""
    return position.available[round_] - position.counts[WALLS]


@inlined
def concede(position: Position, vertex: int, round_: int) -> None:
    """Record that the fire reaches a vertex in this round or sooner."""
    before = position.reached_by[vertex]
    if round_ < before:
        entry = position.trail[np.uint64(position.counts[TRAIL])]
        entry[0], entry[1] = vertex, before
        position.counts[TRAIL] += 1
        _set_reached_by(position, vertex, round_)


@inlined
def keep(position: Position, vertex: int) -> None:
    """Keep an exposed vertex out of the next round's reach."""
    for arc in arcs(position.inward, vertex):
        wall = position.inward.heads[arc]
        if position.reached_by[wall] == position.counts[NOW] and not position.is_wall[wall]:
            build(position, wall)


@inlined
def build(position: Position, wall: int) -> None:
    """On a threatened vertex that is not yet a wall."""
    position.walls[np.uint64(position.counts[WALLS])] = wall
    _set_wall(position, wall, 1)


@kernel
def take_back(position: Position, walls: int, trail: int) -> None:
    """Return to these counts of `WALLS` and `TRAIL`."""
    while position.counts[WALLS] > walls:
        _set_wall(position, position.walls[np.uint64(position.counts[WALLS] - 1)], -1)
    while position.counts[TRAIL] > trail:
        position.counts[TRAIL] -= 1
        entry = position.trail[np.uint64(position.counts[TRAIL])]
        _set_reached_by(position, entry[0], entry[1])


@kernel
def next_round(position: Position) -> bool:
    """Let the fire spread. False if it misses a vertex that it was known to reach."""
    now = position.counts[NOW]
    end = position.layer[now + 1]
    for vertex in exposed(position):
        if position.need[vertex]:
            position.reached[np.uint64(end)] = vertex
            concede(position, vertex, now + 1)
            end += 1
    position.layer[now + 2] = end
    enter_round(position, now + 1)
    value = unreached(position) + position.available[now + 1]
    position.ceiling[now + 1] = min(position.ceiling[now], value)
    return position.known_in[now + 1] == end - position.layer[now + 1]


@kernel
def enter_round(position: Position, now: int) -> None:
    """Work out who is exposed, in a new round or on coming back to an old one."""
    graph, need = position.graph, position.need
    for vertex in exposed(position):
        need[vertex] = 0
    position.counts[NOW] = now
    count = np.uint64(0)
    for vertex in threatened(position):
        if not position.is_wall[vertex]:
            for arc in arcs(graph, vertex):
                other = graph.heads[arc]
                ahead = position.reached_by[other] > now
                position.exposed[count] = other
                count += np.uint64(ahead & (need[other] == 0))
                need[other] += ahead
            position.counts[WORK] += 2 * len(arcs(graph, vertex))
    for vertex in threatened(position):
        if position.is_wall[vertex]:
            for arc in arcs(graph, vertex):
                other = graph.heads[arc]
                if position.reached_by[other] > now and need[other] == 0:
                    position.exposed[count] = other
                    count += np.uint64(1)
                    need[other] = NEVER  # until the end of this function, so it is listed once
    for vertex in position.exposed[:count]:
        need[vertex] &= NEVER - 1
    position.counts[EXPOSED] = count


@inlined
def _set_wall(position: Position, wall: int, sign: int) -> None:
    """Build a wall (1) or take it down (-1)."""
    now = position.counts[NOW]
    position.is_wall[wall] = sign > 0
    position.counts[WALLS] += sign
    for arc in arcs(position.graph, wall):
        other = position.graph.heads[arc]
        position.need[other] -= sign * (position.reached_by[other] > now)
    position.counts[WORK] += len(arcs(position.graph, wall))


@inlined
def _set_reached_by(position: Position, vertex: int, round_: int) -> None:
    last = len(position.known_in) - 1  # stands for NEVER
    position.known_in[np.uint64(min(position.reached_by[vertex], last))] -= 1
    position.known_in[np.uint64(min(round_, last))] += 1
    position.reached_by[vertex] = round_
