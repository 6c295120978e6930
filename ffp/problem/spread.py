"""The compiled way to play a scenario forward, for the simple rules, the evaluator and trials.

It is Dijkstra's method, stopped whenever firefighters are ready. With chance, an arc's time is
drawn when the fire gets to it, so a small outbreak costs little in a large graph.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.problem.clock import MOST_TICKS
from ffp.problem.instance import Instance
from ffp.problem.luck import EFFICACY_SALT, keys_of, lasting, rates_of
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel, record, scramble
from ffp.support.heap import Heap, clear, pop, push
from ffp.support.structs import struct


@struct
class Luck(NamedTuple):
    """The arrays are empty where the fire is certain."""

    keys: Array
    rates: Array
    escapes: Array  # for each arc, a little less than the chance that the fire never passes
    lasting: int
    efficacy: float

    @classmethod
    def of(cls, instance: Instance) -> "Luck":
        rounds = lasting(instance)
        if instance.rules.chance is None:
            return cls(np.zeros(0, np.uint64), np.zeros(0), np.zeros(0), rounds, 1.0)
        rates = rates_of(instance)
        escapes = np.exp(-rounds * rates) * (1 - 1e-9)
        return cls(keys_of(instance.graph), rates, escapes, rounds, instance.rules.efficacy or 1.0)


@struct
class Spread(NamedTuple):
    """The arrays are used again for each play."""

    graph: Adjacency
    ticks: Array  # of each arc; empty if all are 1, or are drawn
    luck: Luck
    horizon: int
    delay: int
    walls_burn: bool
    arrival: Array  # the soonest that is known so far
    is_wall: Array
    walls: Array
    burned: Array  # in order of arrival
    heap: Heap  # those that the fire is on its way to
    queue: Array  # in its place where all times are 1, as that is quicker; otherwise empty
    counts: Any

    @classmethod
    def of(cls, instance: Instance) -> "Spread":
        n, clock, luck = instance.n, instance.clock, Luck.of(instance)
        horizon = MOST_TICKS if len(luck.keys) else clock.horizon
        return cls(
            graph=Adjacency.of(instance.graph),
            ticks=np.array([] if clock.is_plain else clock.ticks, np.int64),
            luck=luck,
            horizon=horizon,
            delay=clock.delay,
            walls_burn=bool(instance.rules.delay),
            arrival=np.full(n, horizon, np.int64),
            is_wall=np.zeros(n, np.bool_),
            walls=np.zeros(n, np.uint32),
            burned=np.zeros(n, np.uint32),
            heap=Heap.of(n),
            queue=np.zeros(n * (clock.is_plain and not len(luck.keys)), np.uint32),
            counts=record(key=np.uint64(0), walls=0, burned=0, taken=0, queued=0, work=0),
        )


@inlined
def begin(spread: Spread, fires: Array, key: Any) -> None:
    """`key` is the trial's."""
    counts = spread.counts
    for vertex in spread.burned[: counts.burned]:
        spread.arrival[vertex] = spread.horizon
    for vertex in spread.heap.vertices[1 : spread.heap.size[0] + 1]:
        spread.arrival[vertex] = spread.horizon
    for vertex in spread.queue[counts.taken : counts.queued]:
        spread.arrival[vertex] = spread.horizon
    for vertex in spread.walls[: counts.walls]:
        spread.arrival[vertex], spread.is_wall[vertex] = spread.horizon, False
    clear(spread.heap)
    counts.key = key
    counts.walls = counts.burned = counts.taken = counts.queued = 0
    for vertex in fires:
        _reach(spread, vertex, 0)


@inlined
def defend(spread: Spread, vertex: int, ready: int) -> bool:
    """After `advance` to `ready`. False if it is late, made already, or does not work."""
    if spread.arrival[vertex] < ready or spread.is_wall[vertex]:
        return False
    if spread.luck.efficacy < 1:
        own = scramble(spread.luck.keys[vertex] ^ spread.counts.key)
        if _uniform(own ^ np.uint64(EFFICACY_SALT)) >= spread.luck.efficacy:
            return False
    spread.is_wall[vertex], spread.walls[spread.counts.walls] = True, vertex
    spread.counts.walls += 1
    return True


@kernel
def advance(spread: Spread, until: int) -> None:
    """Burn all that the fire reaches before this tick."""
    while True:
        vertex = _next_before(spread, max(1, until))
        if vertex < 0:
            return
        if spread.is_wall[vertex] and not spread.walls_burn:
            continue
        spread.burned[spread.counts.burned] = vertex
        spread.counts.burned += 1
        spread.counts.work += len(arcs(spread.graph, vertex))
        leaves = spread.arrival[vertex] + spread.delay * spread.is_wall[vertex]
        if len(spread.luck.keys):
            _pass_on_by_chance(spread, vertex, leaves)
            continue
        for arc in arcs(spread.graph, vertex):
            ticks = spread.ticks[arc] if len(spread.ticks) else 1
            _reach(spread, spread.graph.heads[arc], leaves + ticks)


@inlined
def _next_before(spread: Spread, tick: int) -> Any:
    """Takes the next vertex that the fire reaches, or gives -1."""
    counts = spread.counts
    if counts.taken < counts.queued and spread.arrival[spread.queue[counts.taken]] < tick:
        counts.taken += 1
        return np.int64(spread.queue[counts.taken - 1])
    return np.int64(pop(spread.heap)) if spread.heap.size[0] and spread.heap.keys[1] < tick else -1


@inlined
def _pass_on_by_chance(spread: Spread, vertex: int, leaves: int) -> None:
    """With the luck that `luck.py` gives the referee."""
    luck = spread.luck
    own = scramble(luck.keys[vertex] ^ spread.counts.key)
    for arc in arcs(spread.graph, vertex):
        other = spread.graph.heads[arc]
        if spread.arrival[other] <= leaves + 1:
            continue
        uniform = _uniform(own + luck.keys[other])
        if uniform > luck.escapes[arc] and luck.rates[arc] > 0:
            wait = max(1.0, np.ceil(-np.log(uniform) / luck.rates[arc]))
            if wait <= luck.lasting:
                _reach(spread, other, leaves + int(wait))


@inlined
def _uniform(bits: Any) -> float:
    return float((np.int64(scramble(bits) >> np.uint64(12)) + 0.5) / 2.0**52)


@inlined
def _reach(spread: Spread, vertex: int, tick: int) -> None:
    if tick < spread.arrival[vertex]:
        spread.arrival[vertex] = tick
        if len(spread.queue):
            spread.queue[spread.counts.queued] = vertex
            spread.counts.queued += 1
        else:
            push(spread.heap, vertex, tick)
