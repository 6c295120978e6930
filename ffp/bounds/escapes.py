"""Paths by which the fire would reach what must not burn, and which share no defendable vertex.

Each needs a wall of its own, built before the fire would have passed its last defendable vertex.
A vertex must not burn if it is protected, or if the fire cannot reach it by the last round allowed.
"""

from typing import NamedTuple

import numpy as np

from ffp.bounds.deadlines import Goals
from ffp.bounds.position import NEVER, SearchPosition, credit, successors, threatened
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, inlined, kernel
from ffp.support.structs import struct

_USED = NEVER + 1


@struct
class Escapes(NamedTuple):
    most: int  # paths to protected vertices that there can be
    seen: Array
    step: Array  # rounds after `now`; NEVER outside a call
    path: Array
    cursor: Array  # for each vertex of `path`, the next arc to try

    @classmethod
    def of(cls, instance: Instance) -> "Escapes":
        n, protect = instance.n, list(instance.rules.protect)
        ways = np.where(instance.defendable[protect], 1, instance.graph.inward.degrees[protect])
        cells = [np.zeros(n + 1, np.uint32) for _ in range(3)]
        return cls(int(ways.sum()), cells[0], np.full(n, NEVER, np.uint32), *cells[1:])


@kernel
def too_many_escapes(
    position: SearchPosition, goals: Goals, escapes: Escapes, last_round: int
) -> bool:
    """With `last_round` below n, nothing may burn after it."""
    now = position.counts.now
    size = _survey(position, escapes, last_round)
    paths, too_many = 0, False
    for vertex in escapes.seen[:size]:
        step = np.int64(escapes.step[vertex])
        if step < NEVER and (goals.is_protected[vertex] or now + step > last_round):
            shared = step > 0 and not goals.defendable[vertex]
            while _trace(position, escapes, vertex, int(step)):
                paths += 1
                if not shared:
                    break
            if paths > credit(position, now + step):
                too_many = True
                break
    for vertex in escapes.seen[:size]:
        escapes.step[vertex] = NEVER
    return too_many


@inlined
def _survey(position: SearchPosition, escapes: Escapes, last_round: int) -> int:
    """Breadth first, as far as more paths might end than walls can be built."""
    now, size, done = position.counts.now, 0, 0
    counts_rounds = last_round < len(escapes.step)
    for vertex in threatened(position):
        if not position.is_wall[vertex]:
            escapes.seen[size], escapes.step[vertex] = vertex, 0
            size += 1
    while done < size:
        vertex = escapes.seen[done]
        step = np.int64(escapes.step[vertex])
        if now + step > last_round or not (
            counts_rounds or credit(position, now + step) < escapes.most
        ):
            break
        done += 1
        for other in successors(position, vertex):
            if escapes.step[other] == NEVER and position.reached_by[other] > now:
                escapes.seen[size], escapes.step[other] = other, step + 1
                size += 1
    return size


@inlined
def _trace(position: SearchPosition, escapes: Escapes, end: int, steps: int) -> bool:
    """Walk back to a threatened vertex, a step at a time. No vertex on the way is tried again."""
    inward, length = position.inward, 1
    escapes.path[0], escapes.cursor[0], escapes.step[end] = end, inward.start[end], _USED
    while 0 < length <= steps:
        vertex, arc = escapes.path[length - 1], escapes.cursor[length - 1]
        if arc == inward.start[vertex + 1]:
            length -= 1
            continue
        escapes.cursor[length - 1] += 1
        other = inward.heads[arc]
        if escapes.step[other] == steps - length:
            escapes.step[other] = _USED
            escapes.path[length], escapes.cursor[length] = other, inward.start[other]
            length += 1
    return length > 0
