"""Giving vertices firefighters by their deadlines. The sets that all get one form a matroid."""

from typing import NamedTuple

import numpy as np

from ffp.support.compiled import Array, inlined
from ffp.support.structs import struct


@struct
class Slots(NamedTuple):
    free: Array  # firefighters left in each round
    earlier: Array  # for a full round, one before it with only full rounds in between

    @classmethod
    def of(cls, rounds: int) -> "Slots":
        return cls(np.zeros(rounds + 1, np.int64), np.zeros(rounds + 1, np.int64))


@inlined
def open_slots(slots: Slots, available: Array, last_round: int) -> None:
    for round_ in range(1, last_round + 1):
        slots.free[round_] = available[round_] - available[round_ - 1]
        slots.earlier[round_] = round_ - 1


@inlined
def take_slot(slots: Slots, deadline: int) -> bool:
    """Take the latest firefighter who is in time, if there is one."""
    round_ = first = np.int64(deadline)
    while round_ and not slots.free[round_]:
        round_ = slots.earlier[round_]
    while first != round_:
        slots.earlier[first], first = round_, slots.earlier[first]
    slots.free[round_] -= round_ > 0
    return bool(round_ > 0)
