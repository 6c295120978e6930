"""Every kernel, with its indices checked. `make bench BENCH=kernels` goes on for an hour."""

import networkx as nx
import pytest

import ffp
from tests.methods.stretched import play_with_every_method

ONCE_PAST_AN_ARRAY = (88, 194, 197, 232, 340, 378, 384, 473)


@pytest.mark.parametrize("seed", [*range(60), *ONCE_PAST_AN_ARRAY])
def test_no_kernel_leaves_its_arrays_and_no_bound_is_passed(seed):
    play_with_every_method(seed, 0.05)


@pytest.mark.parametrize("method", ["cut", "anneal", "tabu", "auto"])
@pytest.mark.parametrize("waiting", [2, 7, 27])
def test_a_path_is_cut_where_the_first_firefighter_comes(method, waiting):
    keys = {"budget": [0] * waiting + [1], "method": method, "time_limit": 30}
    params = {} if method == "auto" else {"evaluations": 300}
    assert ffp.solve(nx.path_graph(30), fires=0, params=params, **keys).burned == waiting + 1


def test_the_firefighters_of_time_0_are_used():
    graph = nx.star_graph(4)
    nx.set_edge_attributes(graph, 1, "time")
    keys = {"times": "time", "releases": [(0, 2), (1, 1)], "params": {"evaluations": 100}}
    assert ffp.solve(graph, fires=0, method="anneal", **keys).saved == 3
