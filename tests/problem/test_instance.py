import networkx as nx
import pytest
from hypothesis import given

import ffp
from ffp.problem.bounds import first_round_bound
from tests.support import instance_of, optimum, small_instances


def test_directions_loops_and_repeats_are_dropped():
    graph = nx.MultiDiGraph([("a", "b"), ("b", "a"), ("a", "b"), ("c", "c")])
    instance = ffp.Instance.from_networkx(graph, "a")
    assert (instance.n, instance.m) == (3, 1)


def test_the_fingerprint_ignores_order_and_d_but_not_fires_or_edges():
    first = instance_of([("a", "b"), ("b", "c")], "a")
    assert first.fingerprint == instance_of([("c", "b"), ("b", "a")], "a", 5).fingerprint
    assert first.fingerprint != instance_of([("a", "b"), ("b", "c")], "c").fingerprint
    assert first.fingerprint != instance_of([("a", "c"), ("b", "c")], "a").fingerprint


def test_a_tuple_is_one_fire_if_it_is_a_node():
    assert len(instance_of(nx.grid_2d_graph(2, 2), (0, 1)).fires) == 1
    assert len(instance_of(nx.path_graph(3), (0, 1)).fires) == 2


def test_the_graph_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        instance_of(nx.path_graph(3)).graph.indices[0] = 2


@pytest.mark.parametrize("firefighters", [0, -1, 1.5, "2", True])
def test_d_must_be_a_positive_whole_number(firefighters):
    with pytest.raises(ffp.InputError, match="at least 1"):
        instance_of(nx.path_graph(3), 0, firefighters)


def test_labels_that_are_written_alike_are_refused():
    with pytest.raises(ffp.InputError, match="both written '1'"):
        instance_of([(1, "1")], 1)


def test_an_unknown_fire_gets_its_near_matches():
    with pytest.raises(ffp.InputError, match="Did you mean 'Valjean'"):
        instance_of(nx.les_miserables_graph(), "valjan")


@given(small_instances())
def test_the_first_round_bound_is_never_below_the_optimum(instance):
    assert first_round_bound(instance) >= optimum(instance)
