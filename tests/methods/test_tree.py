import random

import networkx as nx
import pytest

import ffp
from tests.bounds.plays import plays
from tests.support import instance_of


def test_forests_with_any_fires_match_brute_force():
    rng = random.Random(0)
    for seed in range(300):
        graph = nx.barabasi_albert_graph(rng.randint(3, 22), 1, seed)
        graph.remove_edges_from([edge for edge in graph.edges if rng.random() < 0.05])
        instance = instance_of(
            graph, rng.sample(range(3), rng.choice([1, 1, 2])), rng.choice([1, 1, 2])
        )
        result = ffp.solve(instance, method="tree", solver="cpsat", time_limit=600)
        assert result.saved == result.bound == max(play.saved for play in plays(instance))


@pytest.mark.parametrize("seed", range(12))
def test_larger_trees_match_the_search(seed):
    instance = instance_of(nx.barabasi_albert_graph(150, 1, seed), 0, 1 + seed % 2)
    tree, branch = (ffp.solve(instance, method=m, time_limit=600) for m in ("tree", "branch"))
    assert tree.saved == tree.bound == branch.saved


@pytest.mark.parametrize("method", ["tree", "auto"])
def test_on_a_full_tree_each_round_saves_one_subtree(method):
    result = ffp.solve(nx.balanced_tree(3, 6), 1, fires=0, method=method, time_limit=600)
    assert result.saved == result.bound == sum((3**height - 1) // 2 for height in range(1, 7))


def test_a_cycle_is_refused_and_named():
    graph = nx.Graph(["ab", "bc", "cd", "de", "ec"])
    with pytest.raises(
        ffp.InputError, match=r"needs a forest.* '[cde]' to '[cde]' lies on a cycle"
    ):
        ffp.solve(graph, fires="a", method="tree")
