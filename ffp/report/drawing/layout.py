"""For a graph without coordinates: which vertices a picture shows, and where it puts them."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from ffp.problem.graph import Graph, Ints
from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy, defended_in

WHOLE_UP_TO, MOST_SHOWN = 300, 600
_STEPS = 200


def shown_vertices(
    instance: Instance, strategy: Strategy, burns: NDArray[np.bool_], rounds: Ints
) -> Ints:
    """By importance: the fires, each defence and the fire's way to it, and what is near."""
    if instance.n <= WHOLE_UP_TO:
        return np.arange(instance.n)
    graph = instance.graph
    chosen = dict.fromkeys(instance.fires[: MOST_SHOWN // 2])
    for vertex in [*instance.rules.protect[: MOST_SHOWN // 4], *defended_in(strategy)]:
        while vertex not in chosen and len(chosen) < MOST_SHOWN:
            chosen[vertex] = None
            sources = (other for other in graph.inward.neighbours(vertex) if burns[other])
            vertex = min(sources, key=lambda v: (rounds[v], v not in chosen), default=vertex)
    room = MOST_SHOWN if burns.sum() + len(chosen) <= MOST_SHOWN else WHOLE_UP_TO
    if room == MOST_SHOWN:
        chosen.update(dict.fromkeys(np.flatnonzero(burns).tolist()))
    ring, room = np.array(list(chosen)), min(room, max(120, 2 * len(chosen)))
    for _ in range(3):
        near = np.setdiff1d(graph.arcs_from(ring)[1], list(chosen))
        ring = near[np.argsort(burns[near], kind="stable")][: max(0, room - len(chosen))]
        chosen.update(dict.fromkeys(ring.tolist()))
    return np.array(sorted(chosen))


def layout(graph: Graph, shown: Ints) -> NDArray[np.float64]:
    """Places whose distances are near those in the graph, by stress majorisation.

    That is Kamada and Kawai's objective, for which networkx takes ten times as long. It starts from
    classical scaling, so that it does not tangle.
    """
    count = len(shown)
    if count < 3:
        return np.column_stack([np.arange(count, dtype=float), np.zeros(count)])
    distances = shortest_path(graph.matrix()[shown][:, shown], directed=False, unweighted=True)
    finite = np.isfinite(distances)
    distances = np.where(finite, distances, 0.5 * distances[finite].max() + 1)
    squares = distances**2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    places = vectors[:, :-3:-1] * np.sqrt(np.abs(values[:-3:-1]))
    places += np.random.default_rng(0).normal(0, 0.05, places.shape)
    weights = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    inverse = np.linalg.inv(np.diag(weights.sum(1)) - weights + 1 / count)
    wanted = weights * distances
    for _ in range(_STEPS):
        pulls = wanted / cdist(places, places).clip(1e-9)
        places = inverse @ (pulls.sum(1)[:, None] * places - pulls @ places)
    return places
