"""The rules of `greedy` in a game with time."""

from typing import NamedTuple

import numpy as np

from ffp.problem.budget import CrewSchedule
from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy, deal
from ffp.search.heap import Heap, pop, push
from ffp.search.timetable import Timetable, timetable_of
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel
from ffp.support.structs import struct


@struct
class _Play(NamedTuple):
    graph: Adjacency
    table: Timetable
    rank: Array  # the least is defended first, and a negative one never
    arrival: Array
    is_wall: Array
    burning: Heap  # by arrival
    threatened: Heap  # by rank; some may have burned since


def defend_by_rank(instance: Instance, order: Array) -> Strategy:
    """Each firefighter takes the first in `order` of the threatened that it is in time for."""
    n, crews, table = instance.n, CrewSchedule.of(instance), timetable_of(instance)
    rank = np.zeros(n, np.int64)
    rank[order] = np.arange(n)
    play = _Play(
        graph=Adjacency.of(instance.graph),
        table=table,
        rank=np.where(instance.defendable, rank, -1),
        arrival=np.full(n, table.horizon, np.int64),
        is_wall=np.zeros(n, np.bool_),
        burning=Heap.of(n),
        threatened=Heap.of(n),
    )
    walls = np.zeros(n, np.int64)
    count = _defend(play, np.array(instance.fires), crews.ready, crews.available, walls)
    return deal(walls[:count].tolist(), instance)


@kernel
def _defend(play: _Play, fires: Array, ready: Array, available: Array, walls: Array) -> int:
    for fire in fires:
        play.arrival[fire] = 0
        push(play.burning, fire, 0)
    count = 0
    for shift in range(len(ready)):
        while play.burning.size[0] and play.burning.keys[1] < max(1, ready[shift]):
            _pass_on(play, pop(play.burning))
        while play.threatened.size[0] and count < available[shift]:
            vertex = pop(play.threatened)
            if play.arrival[vertex] >= ready[shift]:
                play.is_wall[vertex] = True
                walls[count] = vertex
                count += 1
    return count


@inlined
def _pass_on(play: _Play, vertex: int) -> None:
    leaves = play.arrival[vertex] + play.table.delay * play.is_wall[vertex]
    for arc in arcs(play.graph, vertex):
        other, tick = play.graph.heads[arc], leaves + play.table.ticks[arc]
        if tick < play.arrival[other]:
            play.arrival[other] = tick
            push(play.burning, other, tick)
            if play.rank[other] >= 0 and not play.is_wall[other]:
                push(play.threatened, other, play.rank[other])


def first_contour(instance: Instance) -> Strategy:
    """Build the first contour of the unchecked fire that can be finished before the fire is there.

    The contour at time t is the vertices that burn at t or later, beside one that burns before.
    """
    arrival, crews, inward = instance.unchecked, CrewSchedule.of(instance), instance.graph.inward
    exposed = arrival.copy()  # when the first of its neighbours burns, if that is sooner
    has_any = inward.degrees > 0
    if has_any.any():
        earliest = np.minimum.reduceat(arrival[inward.indices], inward.indptr[:-1][has_any])
        exposed[has_any] = np.minimum(earliest, arrival[has_any])
    ticks = np.maximum(1, crews.ready)

    def on_contours(among: Array) -> Array:
        begun, ended = (np.searchsorted(np.sort(each[among]), ticks) for each in (exposed, arrival))
        return begun - ended

    burns = arrival < instance.clock.horizon
    fits = (on_contours(burns) <= crews.available) & (
        on_contours(burns & ~instance.defendable) == 0
    )
    if not fits.any():
        return []
    tick = ticks[fits.argmax()]
    return deal(np.flatnonzero(burns & (exposed < tick) & (tick <= arrival)), instance)
