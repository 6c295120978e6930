"""One case of the problem: a graph, where it burns, and how many firefighters there are."""

import hashlib
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from ffp.errors import InputError
from ffp.problem.graph import Graph, Ints

MAX_FIREFIGHTERS = 1_000_000_000


def checked_firefighters(count: object) -> int:
    if isinstance(count, bool) or not isinstance(count, Integral) or int(count) < 1:
        raise InputError(
            f"D, the firefighters per round, must be a whole number, at least 1, not {count!r}"
        )
    if int(count) > MAX_FIREFIGHTERS:
        raise InputError(f"D, the firefighters per round, may be at most {MAX_FIREFIGHTERS:,}")
    return int(count)


@dataclass(frozen=True, eq=False)
class Instance:
    """`fires` is B, as vertex numbers, and `firefighters` is D."""

    graph: Graph
    fires: tuple[int, ...]
    firefighters: int = 1
    name: str = "graph"
    set_name: str = ""

    def __post_init__(self) -> None:
        fires = tuple(sorted({int(fire) for fire in self.fires}))
        if not fires:
            raise InputError("at least one vertex must be on fire")
        if fires[0] < 0 or fires[-1] >= self.n:
            raise InputError(f"a fire is outside the graph's vertices 0..{self.n - 1}")
        object.__setattr__(self, "fires", fires)
        object.__setattr__(self, "firefighters", checked_firefighters(self.firefighters))

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        fires: Hashable | Iterable[Hashable],
        firefighters: int = 1,
        *,
        name: str = "graph",
    ) -> "Instance":
        """`fires` is one node or several. Directions, weights, loops and repeats are dropped."""
        nodes = list(graph)
        position = {node: index for index, node in enumerate(nodes)}
        simple = Graph.from_edges(nodes, [(position[u], position[v]) for u, v in graph.edges()])
        several = isinstance(fires, Iterable) and not isinstance(fires, str) and fires not in graph
        burning: list[Any] = list(fires) if several else [fires]  # type: ignore[arg-type]
        own = [nodes[position[fire]] if fire in graph else fire for fire in burning]
        return cls(simple, tuple(map(simple.vertex, own)), firefighters, name)

    def to_networkx(self) -> Any:
        import networkx

        labels = self.graph.labels
        graph = networkx.Graph()
        graph.add_nodes_from(labels)
        graph.add_edges_from((labels[u], labels[v]) for u, v in self.graph.edges().tolist())
        return graph

    def with_firefighters(self, firefighters: int) -> "Instance":
        return replace(self, firefighters=firefighters)

    @property
    def n(self) -> int:
        return self.graph.n

    @property
    def m(self) -> int:
        return self.graph.m

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the labels, the edges and the fires. D and the name are not in it."""
        fires = np.array(self.fires, dtype="<i4").tobytes()
        return hashlib.sha256(self.graph.digest + fires).hexdigest()[:16]

    @property
    def problem(self) -> Hashable:
        """Equal for instances that ask the same question, whatever their names."""
        return self.fingerprint, self.firefighters

    @cached_property
    def distances(self) -> Ints:
        """d(v, B): the round in which v burns if nobody is defended; n where it never does."""
        from ffp.problem.distances import distances_from

        return distances_from(self.graph, self.fires)
