"""A queue of vertices for kernels, least key first: a binary heap."""

from typing import Any, NamedTuple

import numpy as np

from ffp.support.compiled import Array, inlined
from ffp.support.structs import struct


@struct
class Heap(NamedTuple):
    """Places count from 1, and the children of p are at 2p and 2p + 1."""

    keys: Array
    vertices: Array
    place: Array  # of each vertex; 0 if it is not in the heap
    size: Array  # one cell

    @classmethod
    def of(cls, n: int) -> "Heap":
        return cls(
            keys=np.zeros(n + 1, np.int64),
            vertices=np.zeros(n + 1, np.uint32),
            place=np.zeros(n, np.uint32),
            size=np.zeros(1, np.int64),
        )


@inlined
def push(heap: Heap, vertex: int, key: int) -> None:
    """Add the vertex, or lower its key."""
    place: Any = np.int64(heap.place[vertex])
    if place == 0:
        heap.size[0] += 1
        place = heap.size[0]
    while place > 1 and heap.keys[np.uint64(place >> 1)] > key:
        _put(heap, place, heap.vertices[np.uint64(place >> 1)], heap.keys[np.uint64(place >> 1)])
        place >>= 1
    _put(heap, place, vertex, key)


@inlined
def pop(heap: Heap) -> int:
    first, size = heap.vertices[1], heap.size[0] - 1
    last, key = heap.vertices[np.uint64(size + 1)], heap.keys[np.uint64(size + 1)]
    place = 1
    while 2 * place <= size:
        child = 2 * place
        child += heap.keys[np.uint64(child + 1)] < heap.keys[np.uint64(child)]
        if heap.keys[np.uint64(child)] >= key:
            break
        _put(heap, place, heap.vertices[np.uint64(child)], heap.keys[np.uint64(child)])
        place = child
    _put(heap, place, last, key)
    heap.place[first], heap.size[0] = 0, size
    return first


@inlined
def clear(heap: Heap) -> None:
    for vertex in heap.vertices[1 : heap.size[0] + 1]:
        heap.place[vertex] = 0
    heap.size[0] = 0


@inlined
def _put(heap: Heap, place: int, vertex: int, key: int) -> None:
    heap.keys[np.uint64(place)] = key
    heap.vertices[np.uint64(place)] = vertex
    heap.place[vertex] = place
