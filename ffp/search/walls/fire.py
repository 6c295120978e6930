"""The course of the fire around a set of defended vertices, and what that set is worth.

The set's members are called walls. `time[v]` is the round in which the fire reaches v: when v
burns or, for a wall, its deadline. In a game with time it is the period, and `Fire.timing` has the
exact arrival. A function that takes `timing` is compiled for one game at a time, with None for the
plain one, and so pays nothing for the other.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.problem.budget import available
from ffp.problem.instance import Instance
from ffp.search.timetable import timetable_of
from ffp.search.walls.timing import NOBODY, Timing, pass_on, reach, set_period
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel, record
from ffp.support.heap import pop
from ffp.support.structs import struct


class Score(NamedTuple):
    """A set is playable if, for every t, at most a(t) of its deadlines are in the first t rounds.

    Spare firefighters each save one more vertex. So with u(t) vertices not reached by round t,
    and a(t) firefighters by then, a playable set saves the minimum over t of u(t) + a(t).
    """

    saved: int
    excess: int  # the most by which a round has too many deadlines
    overshoot: int  # the same, summed over the rounds
    walls: int
    binding_round: int  # the first round t at which u(t) + a(t) is least


@struct
class Fire(NamedTuple):
    graph: Adjacency
    inward: Adjacency
    directed: bool
    sources: Array
    defendable: Array
    available: Array
    firefighters: int  # the most in any round
    never: int  # the time of a vertex that the fire does not reach
    counts: Any  # the fire has not reached any vertex from number `extent` on
    time: Array
    burns: Array  # `time`, but `never` for walls
    parents: Array  # how many neighbours burn in round time - 1
    is_wall: Array
    walls: Array  # the walls, in no order
    slot: Array  # where each wall is in `walls`
    reached_in: Array  # vertices by time
    due_in: Array  # walls by time
    # The change being tried, and what it takes to undo it.
    flips: Array
    is_flipped: Array
    changed: Array
    is_changed: Array
    old_time: Array
    weakened: Array  # one entry for each parent lost
    # A queue with one linked list of entries for each round. Entry 0 ends a list.
    first_entry: Array
    next_entry: Array
    entry_vertex: Array
    timing: Timing | None
    walls_burn: bool  # they only delay the fire

    @classmethod
    def of(cls, instance: Instance, by_round: Array | None = None) -> "Fire":
        """The arrays for an instance. `ignite` makes them meaningful."""
        n, table = instance.n, timetable_of(instance)
        timing = None if table is None else Timing.of(table, n)
        never = n + 1 if timing is None else max(n, timing.table.periods) + 1
        lists = ("parents", "walls", "slot", "flips", "changed", "old_time", "first_entry")
        counts = ("walls", "flips", "changed", "weakened", "queued", "work", "burned", "extent")
        arrays: dict[str, Any] = {
            **{name: np.zeros(n + 3, np.uint32) for name in lists},
            **{name: np.full(n, never, np.uint32) for name in ("time", "burns")},
            **{name: np.zeros(n, np.bool_) for name in ("is_wall", "is_flipped", "is_changed")},
            **{name: np.zeros(never + 2, np.int32) for name in ("reached_in", "due_in")},
            **{name: np.zeros(3 * n + 3, np.uint32) for name in ("next_entry", "entry_vertex")},
        }
        return cls(
            *Adjacency.both_ways(instance.graph),
            directed=instance.graph.directed,
            sources=np.array(instance.fires, dtype=np.uint32),
            defendable=instance.defendable.copy(),
            available=available_by_time(instance) if by_round is None else by_round,
            firefighters=min(instance.firefighters, n),
            never=never,
            counts=record(**dict.fromkeys(counts, 0)),
            weakened=np.zeros(len(instance.graph.indices) + 1, np.uint32),
            timing=timing,
            walls_burn=bool(instance.rules.delay),
            **arrays,
        )


def available_by_time(instance: Instance) -> Array:
    """The firefighters so far, by round or by period."""
    table = timetable_of(instance)
    return available(instance, instance.n + 2) if table is None else table.available


def ignite(fire: Fire, walls: Array) -> None:
    """Start afresh from these walls."""
    (_ignite if fire.timing is None else _ignite_in_time)(fire, walls)


@kernel
def _ignite_in_time(fire: Fire, walls: Array) -> None:
    """With Dijkstra's algorithm."""
    timing: Any = fire.timing
    for vertex in range(fire.counts.extent):
        fire.reached_in[fire.time[vertex]] = fire.due_in[fire.time[vertex]] = 0
        fire.time[vertex] = fire.burns[vertex] = fire.never
        fire.is_wall[vertex] = False
        timing.arrival[vertex], timing.parent[vertex] = timing.table.horizon, NOBODY
    for wall in walls:
        fire.is_wall[wall] = True
    for source in fire.sources:
        reach(fire, timing, source, 0, NOBODY)
    while timing.heap.size[0]:
        pass_on(fire, timing, pop(timing.heap))
    size = fire.counts.changed
    fire.counts.walls = fire.counts.extent = fire.counts.changed = 0
    for vertex in fire.changed[:size]:
        set_period(fire, timing, vertex)
        fire.is_changed[vertex] = False
        fire.counts.extent = max(fire.counts.extent, vertex + 1)
        fire.reached_in[fire.time[vertex]] += 1
        if fire.is_wall[vertex]:
            fire.due_in[fire.time[vertex]] += 1
            enlist(fire, vertex)
    fire.reached_in[fire.never] = len(fire.time) - size
    fire.counts.burned = size - fire.counts.walls
    for wall in walls:
        fire.is_wall[wall] = fire.time[wall] != fire.never


