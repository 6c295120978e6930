"""The figures that describe a graph and its fire."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from ffp.graphs.grid import Grid
from ffp.problem.arrivals import spared_if_idle
from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.problem.referee import referee

_MOST_CODES = 40


@dataclass(frozen=True)
class Facts:
    n: int
    m: int
    components: int
    largest_component: int
    isolated: int
    min_degree: int
    mean_degree: float
    max_degree: int
    highest_degree_vertex: str


@dataclass(frozen=True)
class Reach:
    """What the fire does if nobody is defended."""

    fires: list[str]
    threatened: int
    reach: int
    reach_rounds: int
    fingerprint: str


def facts_about(graph: Graph) -> Facts:
    components, membership = connected_components(graph.matrix(), directed=False)
    return Facts(
        n=graph.n,
        m=graph.m,
        components=int(components),
        largest_component=int(np.bincount(membership).max()),
        isolated=int((graph.degrees + graph.inward.degrees == 0).sum()),
        min_degree=int(graph.degrees.min()),
        mean_degree=float(graph.degrees.mean()),
        max_degree=int(graph.degrees.max()),
        highest_degree_vertex=graph.name(int(graph.degrees.argmax())),
    )


def codes_in_words(grid: Grid) -> str:
    """Of its vertices, each with its count of cells."""
    codes, counts = np.unique(grid.codes.ravel()[grid.cells], return_counts=True)
    if len(codes) > _MOST_CODES:
        return f"{len(codes):,} numbers, from {codes[0]:.7g} to {codes[-1]:.7g}"
    return ", ".join(f"{code:.7g} ({count:,})" for code, count in zip(codes, counts, strict=True))


def reach_of(instance: Instance) -> Reach:
    rounds = instance.distances[instance.distances < instance.n]
    fires = [instance.graph.name(fire) for fire in instance.fires]
    burned = instance.n - int(spared_if_idle(instance).sum())
    last = referee(instance, []).rounds if instance.is_timed else int(rounds.max())
    return Reach(fires, int((rounds == 1).sum()), burned, last, instance.fingerprint)
