"""Algorithm 2: the randomised greedy construction.

Construction number i draws from a generator seeded by the run's seed and i. So it does not matter
which core builds it, and it need not be stored: it can be built again from its number.
"""

import math
from typing import NamedTuple

import numpy as np

from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy
from ffp.support.compiled import Adjacency, Array, arcs, below, inlined, kernel, scramble
from ffp.support.structs import struct


@struct
class Construction(NamedTuple):
    """An instance, the construction's settings, and room to build one solution at a time."""

    graph: Adjacency
    fires: Array
    firefighters: int
    alpha: float
    seed: np.uint64
    random: Array
    touched: Array  # burned, threatened or defended
    queue: Array  # the burned vertices in order, then the threatened
    defended: Array
    defended_in: Array  # the round of each of `defended`

    @classmethod
    def of(cls, instance: Instance, alpha: float, seed: int) -> "Construction":
        n = instance.n
        return cls(
            Adjacency.of(instance.graph),
            np.array(instance.fires, dtype=np.uint32),
            min(instance.firefighters, n),
            float(alpha),
            np.random.SeedSequence(seed).generate_state(1, np.uint64)[0],
            random=np.zeros(1, np.uint64),
            touched=np.zeros(n, np.bool_),
            queue=np.zeros(n + 1, np.uint32),
            defended=np.zeros(n, np.uint32),
            defended_in=np.zeros(n, np.uint32),
        )


def strategy_number(construction: Construction, number: int) -> Strategy:
    _, count = construct(construction, number)
    rounds = np.flatnonzero(np.diff(construction.defended_in[:count])) + 1
    return [group.tolist() for group in np.split(construction.defended[:count], rounds)]


@kernel
def construct(construction: Construction, number: int) -> tuple[int, int]:
    """Build a solution into `construction.defended`. Returns (saved, number defended)."""
    construction.random[0] = scramble(construction.seed + np.uint64(number))
    construction.touched[:] = False
    burned, defended, spread, time = 0, 0, 0, 0
    for fire in construction.fires:
        construction.touched[fire] = True
        construction.queue[burned] = fire
        burned += 1
    while True:
        threatened = _threaten(construction, spread, burned)
        if threatened == 0:
            return len(construction.touched) - burned, defended
        spread, time = burned, time + 1
        # The restricted list is the first α of the untouched vertices, threatened ones first and
        # each kind in random order. Drawing from it is drawing a kind, then any vertex of it.
        listed = max(
            1,
            math.ceil(construction.alpha * (len(construction.touched) - burned - defended) - 1e-9),
        )
        for draw in range(min(construction.firefighters, listed)):
            if below(construction.random, listed - draw) < threatened:
                position = burned + below(construction.random, threatened)
                vertex = construction.queue[position]
                threatened -= 1
                construction.queue[position] = construction.queue[burned + threatened]
            else:
                vertex = _unthreatened(construction)
            construction.touched[vertex] = True
            construction.defended[defended] = vertex
            construction.defended_in[defended] = time
            defended += 1
        burned += threatened


@inlined
def _threaten(construction: Construction, first: int, burned: int) -> int:
    """Queue the untouched neighbours of the newly burned vertices, and count them."""
    end = np.uint64(burned)
    for position in range(first, burned):
        for arc in arcs(construction.graph, construction.queue[position]):
            other = construction.graph.heads[arc]
            construction.queue[end] = other
            end += np.uint64(not construction.touched[other])
            construction.touched[other] = True
    return int(np.int64(end)) - burned


@inlined
def _unthreatened(construction: Construction) -> np.uint32:
    while True:
        vertex = np.uint32(below(construction.random, len(construction.touched)))
        if not construction.touched[vertex]:
            return vertex
