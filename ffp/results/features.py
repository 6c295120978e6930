"""What the graphs of some results are like."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse import csgraph, triu

from ffp.errors import InputError
from ffp.problem.instance import Instance
from ffp.results.graphs import read_graphs
from ffp.results.load import Location
from ffp.results.parts import result_folder

FEATURES = (
    *("n", "m", "density", "mean_degree", "max_degree", "degree_spread", "clustering"),
    *("first_front", "widest_front", "fire_rounds", "reach"),
)


def features(results: Location | Iterable[Location] | pd.DataFrame) -> pd.DataFrame:
    """Describe each graph of some results, to find out where a method wins.

    Args:
        results: Result folders or batches, or rows of `load_results`.

    Returns:
        A frame by fingerprint. It has `n`, `m`, `density`, `mean_degree`, `max_degree`,
            `degree_spread` (deviation over mean) and `clustering` (the share of paths of two edges
            that a third closes), all without directions. The rest is of a fire that nobody fights
            and that takes one edge a round: the vertices that it takes in round 1 (`first_front`)
            and at most in a round (`widest_front`), its `fire_rounds`, and the share of all that
            it burns (`reach`).

    Raises:
        InputError: If a path is no result folder, or rows no longer tell their folders.

    Examples:
        >>> grids = {"generate": "grid", "side": [3, 5]}
        >>> batch = ffp.run_experiment(instances=grids, methods=["greedy"], out="outputs/grids")
        >>> sorted(ffp.features(batch)["fire_rounds"].tolist())
        [2, 4]
    """
    wanted = None
    if isinstance(results, pd.DataFrame):
        if not results.attrs.get("folders"):
            raise InputError("features need the graphs, so pass the result folders themselves")
        results, wanted = (
            results.attrs["folders"],
            results["fingerprint"].dropna().unique().tolist(),
        )
    folders = [results] if isinstance(results, str | PathLike) else results
    instances: dict[str, Instance] = {}
    for folder in folders:
        instances |= read_graphs(result_folder(Path(folder).expanduser()), wanted)
    by_graph = {each.graph: each for each in instances.values()}
    shapes = {graph: _shape(each) for graph, each in by_graph.items()}
    rows = [(*shapes[each.graph], *_growth(each)) for each in instances.values()]
    return pd.DataFrame(rows, pd.Index(list(instances), name="fingerprint"), list(FEATURES))


def _shape(instance: Instance) -> tuple[float, ...]:
    arcs, n = instance.graph.matrix().astype(bool), instance.n
    edges = (arcs + arcs.T).astype(np.int64).tocsr()
    degrees = np.diff(edges.indptr).astype(np.int64)
    order = np.argsort(degrees, kind="stable")
    upward = triu(edges[order][:, order], format="csr")  # by degree, so that hubs cost little
    triangles, paths = (upward @ upward).multiply(upward).sum(), degrees @ (degrees - 1) / 2
    mean = degrees.mean()
    spread, clustering = degrees.std() / (mean or 1), 3 * triangles / (paths or 1)
    return n, instance.m, mean / max(1, n - 1), mean, degrees.max(), spread, clustering


def _growth(instance: Instance) -> tuple[float, ...]:
    arcs = instance.graph.matrix()
    rounds = csgraph.dijkstra(arcs, indices=instance.fires, unweighted=True, min_only=True)
    fronts = np.bincount(rounds[np.isfinite(rounds)].astype(int))
    later = fronts[1:]
    return later[:1].sum(), later.max(initial=0), len(later), fronts.sum() / instance.n
