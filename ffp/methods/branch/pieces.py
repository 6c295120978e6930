"""A proof as a list of pieces, each of which any core can take up, put down or cut in two."""

import heapq
from dataclasses import dataclass, field, replace

import numpy as np

from ffp.methods.branch.steps import FORKS
from ffp.support.compiled import Array


@dataclass(frozen=True, eq=False)
class Piece:
    """All below the node that its steps lead to, and the other branch of each fork from `fixed`."""

    kinds: bytes = b""  # of the steps. Sorted by these, pieces are in the order of one search
    vertices: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    fixed: int = 0
    stamp: bytes | None = None  # by which the core that put it down knows it again

    @property
    def rank(self) -> int:
        """The vertices kept above it. The fewer they are, the larger the piece tends to be."""
        return sum(self.kinds.count(kind, 0, self.fixed) for kind in FORKS)

    @property
    def divisible(self) -> bool:
        return any(kind in self.kinds[self.fixed :] for kind in FORKS)

    def halves(self) -> tuple["Piece", "Piece"]:
        """The two branches of its first fork, which together are the whole piece."""
        fork = next(i for i in range(self.fixed, len(self.kinds)) if self.kinds[i] in FORKS)
        other = self.kinds[:fork] + bytes([self.kinds[fork] + 1])
        return replace(self, fixed=fork + 1), Piece(other, self.vertices[: fork + 1], fork + 1)


def dealt(pieces: list[Piece], hands: int) -> list[list[Piece]]:
    """Cut the largest pieces, and give each hand some of every size, the largest first."""
    if hands > 1:
        whole = [piece for piece in pieces if not piece.divisible]
        heap = [(piece.rank, id(piece), piece) for piece in pieces if piece.divisible]
        heapq.heapify(heap)
        for _ in range(min(4 * hands, 32 * hands - len(pieces))):
            for half in heapq.heappop(heap)[2].halves() if heap else ():
                if half.divisible:
                    heapq.heappush(heap, (half.rank, id(half), half))
                else:
                    whole.append(half)
        pieces = sorted(whole + [entry[2] for entry in heap], key=lambda piece: piece.rank)
    return [pieces[hand::hands] for hand in range(min(hands, len(pieces)))]
