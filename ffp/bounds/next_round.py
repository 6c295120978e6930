"""How many of the exposed vertices the walls of this round can keep from the next.

Each is shared equally among the walls that it still needs. No choice of c walls keeps more
vertices than the c heaviest weigh.
"""

from typing import NamedTuple

import numpy as np

from ffp.bounds.heaviest import admit, total
from ffp.bounds.position import WHOLE, SearchPosition, credit, exposed, predecessors, threatened
from ffp.support.compiled import Array, inlined
from ffp.support.structs import struct


@struct
class WallWeights(NamedTuple):
    shares: Array  # WHOLE / k, rounded up
    weight: Array
    top: Array  # the heaviest walls, with the lightest of them first

    @classmethod
    def of(cls, n: int) -> "WallWeights":
        shares = -(-WHOLE // np.arange(n + 1).clip(1))
        return cls(shares, np.zeros(n, np.int64), np.zeros(n, np.int64))


@inlined
def can_be_kept(position: SearchPosition, vertex: int, walls: int) -> bool:
    need = position.need[vertex]
    return (need > 0) & (need <= walls) & (position.reached_by[vertex] > position.counts.now + 1)


@inlined
def most_kept(position: SearchPosition, wall_weights: WallWeights) -> int:
    """A bound on the exposed vertices that further walls of this round keep."""
    weight = wall_weights.weight
    walls = min(credit(position, position.counts.now), len(threatened(position)))
    if walls == 0:
        return 0
    for vertex in threatened(position):
        weight[vertex] = 0
    for vertex in exposed(position):
        if can_be_kept(position, vertex, walls):
            share = wall_weights.shares[position.need[vertex]]
            for wall in predecessors(position, vertex):
                weight[wall] += share
    top = wall_weights.top[:walls]
    top[:] = 0
    for vertex in threatened(position):
        admit(top, 0 if position.is_wall[vertex] else weight[vertex])
    return total(top) // WHOLE
