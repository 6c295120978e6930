"""Sampled futures of an outbreak.

A *future* is the arcs that would pass the fire on within some rounds, each with the rounds that it
takes. Its *nodes* are the vertices that it reaches, after a root that stands for all who burn now.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.support.compiled import (
    Adjacency,
    Array,
    arcs,
    below,
    inlined,
    kernel,
    record,
    records,
    scramble,
    uniform,
)
from ffp.support.structs import struct

DEEPEST = 10  # rounds
UNREACHED = 2**20
LINK_WORK, _NODE_WORK = 8, 12  # in arcs that are looked at


@struct
class Futures(NamedTuple):
    graph: Adjacency
    chance: Array  # of each arc in one round,
    passing: Array  # and in as many as can matter
    lasting: int
    worth: Array
    efficacy: float
    is_open: Array  # untouched
    closed_from: Array  # for the others, when a defence begins to work; 0 if it surely has
    first_node: Array  # of each future, which is its root
    nodes: Array
    links: Array  # the arcs of all futures
    node_of: Array  # of each vertex in the future in hand; 0 if it has none
    first_due: Array  # a linked list for each round, of the links that arrive then. Link 0 ends one
    order: Array  # of arrival
    scratch: Array  # for each node, the worth that it dominates
    random: Array
    counts: Any

    @classmethod
    def of(
        cls,
        graph: Any,
        chance: Array,
        lasting: int,
        worth: Array,
        room: int,
        most: int,
        deepest: int,
        efficacy: float,
    ) -> "Futures":
        """With `room` for so many links, for the `most` futures, and for the `deepest`."""
        fields = ("vertex", "first", "end", "time", "parent", "dominator", "place")
        return cls(
            graph=Adjacency.of(graph),
            chance=chance,
            passing=1 - (1 - chance) ** min(lasting, deepest),
            lasting=lasting,
            worth=worth,
            efficacy=efficacy,
            closed_from=np.zeros(graph.n, np.int32),
            is_open=np.zeros(graph.n, np.bool_),
            first_node=np.zeros(most + 1, np.int64),
            nodes=records(room + most + 1, *fields, kind=np.int32),
            links=records(room + 1, "head", "wait", "next", kind=np.int32),
            node_of=np.zeros(graph.n, np.int32),
            first_due=np.zeros(deepest + 1, np.int32),
            order=np.zeros(room + 2, np.int32),
            scratch=np.zeros(room + most + 1),
            random=np.zeros(1, np.uint64),
            counts=record(futures=0, nodes=0, links=0, work=0, depth=0, root=0, sources=0),
        )


@kernel
def sample(
    futures: Futures, ill: Array, left: Array, depth: int, most: int, most_work: int
) -> None:
    """In place of the last ones. `left` has the rounds for which each of the ill is infectious."""
    counts = futures.counts
    counts.futures, counts.nodes, counts.links, counts.work, counts.depth = 0, 0, 1, 0, depth
    while counts.futures < most and counts.work < most_work:
        root = counts.nodes
        fits = _sample_one(futures, ill, left)
        for node in range(root + 1, counts.nodes):
            futures.node_of[futures.nodes[node].vertex] = 0
        if not fits:
            return
        counts.futures += 1
        futures.first_node[counts.futures] = counts.nodes


@inlined
def _sample_one(futures: Futures, ill: Array, left: Array) -> bool:
    """False if there is no room for it."""
    counts, nodes, fits = futures.counts, futures.nodes, True
    root = counts.nodes
    counts.nodes += 1
    nodes[root].first, counts.root = counts.links, root
    fits = counts.links + counts.sources <= len(futures.links)
    for _ in range(counts.sources * fits):  # fires that start at random
        source = below(futures.random, len(futures.is_open))
        if not is_closed(futures, source, 1):
            _link(futures, source, 0, 1)
    for place in range(len(ill)):
        fits &= _pass_on(futures, ill[place], 0, left[place])
    nodes[root].end = counts.links
    for time in range(1, counts.depth + 1):
        link, futures.first_due[time] = futures.first_due[time], 0
        while link and fits:
            node = nodes[futures.links[link].head]
            link = futures.links[link].next
            if node.time == time:
                node.first = counts.links
                fits = _pass_on(futures, node.vertex, time, futures.lasting)
                node.end = counts.links
    return fits


@inlined
def _pass_on(futures: Futures, vertex: int, time: int, left: int) -> bool:
    counts, left = futures.counts, min(left, futures.counts.depth - time)
    if left == 0:
        return True
    if counts.links + len(arcs(futures.graph, vertex)) > len(futures.links):
        return False
    counts.work += len(arcs(futures.graph, vertex))
    for arc in arcs(futures.graph, vertex):
        luck = uniform(futures.random)
        if luck >= futures.passing[arc] or is_closed(futures, futures.graph.heads[arc], 0):
            continue
        wait, escaping = 1, 1 - futures.chance[arc]
        while wait <= left and luck >= 1 - escaping:
            wait += 1
            escaping *= 1 - futures.chance[arc]
        if wait <= left and not is_closed(futures, futures.graph.heads[arc], time + wait):
            _link(futures, futures.graph.heads[arc], time, wait)
    return True


@inlined
def is_closed(futures: Futures, vertex: int, time: int) -> bool:
    """In the future in hand, which has its own luck for each defence."""
    if futures.is_open[vertex] or time < futures.closed_from[vertex]:
        return False
    luck = scramble(np.uint64(futures.counts.root) << np.uint64(32) | np.uint64(vertex))
    return futures.closed_from[vertex] == 0 or luck < futures.efficacy * 2.0**64


@inlined
def _link(futures: Futures, vertex: int, time: int, wait: int) -> None:
    counts = futures.counts
    if futures.node_of[vertex] == 0:
        futures.node_of[vertex] = counts.nodes
        futures.nodes[counts.nodes].vertex = vertex
        futures.nodes[counts.nodes].time = UNREACHED
        counts.nodes += 1
        counts.work += _NODE_WORK
    link = futures.links[counts.links]
    link.head, link.wait = futures.node_of[vertex], wait
    if time + wait < futures.nodes[link.head].time:
        make_due(futures, counts.links, time + wait)
    counts.links += 1
    counts.work += LINK_WORK


@inlined
def make_due(futures: Futures, link: int, time: int) -> None:
    futures.nodes[futures.links[link].head].time = time
    futures.links[link].next, futures.first_due[time] = futures.first_due[time], link


@kernel
def direct_risks(futures: Futures, ill: Array, left: Array, slots: Array, escapes: Array) -> None:
    """For the threatened vertex in each slot: the chance that the ill miss it in each round."""
    for place in range(len(ill)):
        for arc in arcs(futures.graph, ill[place]):
            slot = slots[futures.graph.heads[arc]]
            for time in range(min(left[place], DEEPEST) * (slot >= 0)):
                escapes[slot, time] *= 1 - futures.chance[arc]


@kernel
def onward_worth(futures: Futures, vertices: Array, worth: Array) -> None:
    """What each would be expected to set on fire itself."""
    for place in range(len(vertices)):
        worth[place] = 0
        for arc in arcs(futures.graph, vertices[place]):
            other = futures.graph.heads[arc]
            worth[place] += futures.passing[arc] * futures.worth[other] * futures.is_open[other]
