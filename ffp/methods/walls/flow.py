"""The cheapest way to pay for each vertex that burns and each that is a wall: a minimum cut."""

import numpy as np

from ffp.methods.walls.fire import WORK, Fire, ignite
from ffp.problem.instance import Instance
from ffp.support.compiled import Array

NEVER, SURE = 1e6, 1e4  # the price of what is no wall, and the cost of what must not burn
_GRAIN, _ARC_WORK = 64, 50  # steps in a cost of 1


def cheapest_walls(instance: Instance, fire: Fire, prices: Array, costs: Array) -> Array:
    """`fire` is used as scratch.

    What burns flows back to the fire: into n + v at v's cost, and from there to v at its price.
    The network leaves out what burns in any case, and what lies behind a sure vertex.
    """
    from ortools.graph.python.max_flow import SimpleMaxFlow

    n, prices = instance.n, np.where(instance.defendable, np.minimum(prices, NEVER), NEVER)
    ignite(fire, np.flatnonzero(prices < NEVER).astype(np.uint32))
    is_open, rim = fire.burns == fire.never, np.flatnonzero(fire.is_wall)
    own, (tails, heads) = (
        np.flatnonzero(is_open),
        instance.graph.arcs_from(np.flatnonzero(is_open & (costs < SURE))),
    )
    tails, heads = tails[is_open[heads]], heads[is_open[heads]]
    source, sink, flow = 2 * n, 2 * n + 1, SimpleMaxFlow()
    flow.add_arc_with_capacity(source, sink, 0)
    for starts, ends, capacities in (
        (np.full(len(own), source), n + own, costs[own]),
        (n + own, own, prices[own]),
        (heads, n + tails, np.full(len(heads), NEVER * SURE)),
        (rim, np.full(len(rim), sink), prices[rim] + 1),
    ):
        flow.add_arcs_with_capacity(starts, ends, (_GRAIN * capacities).astype(np.int64))
    flow.solve(source, sink)
    near = np.zeros(2 * n + 2, np.bool_)
    near[flow.get_sink_side_min_cut()] = True
    fire.counts[WORK] += _ARC_WORK * flow.num_arcs()
    return np.flatnonzero(near[:n] & ~near[n:source] & instance.defendable).astype(np.uint32)
