"""The one place where a networkx graph is taken apart."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ffp.problem.graph import Ints


@dataclass(frozen=True)
class NetworkxParts:
    nodes: list[Hashable]
    edges: Ints  # of positions in `nodes`
    attributes: dict[str, dict[int, Any]]  # by name, then by position
    edge_data: list[dict[Any, Any]]

    @property
    def is_weighted(self) -> bool:
        return any("weight" in data for data in self.edge_data)

    @classmethod
    def of(cls, graph: Any) -> "NetworkxParts":
        position = {node: index for index, node in enumerate(graph)}
        ends = [(position[u], position[v]) for u, v in graph.edges()]
        attributes: dict[str, dict[int, Any]] = {}
        for node, data in graph.nodes(data=True):
            for name, value in data.items():
                attributes.setdefault(str(name), {})[position[node]] = value
        nothing: dict[Any, Any] = {}
        edge_data = [dict(data) if data else nothing for *_, data in graph.edges(data=True)]
        return cls(list(graph), np.array(ends, np.int64).reshape(-1, 2), attributes, edge_data)
