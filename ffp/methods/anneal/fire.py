"""The course of the fire around a set of defended vertices, repaired as the set changes.

The set's members are called walls. `time[v]` is the round in which the fire reaches v: when v
burns or, for a wall, its deadline. A change is tried with `try_flips`, then kept with `commit` or
taken back with `undo`. Each costs in proportion to the arcs of the vertices whose time changes.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.methods.compiled import Adjacency, Array, arcs, inlined, kernel
from ffp.problem.instance import Instance

# The cells of `Fire.counts`.
WALLS, FLIPS, CHANGED, WEAKENED, QUEUED, WORK, BURNED = range(7)


class Score(NamedTuple):
    """A set is playable if, for every t, at most t·D of its deadlines are in the first t rounds.

    Spare firefighters each save one more vertex. So with u(t) vertices not reached by round t,
    a playable set saves the minimum over t of u(t) + t·D.
    """

    saved: int
    excess: int  # the most by which a round has too many deadlines
    overshoot: int  # the same, summed over the rounds
    held: int  # rounds before the first that has too many
    walls: int
    crux: int  # the first round that attains the minimum


class Fire(NamedTuple):
    graph: Adjacency
    sources: Array
    firefighters: int
    never: int  # the time of a vertex that the fire does not reach
    counts: Array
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

    @classmethod
    def of(cls, instance: Instance) -> "Fire":
        """The arrays for an instance. `ignite` makes them meaningful."""
        n = instance.n

        def cells(size: int = n + 3, kind: Any = np.uint32) -> Array:
            return np.zeros(size, dtype=kind)

        return cls(
            graph=Adjacency.of(instance.graph),
            sources=np.array(instance.fires, dtype=np.uint32),
            firefighters=min(instance.firefighters, n),
            never=n + 1,
            counts=cells(7, np.int64),
            time=cells(n),
            burns=cells(n),
            parents=cells(),
            is_wall=cells(n, np.bool_),
            walls=cells(),
            slot=cells(),
            reached_in=cells(kind=np.int32),
            due_in=cells(kind=np.int32),
            flips=cells(),
            is_flipped=cells(n, np.bool_),
            changed=cells(),
            is_changed=cells(n, np.bool_),
            old_time=cells(),
            weakened=cells(2 * instance.m + 1),
            first_entry=cells(),
            next_entry=cells(3 * n + 3),
            entry_vertex=cells(3 * n + 3),
        )


@kernel
def ignite(fire: Fire, walls: Array) -> None:
    """Start afresh from these walls, with one breadth-first search."""
    fire.time[:] = fire.never
    fire.burns[:] = fire.never
    fire.is_wall[:] = False
    fire.reached_in[:] = 0
    fire.due_in[:] = 0
    for wall in walls:
        fire.is_wall[wall] = True
    queue, size = fire.changed, 0
    for source in fire.sources:
        fire.time[source] = 0
        queue[size] = source
        size += 1
    fire.counts[WALLS] = 0
    done = 0
    while done < size:
        vertex = queue[done]
        done += 1
        time = fire.time[vertex]
        fire.reached_in[time] += 1
        if fire.is_wall[vertex]:
            fire.due_in[time] += 1
            _enlist(fire, vertex)
            continue
        fire.burns[vertex] = time
        fire.counts[WORK] += len(arcs(fire.graph, vertex))
        for arc in arcs(fire.graph, vertex):
            other = fire.graph.heads[arc]
            if fire.time[other] == fire.never:
                fire.time[other] = time + 1
                fire.parents[other] = 0
                queue[size] = other
                size += 1
            fire.parents[other] += fire.time[other] == time + 1
    fire.reached_in[fire.never] = len(fire.time) - size
    fire.counts[BURNED] = size - fire.counts[WALLS]
    fire.counts[WORK] += len(fire.time) // 4
    for wall in walls:
        fire.is_wall[wall] = fire.time[wall] != fire.never


@inlined
def measure(fire: Fire) -> Score:
    spared = fire.reached_in[fire.never]
    unreached = len(fire.time) - fire.reached_in[0]
    saved, excess, overshoot, held, walls, crux, time = unreached, 0, 0, 0, 0, 0, 0
    while unreached > spared:
        time += 1
        unreached -= fire.reached_in[np.uint64(time)]
        walls += fire.due_in[np.uint64(time)]
        budget = time * fire.firefighters
        excess = max(excess, walls - budget)
        overshoot += max(0, walls - budget)
        held += excess == 0
        if unreached + budget < saved:
            saved, crux = unreached + budget, time
    fire.counts[WORK] += time
    return Score(saved, excess, overshoot, held, walls, crux)


@inlined
def flip(fire: Fire, vertex: int) -> None:
    """Make it part of the next change that a wall is opened, or another vertex becomes one."""
    if not fire.is_flipped[vertex] and fire.time[vertex] != 0:
        fire.is_flipped[vertex] = True
        fire.flips[np.uint64(fire.counts[FLIPS])] = vertex
        fire.counts[FLIPS] += 1


@inlined
def try_flips(fire: Fire, most_burned: int, most_changed: int) -> bool:
    """Apply the flips. Gives up, leaving only `undo` to call, if either limit is passed."""
    flips = fire.counts[FLIPS]
    for position in range(flips):
        vertex = fire.flips[position]
        _remember(fire, vertex)
        fire.is_wall[vertex] = not fire.is_wall[vertex]
        fire.burns[vertex] = fire.never
    if not _cut_off(fire, most_changed):
        return False
    if not _spread(fire, most_burned, most_changed):
        return False
    _tally(fire, 1)
    return True


@inlined
def undo(fire: Fire, completed: bool) -> None:
    """Take back a change; `completed` is what `try_flips` returned."""
    if completed:
        _tally(fire, -1)
    for position in range(fire.counts[WEAKENED]):
        fire.parents[fire.weakened[position]] += 1
    for position in range(fire.counts[CHANGED]):
        vertex = fire.changed[position]
        fire.is_wall[vertex] ^= fire.is_flipped[vertex]
        fire.time[vertex] = fire.old_time[vertex]
        fire.burns[vertex] = fire.never if fire.is_wall[vertex] else fire.old_time[vertex]
    _forget(fire)


@inlined
def commit(fire: Fire) -> None:
    """Keep a change. Walls that the fire no longer touches are dropped."""
    for position in range(fire.counts[CHANGED]):
        vertex = fire.changed[position]
        was_wall = fire.is_wall[vertex] ^ fire.is_flipped[vertex]
        if fire.time[vertex] == fire.never:
            fire.is_wall[vertex] = False
        if fire.is_wall[vertex] and not was_wall:
            _enlist(fire, vertex)
        elif was_wall and not fire.is_wall[vertex]:
            _delist(fire, vertex)
        # Children lost were counted off by `_cut_off`. Here come those that were gained.
        time, burns = fire.time[vertex], fire.burns[vertex]
        parents = 0
        for arc in arcs(fire.graph, vertex):
            other = fire.graph.heads[arc]
            parents += fire.burns[other] + 1 == time
            fire.parents[other] += (fire.time[other] == burns + 1) & (not fire.is_changed[other])
        fire.parents[vertex] = parents
        fire.counts[WORK] += len(arcs(fire.graph, vertex))
    fire.counts[BURNED] = len(fire.time) - fire.reached_in[fire.never] - fire.counts[WALLS]
    _forget(fire)


@inlined
def _cut_off(fire: Fire, most_changed: int) -> bool:
    """Clear the time of every vertex that has lost all its parents."""
    position, weakened = 0, 0
    while position < fire.counts[CHANGED] <= most_changed:
        vertex = fire.changed[np.uint64(position)]
        position += 1
        was_wall = fire.is_wall[vertex] ^ fire.is_flipped[vertex]
        if was_wall or fire.old_time[vertex] == fire.never:
            continue
        later = fire.old_time[vertex] + 1
        first = weakened
        for arc in arcs(fire.graph, vertex):
            fire.weakened[np.uint64(weakened)] = fire.graph.heads[arc]
            weakened += fire.time[fire.graph.heads[arc]] == later
        fire.counts[WORK] += len(arcs(fire.graph, vertex))
        for entry in range(np.uint64(first), np.uint64(weakened)):
            child = fire.weakened[entry]
            fire.parents[child] -= 1
            if fire.parents[child] == 0:
                _remember(fire, child)
                fire.time[child] = fire.never
                fire.burns[child] = fire.never
    fire.counts[WEAKENED] = weakened
    return fire.counts[CHANGED] <= most_changed


@inlined
def _spread(fire: Fire, most_burned: int, most_changed: int) -> bool:
    """Let the fire back into what was cut off and through opened walls, round by round."""
    burned, time = fire.counts[BURNED], fire.never
    fire.counts[QUEUED] = 0
    for position in range(fire.counts[CHANGED]):
        vertex = fire.changed[position]
        was_wall = fire.is_wall[vertex] ^ fire.is_flipped[vertex]
        burned -= not was_wall and fire.old_time[vertex] != fire.never
        if fire.time[vertex] == fire.never:
            earliest = np.uint32(fire.never - 1)
            for arc in arcs(fire.graph, vertex):
                earliest = min(earliest, fire.burns[fire.graph.heads[arc]])
            fire.time[vertex] = earliest + 1
            fire.counts[WORK] += len(arcs(fire.graph, vertex))
        if fire.time[vertex] != fire.never and not fire.is_wall[vertex]:
            burned += 1
            time = min(time, fire.time[vertex])
            _queue(fire, vertex)
    done, within = 0, True
    while done < fire.counts[QUEUED]:
        entry = fire.first_entry[np.uint64(time)]
        fire.first_entry[np.uint64(time)] = 0
        while entry:
            vertex, entry = fire.entry_vertex[entry], fire.next_entry[entry]
            done += 1
            if within and fire.time[vertex] == time:
                burned += _burn(fire, vertex, time)
                within = burned <= most_burned and fire.counts[CHANGED] <= most_changed
        time += 1
    return within


@inlined
def _burn(fire: Fire, vertex: int, time: int) -> int:
    """Pass the fire on to the neighbours. Returns how many burn that otherwise would not."""
    fire.burns[vertex] = time
    fire.counts[WORK] += len(arcs(fire.graph, vertex))
    new = 0
    for arc in arcs(fire.graph, vertex):
        other = fire.graph.heads[arc]
        if fire.time[other] > time + 1:
            _remember(fire, other)
            new += fire.time[other] == fire.never and not fire.is_wall[other]
            fire.time[other] = time + 1
            if not fire.is_wall[other]:
                _queue(fire, other)
    return new


@inlined
def _queue(fire: Fire, vertex: int) -> None:
    fire.counts[QUEUED] += 1
    entry = np.uint64(fire.counts[QUEUED])
    fire.entry_vertex[entry] = vertex
    fire.next_entry[entry] = fire.first_entry[fire.time[vertex]]
    fire.first_entry[fire.time[vertex]] = entry


@inlined
def _remember(fire: Fire, vertex: int) -> None:
    if not fire.is_changed[vertex]:
        fire.is_changed[vertex] = True
        fire.old_time[vertex] = fire.time[vertex]
        fire.changed[np.uint64(fire.counts[CHANGED])] = vertex
        fire.counts[CHANGED] += 1


@inlined
def _tally(fire: Fire, sign: int) -> None:
    for position in range(fire.counts[CHANGED]):
        vertex = fire.changed[position]
        fire.reached_in[fire.old_time[vertex]] -= sign
        fire.reached_in[fire.time[vertex]] += sign
        fire.due_in[fire.old_time[vertex]] -= sign * (
            fire.is_wall[vertex] ^ fire.is_flipped[vertex]
        )
        fire.due_in[fire.time[vertex]] += sign * fire.is_wall[vertex]


@inlined
def _forget(fire: Fire) -> None:
    for position in range(fire.counts[CHANGED]):
        fire.is_changed[fire.changed[position]] = False
        fire.is_flipped[fire.changed[position]] = False
    fire.counts[WORK] += 4 * fire.counts[CHANGED]
    fire.counts[FLIPS] = fire.counts[CHANGED] = fire.counts[WEAKENED] = 0


@inlined
def _enlist(fire: Fire, vertex: int) -> None:
    fire.slot[vertex] = fire.counts[WALLS]
    fire.walls[fire.slot[vertex]] = vertex
    fire.counts[WALLS] += 1


@inlined
def _delist(fire: Fire, vertex: int) -> None:
    fire.counts[WALLS] -= 1
    last = fire.walls[fire.counts[WALLS]]
    fire.walls[fire.slot[vertex]] = last
    fire.slot[last] = fire.slot[vertex]
