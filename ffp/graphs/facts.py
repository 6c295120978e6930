"""The figures that describe a graph and its fire."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from ffp.problem.bounds import first_threatened
from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.problem.referee import referee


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
    kind = "weak" if graph.directed else "strong"  # the same then, and it needs no transpose
    components, membership = connected_components(graph.matrix(), connection=kind)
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


def reach_of(instance: Instance) -> Reach:
    fires = [instance.graph.name(fire) for fire in instance.fires]
    idle = referee(instance, [])
    threatened = len(first_threatened(instance))
    return Reach(fires, threatened, idle.burned, idle.rounds, instance.fingerprint)
