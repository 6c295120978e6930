"""How much each vertex would cut off in sampled futures.

A node *dominates* another if every way from the root to that one leads through it.
"""

from typing import NamedTuple

from ffp.methods.policy.futures import UNREACHED, Futures, is_closed, make_due
from ffp.support.compiled import Array, inlined, kernel
from ffp.support.structs import struct


@struct
class Sums(NamedTuple):
    """For each vertex, over the futures that reach it. Each counts less the later it does."""

    discount: Array  # by round
    cut_off: Array
    reached: Array
    reached_onward: Array  # through another who does not burn yet


@kernel
def add_up(futures: Futures, sums: Sums, is_first: bool) -> None:
    """At first of all futures. Later only those are done again that reach a vertex now defended."""
    for future in range(futures.counts.futures):
        root, end = futures.first_node[future], futures.first_node[future + 1]
        futures.counts.root = root
        if not is_first:
            if not _reaches_a_defence(futures, root, end):
                continue
            _count(futures, sums, root, end, -1)
        _dominate(futures, root, _play(futures, root, end))
        _count(futures, sums, root, end, 1)


@inlined
def _reaches_a_defence(futures: Futures, root: int, end: int) -> bool:
    for index in range(root + 1, end):
        node = futures.nodes[index]
        if not futures.is_open[node.vertex] and node.time != UNREACHED:
            return True
    return False


@inlined
def _count(futures: Futures, sums: Sums, root: int, end: int, sign: int) -> None:
    for index in range(root + 1, end):
        node = futures.nodes[index]
        if node.time != UNREACHED:
            weight = sign * sums.discount[node.time]
            sums.cut_off[node.vertex] += weight * futures.scratch[index]
            sums.reached[node.vertex] += weight
            sums.reached_onward[node.vertex] += weight * (node.parent != root)


@inlined
def _play(futures: Futures, root: int, end: int) -> int:
    """Finds each node's time and parent. Returns how many are reached, with the root."""
    nodes = futures.nodes
    for index in range(root + 1, end):
        nodes[index].time = UNREACHED
    nodes[root].time = nodes[root].place = 0
    futures.order[0], size = root, 1
    _follow_links(futures, root)
    for time in range(1, futures.counts.depth + 1):
        link, futures.first_due[time] = futures.first_due[time], 0
        while link:
            index = futures.links[link].head
            link = futures.links[link].next
            if nodes[index].time == time:
                nodes[index].place, futures.order[size] = size, index
                size += 1
                _follow_links(futures, index)
    return size


@inlined
def _follow_links(futures: Futures, index: int) -> None:
    node = futures.nodes[index]
    for link in range(node.first, node.end):
        head, time = futures.nodes[futures.links[link].head], node.time + futures.links[link].wait
        is_sooner = time < head.time and time <= futures.counts.depth
        if is_sooner and not is_closed(futures, head.vertex, time):
            head.parent = head.dominator = index
            make_due(futures, link, time)


@inlined
def _dominate(futures: Futures, root: int, size: int) -> None:
    """One pass of Cooper, Harvey and Kennedy's algorithm, which is nearly always enough."""
    nodes = futures.nodes
    for index in futures.order[:size]:
        futures.scratch[index] = 0
        for link in range(nodes[index].first, nodes[index].end):
            head, time = (
                nodes[futures.links[link].head],
                nodes[index].time + futures.links[link].wait,
            )
            if head.time != UNREACHED and head.parent != index and time <= futures.counts.depth:
                head.dominator = _common_dominator(nodes, head.dominator, index)
    for place in range(size - 1, 0, -1):
        index = futures.order[place]
        futures.scratch[index] += futures.worth[nodes[index].vertex]
        futures.scratch[nodes[index].dominator] += futures.scratch[index]


@inlined
def _common_dominator(nodes: Array, one: int, other: int) -> int:
    while one != other:
        if nodes[one].place > nodes[other].place:
            one = nodes[one].dominator
        else:
            other = nodes[other].dominator
    return one
