"""The elite: good sets of walls that burn different regions, from which later restarts begin."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ffp.search.tuning import ELITE
from ffp.support.compiled import Array


@dataclass(frozen=True, eq=False)
class EliteSolution:
    merit: int  # where the goals are not met, less than any solution's
    walls: Array
    burned: Array  # one bit for each vertex, up to the last that burns
    size: int  # how many burn,
    lost: float  # and their worth
    is_cut: bool  # a cut competes with cuts only, as it would lose to its own polished form
    tries: Counter[str] = field(default_factory=Counter)  # restarts from this shape, by kind

    def distance(self, other: "EliteSolution") -> int:
        shared = min(len(self.burned), len(other.burned))
        both = np.bitwise_count(self.burned[:shared] & other.burned[:shared]).sum()
        return self.size + other.size - 2 * int(both)


@dataclass
class Elite:
    reachable: int  # the vertices that the fire could burn
    members: list[EliteSolution] = field(default_factory=list)  # best first

    def admit(self, new: EliteSolution) -> None:
        """An equal set replaces its like, so that restarts drift along a plateau."""
        rivals = [each for each in self.members if each.is_cut == new.is_cut]
        side = min(new.size, self.reachable - new.size)
        alike = [each for each in rivals if each.distance(new) <= ELITE.alike * side]
        if any(each.merit > new.merit for each in alike):
            return
        if alike and alike[0].size - new.size < ELITE.small_gain * side:
            new.tries.update(alike[0].tries - new.tries)
        kept = [new, *(each for each in rivals if each not in alike)]
        kept = sorted(kept, key=lambda each: -each.merit)[: ELITE.members]
        others = [each for each in self.members if each.is_cut != new.is_cut]
        self.members = sorted(others + kept, key=lambda each: -each.merit)

    def choose(self, kind: str) -> EliteSolution:
        """The k-th best is tried a k-th as often as the best, so a new shape gets to catch up."""
        scaled_tries = [
            place * (ELITE.tries_in_advance + each.tries[kind])
            for place, each in enumerate(self.members, 1)
        ]
        member = self.members[scaled_tries.index(min(scaled_tries))]
        member.tries[kind] += 1
        return member
