"""A game that is partly played, which is what the bounds look at.

The rounds before `now` are over. Some of the vertices threatened in round `now` are walls, and
more may follow. A wall is only ever built on a threatened vertex, with a firefighter of this round
or one that was left idle. Every change can be undone.

The search decides by what things cost. So the four functions that list vertices count that as work,
in units of about a nanosecond, and the code that calls them need not.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.certificates.log import Log
from ffp.problem.budget import available
from ffp.problem.instance import Instance
from ffp.support.compiled import Adjacency, Array, inlined, kernel, record, records, view
from ffp.support.structs import struct

NEVER = 2**31
WHOLE = 1 << 24  # the weight of one vertex, where it is shared out in whole numbers
AHEAD = 8  # the most rounds beyond `now` about which anything is recorded


@struct
class SearchPosition(NamedTuple):
    graph: Adjacency
    inward: Adjacency
    available: Array  # firefighters by each round
    counts: Any  # the round `now`, the `work` done, and how much of each list is in use
    # The fire is known to reach a vertex in this round or sooner. Up to `now` it is exact.
    reached_by: Array
    known_in: Array  # how many vertices have each value of `reached_by`
    trail: Array  # each change to `reached_by`, with the earlier value
    reached: Array  # in order of time
    layer: Array  # where each round begins in `reached`
    ceiling: Array  # for each round, the least of u(t) + a(t) up to it
    is_wall: Array
    walls: Array
    exposed: Array  # the unreached neighbours of the threatened vertices
    need: Array  # an exposed vertex's threatened neighbours that are not walls
    log: Log  # of what is deduced, for a certificate

    @classmethod
    def of(cls, instance: Instance, log: Log | None = None) -> "SearchPosition":
        """Stands at round 1, with nothing defended."""
        n, fires = instance.n, len(instance.fires)
        position = cls(
            *Adjacency.both_ways(instance.graph),
            available(instance, n + AHEAD + 2),
            counts=record(now=0, work=0, walls=0, exposed=0, trail=0),
            reached_by=np.full(n, NEVER, np.uint32),
            known_in=np.zeros(n + AHEAD + 2, np.int64),
            trail=records(AHEAD * n + 1, "vertex", "reached_by", kind=np.uint32),
            reached=np.zeros(n + 1, np.uint32),
            layer=np.zeros(n + 3, np.int64),
            ceiling=np.full(n + 3, n - fires, np.int64),
            is_wall=np.zeros(n, np.bool_),
            walls=np.zeros(n, np.uint32),
            exposed=np.zeros(n + 1, np.uint32),
            need=np.zeros(n, np.uint32),
            log=log or Log.of(0),
        )
        position.reached[:fires] = instance.fires
        position.reached_by[list(instance.fires)] = 0
        position.layer[1] = fires
        enter_round(position, 0)
        next_round(position)
        return position


@view
def threatened(position: SearchPosition) -> Array:
    """Those of round `now`, walls included."""
    first, end = position.layer[position.counts.now], position.layer[position.counts.now + 1]
    position.counts.work += end - first
    return position.reached[first:end]


@view
def exposed(position: SearchPosition) -> Array:
    position.counts.work += position.counts.exposed
    return position.exposed[: position.counts.exposed]


@view
def successors(position: SearchPosition, vertex: int) -> Array:
    """To where a vertex passes the fire."""
    return _neighbours(position, position.graph, vertex)


@view
def predecessors(position: SearchPosition, vertex: int) -> Array:
    return _neighbours(position, position.inward, vertex)


@view
def _neighbours(position: SearchPosition, graph: Adjacency, vertex: int) -> Array:
    first, end = graph.start[vertex], graph.start[np.uint64(vertex + 1)]
    position.counts.work += 2 * np.int64(end - first)
    return graph.heads[first:end]


@inlined
def is_open(position: SearchPosition, vertex: int) -> bool:
    """Threatened, and not a wall."""
    return position.reached_by[vertex] == position.counts.now and not position.is_wall[vertex]


@inlined
def unreached(position: SearchPosition) -> int:
    return len(position.is_wall) - position.layer[position.counts.now + 1]


@inlined
def credit(position: SearchPosition, round_: int) -> int:
    """How many more walls can be built by the end of a round."""
    return position.available[round_] - position.counts.walls


@inlined
def concede(position: SearchPosition, vertex: int, round_: int) -> None:
    """Record that the fire reaches a vertex in this round or sooner."""
    before = position.reached_by[vertex]
    if round_ < before:
        entry = position.trail[np.uint64(position.counts.trail)]
        entry.vertex, entry.reached_by = vertex, before
        position.counts.trail += 1
        _set_reached_by(position, vertex, round_)


@inlined
def keep(position: SearchPosition, vertex: int) -> None:
    """Keep an exposed vertex out of the next round's reach."""
    for wall in predecessors(position, vertex):
        if is_open(position, wall):
            build(position, wall)


@inlined
def build(position: SearchPosition, wall: int) -> None:
    """On a threatened vertex that is not yet a wall."""
    position.walls[np.uint64(position.counts.walls)] = wall
    _set_wall(position, wall, 1)


@kernel
def take_back(position: SearchPosition, walls: int, trail: int) -> None:
    """Return to these lengths of the lists of walls and changes."""
    while position.counts.walls > walls:
        _set_wall(position, position.walls[np.uint64(position.counts.walls - 1)], -1)
    while position.counts.trail > trail:
        position.counts.trail -= 1
        entry = position.trail[np.uint64(position.counts.trail)]
        _set_reached_by(position, entry.vertex, entry.reached_by)


@kernel
def next_round(position: SearchPosition) -> bool:
    """Let the fire spread. False if it misses a vertex that it was known to reach."""
    now = position.counts.now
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
def enter_round(position: SearchPosition, now: int) -> None:
    """Work out who is exposed, in a new round or on coming back to an old one."""
    need = position.need
    for vertex in exposed(position):
        need[vertex] = 0
    position.counts.now = now
    count = np.uint64(0)
    for vertex in threatened(position):
        if not position.is_wall[vertex]:
            for other in successors(position, vertex):
                ahead = position.reached_by[other] > now
                position.exposed[count] = other
                count += np.uint64(ahead & (need[other] == 0))
                need[other] += ahead
    for vertex in threatened(position):
        if position.is_wall[vertex]:
            for other in successors(position, vertex):
                if position.reached_by[other] > now and need[other] == 0:
                    position.exposed[count] = other
                    count += np.uint64(1)
                    need[other] = NEVER  # until the end of this function, so it is listed once
    for vertex in position.exposed[:count]:
        need[vertex] &= NEVER - 1
    position.counts.exposed = count


@inlined
def _set_wall(position: SearchPosition, wall: int, sign: int) -> None:
    """Build a wall (1) or take it down (-1)."""
    now = position.counts.now
    position.is_wall[wall] = sign > 0
    position.counts.walls += sign
    for other in successors(position, wall):
        position.need[other] -= sign * (position.reached_by[other] > now)


@inlined
def _set_reached_by(position: SearchPosition, vertex: int, round_: int) -> None:
    last = len(position.known_in) - 1  # stands for NEVER
    position.known_in[np.uint64(min(position.reached_by[vertex], last))] -= 1
    position.known_in[np.uint64(min(round_, last))] += 1
    position.reached_by[vertex] = round_