@kernel
def _ignite(fire: Fire, walls: Array) -> None:
    """With one breadth-first search."""
    extent = fire.counts.extent
    fire.time[:extent] = fire.never
    fire.burns[:extent] = fire.never
    fire.is_wall[:extent] = False
    fire.reached_in[:extent] = 0
    fire.due_in[:extent] = 0
    for wall in walls:
        fire.is_wall[wall] = True
    queue, size = fire.changed, 0
    for source in fire.sources:
        fire.time[source] = 0
        queue[size] = source
        size += 1
    fire.counts.walls = fire.counts.extent = done = 0
    while done < size:
        vertex = queue[done]
        done += 1
        time, fire.counts.extent = fire.time[vertex], max(fire.counts.extent, vertex + 1)
        fire.reached_in[time] += 1
        if fire.is_wall[vertex]:
            fire.due_in[time] += 1
            enlist(fire, vertex)
            continue
        fire.burns[vertex] = time
        fire.counts.work += len(arcs(fire.graph, vertex))
        for arc in arcs(fire.graph, vertex):
            other = fire.graph.heads[arc]
            if fire.time[other] == fire.never:
                fire.time[other] = time + 1
                fire.parents[other] = 0
                queue[size] = other
                size += 1
            fire.parents[other] += fire.time[other] == time + 1
    fire.reached_in[fire.never] = len(fire.time) - size
    fire.counts.burned = size - fire.counts.walls
    fire.counts.work += extent // 4
    for wall in walls:
        fire.is_wall[wall] = fire.time[wall] != fire.never


@inlined
def measure(fire: Fire) -> Score:
    spared = fire.reached_in[fire.never]
    unreached = len(fire.time) - fire.reached_in[0]
    saved, excess, overshoot, walls, binding_round, time = unreached, 0, 0, 0, 0, 0
    while unreached > spared:
        time += 1
        unreached -= fire.reached_in[np.uint64(time)]
        walls += fire.due_in[np.uint64(time)]
        budget = fire.available[np.uint64(time)]
        excess = max(excess, walls - budget)
        overshoot += max(0, walls - budget)
        if unreached + budget < saved:
            saved, binding_round = unreached + budget, time
    fire.counts.work += time
    return Score(spared if fire.walls_burn else saved, excess, overshoot, walls, binding_round)


@inlined
def enlist(fire: Fire, vertex: int) -> None:
    fire.slot[vertex] = fire.counts.walls
    fire.walls[fire.slot[vertex]] = vertex
    fire.counts.walls += 1


@inlined
def delist(fire: Fire, vertex: int) -> None:
    fire.counts.walls -= 1
    last = fire.walls[fire.counts.walls]
    fire.walls[fire.slot[vertex]] = last
    fire.slot[last] = fire.slot[vertex]
