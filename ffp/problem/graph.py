"""An immutable simple graph whose vertices keep the user's labels."""

import difflib
import hashlib
import json
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ffp.errors import InputError, quoted

Ints = NDArray[np.integer[Any]]
Attributes = Mapping[str, Mapping[Hashable, Any]]  # of vertices: by name, then by label


@dataclass(frozen=True, eq=False)
class Graph:
    """A simple graph whose vertices are 0 to n − 1, as an `Instance` holds it.

    Vertices are numbered in the order of their labels, so the order of a file's lines changes
    neither the fingerprint nor what a seeded method does.

    Attributes:
        indptr: The neighbours of v are `indices[indptr[v]:indptr[v + 1]]`.
        indices: All lists of neighbours, one after another.
        labels: For each vertex, the user's own name for it.
        directed: If so, a vertex's neighbours are those that it passes the fire to.

    Examples:
        >>> graph = ffp.generate("grid", side=3).graph
        >>> graph.neighbours(4), graph.m
        ([1, 3, 5, 7], 12)
    """

    indptr: Ints
    indices: Ints
    labels: Sequence[Hashable]
    directed: bool = False

    def __post_init__(self) -> None:
        self.indptr.flags.writeable = False
        self.indices.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        # Leaves the cached look-up tables behind when a graph travels to another process.
        return Graph, (self.indptr, self.indices, self.labels, self.directed)

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m})"

    @classmethod
    def from_edges(
        cls, labels: Sequence[Hashable], edges: ArrayLike, directed: bool = False
    ) -> "Graph":
        """Build from pairs of positions in `labels`. Loops and repeated edges are dropped."""
        n = len(labels)
        pairs = np.asarray(edges).reshape(-1, 2)
        if len(pairs) and not 0 <= pairs.min() <= pairs.max() < n:
            raise InputError(f"an edge names a vertex outside 0..{n - 1}")
        u, v = (pairs[:, end].astype(np.int32) for end in (0, 1))
        if not isinstance(labels, range):
            labels, rank = _in_label_order(labels)
            u, v = rank[u], rank[v]
        # Each arc is one number, with its tail in the high half, so that one sort orders them all.
        arcs = np.concatenate([u] if directed else [u, v], dtype=np.int64)
        arcs <<= 32
        arcs |= v if directed else np.concatenate([v, u])
        arcs[np.tile(u == v, 1 if directed else 2)] = -1
        arcs.sort()
        arcs = arcs[np.concatenate([arcs[:1] >= 0, arcs[1:] != arcs[:-1]])]
        indptr = np.searchsorted(arcs, np.arange(n + 1) << 32)
        return cls(indptr.astype(np.int32), arcs.astype(np.int32), labels, directed)

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.indptr) - 1

    @property
    def m(self) -> int:
        """The number of edges, or of arcs in a directed graph."""
        return len(self.indices) // (1 if self.directed else 2)

    @property
    def inward(self) -> "Graph":
        """The graph in which a vertex's neighbours are those that can bring it the fire."""
        return self._reversed if self.directed else self

    @cached_property
    def _reversed(self) -> "Graph":
        turned = Graph.from_edges(range(self.n), self.edges()[:, ::-1], directed=True)
        return Graph(turned.indptr, turned.indices, self.labels, directed=True)

    @cached_property
    def degrees(self) -> Ints:
        """For each vertex, how many neighbours it has."""
        return np.diff(self.indptr)

    def neighbours(self, vertex: int) -> list[int]:
        """Those to which `vertex` passes the fire."""
        return self.indices[self.indptr[vertex] : self.indptr[vertex + 1]].tolist()

    def arcs_from(self, vertices: Ints) -> tuple[Ints, Ints]:
        """The tails and the heads of all arcs that leave `vertices`."""
        counts = self.degrees[vertices]
        shifts = np.repeat(self.indptr[vertices] - (np.cumsum(counts) - counts), counts)
        return np.repeat(vertices, counts), self.indices[shifts + np.arange(len(shifts))]

    def places_of(self, arcs: Ints) -> Ints:
        """For each row (u, v), where that arc is in `indices`; -1 if there is none."""
        known = np.repeat(np.arange(self.n, dtype=np.int64) << 32, self.degrees) | self.indices
        wanted = arcs[:, 0].astype(np.int64) << 32 | arcs[:, 1]
        places = np.searchsorted(known, wanted)
        return np.where(np.append(known, -1)[places] == wanted, places, -1)

    def edges(self) -> Ints:
        """Each edge once, as a row (u, v) with u < v, or each arc from u to v."""
        tails = np.repeat(np.arange(self.n, dtype=np.int32), self.degrees)
        forward = (tails < self.indices) | self.directed
        return np.column_stack([tails[forward], self.indices[forward]])

    def matrix(self) -> Any:
        """The adjacency matrix as a scipy sparse array."""
        from scipy.sparse import csr_array

        ones = np.ones(len(self.indices))
        return csr_array((ones, self.indices.copy(), self.indptr.copy()), shape=(self.n, self.n))

    def name(self, vertex: int) -> str:
        """The label as it is written in results."""
        return str(self.labels[vertex])

    def find(self, label: Hashable) -> int | None:
        """The vertex with this label, or with a label that is written the same."""
        return self._by_name.get(str(label))

    def vertex(self, label: Hashable) -> int:
        """Like `find`, but an unknown label is an error that lists its near matches."""
        found = self.find(label)
        if found is None:
            raise InputError(f"vertex {quoted(label)} is not in the graph. {self._hint(label)}")
        return found

    @cached_property
    def digest(self) -> bytes:
        """A hash of the labels and the edges."""
        digest = hashlib.sha256(json.dumps([str(label) for label in self.labels]).encode())
        digest.update(self.indptr.astype("<i4").tobytes())
        digest.update(self.indices.astype("<i4").tobytes())
        digest.update(b"directed" * self.directed)
        return digest.digest()

    @cached_property
    def _by_name(self) -> dict[str, int]:
        return {str(label): vertex for vertex, label in enumerate(self.labels)}

    def _hint(self, label: Hashable) -> str:
        if isinstance(self.labels, range) and self.n:
            return f"Its vertices are {self.labels[0]} to {self.labels[-1]}."
        wanted = str(label).casefold()
        folded = {name.casefold(): name for name in self._by_name}
        # Fuzzy matching is slow, so on a large graph it sees only labels that begin alike.
        pool = [key for key in folded if self.n <= 20_000 or key[:2] == wanted[:2]][:20_000]
        close = difflib.get_close_matches(wanted, pool) or [k for k in folded if wanted in k][:3]
        if close:
            return f"Did you mean {' or '.join(quoted(folded[key]) for key in close)}?"
        return f"Its labels look like {', '.join(map(quoted, self.labels[:3]))}."


def _in_label_order(labels: Sequence[Hashable]) -> tuple[tuple[Hashable, ...], NDArray[np.int32]]:
    """Sort by length, then by text, which puts whole numbers in their natural order."""
    names = [str(label) for label in labels]
    if len(set(names)) < len(names):
        repeated = Counter(names).most_common(1)[0][0]
        raise InputError(f"two vertices are both written {quoted(repeated)}: rename one")
    lengths, joined = list(map(len, names)), "".join(names)
    if joined.isascii() and joined.isdigit() and max(lengths) < 18:
        order = np.argsort([int("1" + name) for name in names]).tolist()  # the same, but faster
    else:
        order = sorted(sorted(range(len(names)), key=names.__getitem__), key=lengths.__getitem__)
    rank = np.empty(len(order), dtype=np.int32)
    rank[order] = np.arange(len(order))
    return tuple(map(labels.__getitem__, order)), rank
