"""How many vertices a strategy must save, to be worth so much and meet the goals.

Beside its walls, a strategy saves vertices that the fire is not known to reach, and others that
it defends in time. Those sets form a matroid, so the greedy choice is the best of every size.
"""

from typing import NamedTuple

import numpy as np

from ffp.bounds.position import AHEAD, NEVER, SearchPosition
from ffp.bounds.slots import Slots, open_slots, take_slot
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, kernel
from ffp.support.structs import struct


@struct
class Goals(NamedTuple):
    """An instance's values, protected vertices and `save`, for kernels."""

    order: Array  # the protected vertices, then the others by falling weight
    weight: Array
    defendable: Array
    is_protected: Array
    save: int
    slots: Slots

    @classmethod
    def of(cls, instance: Instance) -> "Goals":
        is_protected = instance.flags(instance.rules.protect)
        return cls(
            np.lexsort((-instance.weights, ~is_protected)).astype(np.uint32),
            instance.weights.copy(),
            instance.defendable.copy(),
            is_protected,
            instance.rules.save or 0,
            Slots.of(instance.n + AHEAD + 1),
        )


@kernel
def fewest_to_save(position: SearchPosition, goals: Goals, worth: int) -> int:
    """-1 if no number will do. Once the fire has stopped, any other answer can be had."""
    slots, count, total = goals.slots, position.counts.walls, 0
    open_slots(slots, position.available, position.counts.now + AHEAD)
    for wall in position.walls[:count]:
        total += goals.weight[wall]
        if not take_slot(slots, position.reached_by[wall]):
            return -1
    position.counts.work += len(goals.order)
    for vertex in goals.order:
        if total >= worth and count >= goals.save and not goals.is_protected[vertex]:
            break
        if position.is_wall[vertex]:
            continue
        deadline = position.reached_by[vertex]
        if deadline == NEVER or (goals.defendable[vertex] and take_slot(slots, deadline)):
            count, total = count + 1, total + goals.weight[vertex]
        elif goals.is_protected[vertex]:
            return -1
    return count if total >= worth and count >= goals.save else -1
