import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings

import ffp
from ffp.methods.short_horizon import prove_on_short_horizons
from ffp.methods.turns import Effort, take_turns
from ffp.problem.bounds import first_round_bound
from tests.support import ROOT, instance_of, optimum, small_instances


def idle_context(instance):
    """With the worst of strategies, so that there is everything to find."""
    context = ffp.Context(instance, 600)
    context.offer([])
    context.prove(first_round_bound(instance))
    return context


@given(small_instances(10))
def test_the_short_horizon_models_alone_prove_the_optimum(instance):
    context = idle_context(instance)
    prove_on_short_horizons(context)
    assert context.saved == context.bound == optimum(instance)


@pytest.mark.parametrize("branching", [True, False])
@pytest.mark.parametrize("models", [True, False])
@settings(max_examples=8)
@given(instance=small_instances(12, densities=(0.3, 0.4)))
def test_each_part_can_be_switched_off(instance, branching, models):
    params = {"branching": branching, "models": models}
    result = ffp.solve(instance, params=params, time_limit=600 if branching else 0.2)
    assert result.saved <= optimum(instance) <= result.bound
    assert result.status == "optimal" or not branching


def test_time_is_divided_by_the_shares(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr("time.monotonic", lambda: clock[0])
    context = ffp.Context(instance_of(nx.path_graph(3)), 100)

    def use_it_all():
        clock[0] = context.deadline

    efforts = [Effort(use_it_all, lambda share=share: share) for share in (0.8, 0.2, 0)]
    take_turns(context, efforts)
    assert [effort.seconds for effort in efforts] == pytest.approx([80, 20, 0], abs=4)


@pytest.mark.parametrize(
    ("graph", "fire", "firefighters", "saved"),
    [
        (nx.complete_graph(12), 0, 1, 1),
        (nx.path_graph(30), 0, 1, 29),
        (nx.grid_2d_graph(7, 7), (0, 0), 1, 7 * 7 - 7),
        (nx.hypercube_graph(5), (0,) * 5, 1, 5),
        (nx.grid_2d_graph(60, 60), (30, 30), 2, 60 * 60 - 18),
    ],
)
def test_auto_proves_the_theorems(graph, fire, firefighters, saved):
    result = ffp.solve(graph, firefighters, fires=[fire], time_limit=600)
    assert (result.method, result.saved, result.status) == ("auto", saved, "optimal")


def test_auto_proves_published_optima(fetched):
    optima = ffp.load_published(fetched).query("status == 'optimal' and n == 50")
    for row in optima.sample(60, random_state=0).itertuples():
        instance = ffp.read_instance(fetched / row.set / row.instance, row.firefighters)
        result = ffp.solve(instance, time_limit=600)
        assert (result.status, result.burned) == ("optimal", row.burned)


def test_no_bound_contradicts_a_record(fetched):
    records = pd.read_csv(ROOT / "experiments/records.csv").sample(25, random_state=0)
    for row in records.itertuples():
        instance = ffp.read_instance(
            fetched / row.set / row.instance, row.firefighters, edges=row.edges
        )
        result = ffp.solve(instance, method="branch", time_limit=0.1)
        assert result.bound >= instance.n - row.burned
