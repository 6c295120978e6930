"""A proof as a list of subproblems, each of which any core can take up, put down or cut in two."""

import heapq
from dataclasses import dataclass, field, replace

import numpy as np

from ffp.methods.branch.steps import FORKS
from ffp.support.compiled import Array


@dataclass(frozen=True, eq=False)
class Subproblem:
    """All below the node that its steps lead to, and the other branch of each fork from `fixed`."""

    kinds: bytes = b""  # of the steps. Sorted by these, subproblems are in the order of one search
    vertices: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    fixed: int = 0
    stamp: bytes | None = None  # by which the core that put it down knows it again

    @property
    def rank(self) -> int:
        """The vertices kept above it. The fewer they are, the larger the subproblem tends to be."""
        return sum(self.kinds.count(kind, 0, self.fixed) for kind in FORKS)

    @property
    def divisible(self) -> bool:
        return any(kind in self.kinds[self.fixed :] for kind in FORKS)

    def halves(self) -> tuple["Subproblem", "Subproblem"]:
        """The two branches of its first fork, which together are the whole subproblem."""
        fork = next(i for i in range(self.fixed, len(self.kinds)) if self.kinds[i] in FORKS)
        other = self.kinds[:fork] + bytes([self.kinds[fork] + 1])
        return replace(self, fixed=fork + 1), Subproblem(other, self.vertices[: fork + 1], fork + 1)


def distributed(subproblems: list[Subproblem], cores: int) -> list[list[Subproblem]]:
    """Cut the largest subproblems, and give each core some of every size, the largest first."""
    if cores > 1:
        whole = [subproblem for subproblem in subproblems if not subproblem.divisible]
        heap = [
            (subproblem.rank, id(subproblem), subproblem)
            for subproblem in subproblems
            if subproblem.divisible
        ]
        heapq.heapify(heap)
        for _ in range(min(4 * cores, 32 * cores - len(subproblems))):
            for half in heapq.heappop(heap)[2].halves() if heap else ():
                if half.divisible:
                    heapq.heappush(heap, (half.rank, id(half), half))
                else:
                    whole.append(half)
        subproblems = sorted(
            whole + [entry[2] for entry in heap], key=lambda subproblem: subproblem.rank
        )
    return [subproblems[core::cores] for core in range(min(cores, len(subproblems)))]
