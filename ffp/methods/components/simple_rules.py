"""The rules of `greedy` and `ring`, in any game whose fire is certain."""

import numpy as np

from ffp.problem.budget import CrewSchedule
from ffp.problem.instance import Instance
from ffp.problem.spread import Spread, advance, begin, defend
from ffp.problem.strategy import Strategy, deal
from ffp.support.compiled import Array, arcs, kernel
from ffp.support.heap import Heap, clear, pop, push


def defend_by_rank(instance: Instance, order: Array) -> Strategy:
    """Each firefighter takes the first in `order` of the threatened that it is in time for."""
    crews, spread, rank = CrewSchedule.of(instance), Spread.of(instance), np.full(instance.n, -1)
    order = order[instance.defendable[order]]
    rank[order] = np.arange(len(order))
    fires, threatened = np.array(instance.fires), Heap.of(instance.n)
    _defend(spread, fires, rank, threatened, crews.ready, crews.available)
    return deal(spread.walls[: spread.counts.walls].tolist(), instance)


@kernel
def _defend(
    spread: Spread, fires: Array, rank: Array, threatened: Heap, ready: Array, available: Array
) -> None:
    """A vertex loses its rank once it is among the `threatened`, where it may then burn."""
    begin(spread, fires, np.uint64(0))
    for crew in range(len(ready)):
        first = spread.counts.burned
        advance(spread, ready[crew])
        if len(spread.queue):  # all times are 1, so those that were threatened have burned
            clear(threatened)
        for vertex in spread.burned[first : spread.counts.burned]:
            for arc in arcs(spread.graph, vertex):
                other = spread.graph.heads[arc]
                if rank[other] >= 0 and ready[crew] <= spread.arrival[other] < spread.horizon:
                    push(threatened, other, rank[other])
                    rank[other] = -1
        while threatened.size[0] and spread.counts.walls < available[crew]:
            defend(spread, pop(threatened), ready[crew])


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
