"""A minimum vertex cut between the lost vertices and a target, kept up as more are lost.

The flow is a set of paths from the lost vertices to the target that share no defendable vertex.
Once no path can be added, all that the search for one reaches is lost too, and the neighbours of
the lost vertices are a minimum cut. The idea is FlowCutter's (Hamann and Strasser).
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel, record
from ffp.support.structs import struct

OPEN, UNDEFENDABLE, TARGET, LOST = range(4)  # the values of `Flow.side`
NOBODY: Any = np.uint32(2**32 - 1)
_DETOUR = 5  # a vertex that one search has passed seems this much farther to the next


@struct
class Flow(NamedTuple):
    graph: Adjacency
    inward: Adjacency
    side: Array
    lost: Array  # the lost vertices in order, and after them those of the search under way
    before: Array  # of a defendable vertex: the one before it on its path
    carried: Array  # of an inward arc of an undefendable vertex: the paths along it
    to_go: Array  # the distance to the target, with the detours
    is_seen: Array
    parent: Array  # from where the search came to a vertex,
    via: Array  # and the vertex whose path it takes over in doing so
    first: Array  # the search's queue, with a linked list for each value of `to_go`
    following: Array
    steps: Array  # the calls of `_reroute` that a trial has to take back
    counts: Any

    @classmethod
    def of(cls, graph: Adjacency, inward: Adjacency, side: Array, to_go: Array) -> "Flow":
        """On the first `len(side)` vertices. Any with an arc that leaves them must be a target."""
        size = len(side)
        lost, parent, via, following = np.zeros((4, size), np.uint32)
        before, first = np.full(size, NOBODY), np.full(size + 1, NOBODY)
        carried = np.zeros(inward.start[size] * (side == UNDEFENDABLE).any(), np.int32)
        return cls(
            *(graph, inward, side, lost, before, carried, to_go, np.zeros(size, np.bool_)),
            *(parent, via, first, following, np.zeros((2 * size, 3), np.uint32)),
            record(lost=0, steps=0, work=0),
        )


@inlined
def lose(flow: Flow, vertex: int) -> None:
    """The flow is a maximum again once `add_path` from this vertex has failed."""
    flow.side[vertex], flow.is_seen[vertex] = LOST, True
    flow.lost[flow.counts.lost] = vertex
    flow.counts.lost += 1


@kernel
def add_path(flow: Flow, source: int, is_trial: bool) -> bool:
    """Search towards the target, nearest first. If it fails, all that it reached is lost."""
    counts = flow.counts
    vertex: Any = np.uint32(source)
    end, top, waiting, nearest = NOBODY, counts.lost, 0, len(flow.side)
    while True:
        known = top
        top = _expand(flow, vertex, top)
        for other in flow.lost[known:top]:
            end = other if flow.side[other] == TARGET else end
            key = flow.to_go[other]
            flow.following[other], flow.first[key] = flow.first[key], other
            waiting, nearest = waiting + 1, min(nearest, key)
        if end != NOBODY or not waiting:
            break
        while flow.first[np.uint64(nearest)] == NOBODY:
            nearest += 1
        vertex, waiting = flow.first[np.uint64(nearest)], waiting - 1
        flow.first[np.uint64(nearest)] = flow.following[vertex]
        flow.to_go[vertex] = min(nearest + _DETOUR, len(flow.side))
    if end == NOBODY and not is_trial:
        for other in flow.lost[counts.lost : top]:
            lose(flow, other)
        return False
    for other in flow.lost[counts.lost : top]:
        flow.is_seen[other], flow.first[flow.to_go[other]] = False, NOBODY
    if end != NOBODY:
        _augment(flow, source, end, is_trial)
    return end != NOBODY


@inlined
def added_paths(flow: Flow, vertex: int, enough: float) -> int:
    """How many paths would be added if this vertex were lost. The flow stays as it is."""
    counts, paths = flow.counts, 0
    flow.is_seen[vertex] = True
    while paths < enough and counts.steps <= len(flow.side) and add_path(flow, vertex, True):
        paths += 1
    flow.is_seen[vertex] = False
    while counts.steps:
        counts.steps -= 1
        step = flow.steps[counts.steps]
        _reroute(flow, step[0], step[2], step[1])
    return paths


@inlined
def _expand(flow: Flow, vertex: int, top: int) -> int:
    """To take a neighbour that is on a path, the search must go on from the vertex before it."""
    if flow.side[vertex] == UNDEFENDABLE:
        for arc in arcs(flow.inward, vertex):
            if flow.carried[arc]:
                top = _reach(flow, flow.inward.heads[arc], vertex, vertex, top)
    elif flow.before[vertex] != NOBODY:
        top = _reach(flow, flow.before[vertex], vertex, vertex, top)
    for arc in arcs(flow.graph, vertex):
        other = flow.graph.heads[arc]
        onward = other if flow.before[other] == NOBODY else flow.before[other]
        top = _reach(flow, onward, vertex, other, top)
    flow.counts.work += 8 + len(arcs(flow.graph, vertex))
    return top


@inlined
def _reach(flow: Flow, vertex: int, parent: int, via: int, top: int) -> int:
    if flow.is_seen[vertex]:
        return top
    flow.is_seen[vertex], flow.parent[vertex], flow.via[vertex] = True, parent, via
    flow.lost[np.uint64(top)] = vertex
    return top + 1


@inlined
def _augment(flow: Flow, source: int, vertex: int, is_trial: bool) -> None:
    while vertex != source:
        parent, via = flow.parent[vertex], flow.via[vertex]
        old, new = NOBODY if via == vertex else vertex, NOBODY if via == parent else parent
        _reroute(flow, via, old, new)
        if is_trial:
            step = flow.steps[flow.counts.steps]
            step[0], step[1], step[2] = via, old, new
            flow.counts.steps += 1
        vertex = parent


@inlined
def _reroute(flow: Flow, vertex: int, old: int, new: int) -> None:
    """A path comes to the vertex from `new`, and no longer from `old`. Either may be nobody."""
    if flow.side[vertex] != UNDEFENDABLE:
        flow.before[vertex] = new
        return
    for arc in arcs(flow.inward, vertex):
        tail = flow.inward.heads[arc]
        flow.carried[arc] += np.int32(tail == new) - np.int32(tail == old)
