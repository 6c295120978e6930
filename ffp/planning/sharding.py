"""`--shard` and `--half`: parts of an experiment that are the same on every machine."""

import heapq
import re
from dataclasses import dataclass

from ffp.errors import InputError, quoted
from ffp.problem.instance import Instance

HALVES = ("tune", "test")
_MOST_SHARDS = 1_000_000


@dataclass(frozen=True)
class Shard:
    number: int  # from 1
    count: int

    @classmethod
    def parse(cls, text: object) -> "Shard":
        found = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", str(text))
        if not found or not 1 <= int(found[1]) <= int(found[2]) <= _MOST_SHARDS:
            raise InputError(f"a shard is I/N, with I from 1 to N, as in 2/8; not {quoted(text)}")
        return cls(int(found[1]), int(found[2]))

    def takes(self, costs: list[float]) -> list[bool]:
        """Each cost in turn goes to the shard with the least so far. Give the largest first."""
        loads = [(0.0, number) for number in range(1, min(self.count, len(costs)) + 1)]
        taken = []
        for cost in costs:
            load, number = loads[0]
            heapq.heapreplace(loads, (load + cost, number))
            taken.append(number == self.number)
        return taken


def half_of(instance: Instance) -> str:
    """By the graph and its fires alone, so that no other instance, name or rule can move it."""
    fingerprint = Instance(instance.graph, instance.fires).fingerprint
    return HALVES[int(fingerprint, 16) % 2]
