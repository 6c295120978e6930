import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import ffp
from ffp.methods.anneal.walls import strategy_of
from ffp.methods.auto import branching
from ffp.methods.auto.branching import FOUND, REFUTED, SEARCHING, WALLS, WORK, Tree, search
from ffp.methods.auto.proof import Prover
from ffp.methods.auto.short_models import contain, prove_on_short_horizons, search_around_best
from ffp.problem.bounds import first_round_bound
from ffp.problem.referee import referee
from tests.support import instance_of, optimum, small_instances


def idle_context(instance):
    """With the worst of strategies, so that there is everything to find."""
    context = ffp.Context(instance, 600)
    context.offer([])
    context.prove(first_round_bound(instance))
    return context


@settings(max_examples=400)
@given(small_instances(12, densities=(0.15, 0.2, 0.3, 0.4, 0.6)))
def test_branching_finds_the_optimum_and_refutes_one_more(instance):
    best = optimum(instance)
    assert search(Tree.of(instance, best + 1), 2**60) == REFUTED
    tree = Tree.of(instance, best)
    while (answer := search(tree, tree.counts[WORK] + 1)) == SEARCHING:  # resumed at every step
        pass
    assert answer == FOUND
    assert referee(instance, strategy_of(instance, tree.walls[: tree.counts[WALLS]])).saved == best


@settings(max_examples=25)
@given(small_instances(26, densities=(0.1, 0.15, 0.25)))
def test_branching_agrees_with_the_model_beyond_brute_force(instance):
    context = idle_context(instance)
    Prover(context).prove()
    assert (
        context.saved == context.bound == ffp.solve(instance, method="mffm", time_limit=600).saved
    )


def test_a_search_that_runs_out_of_rounds_claims_nothing(monkeypatch):
    monkeypatch.setattr(branching, "_MOST_ROUNDS", 3)
    context = idle_context(ffp.generate("grid", 2, side=15))
    prover = Prover(context)
    prover.prove()
    assert prover.stuck
    assert context.saved <= 15 * 15 - 18 < context.bound


@given(small_instances(11))
def test_a_tightened_bound_is_never_below_the_optimum(instance):
    context = idle_context(instance)
    Prover(context).tighten_bound()
    assert context.saved <= optimum(instance) <= context.bound


@given(small_instances(10))
def test_the_short_horizon_models_alone_prove_the_optimum(instance):
    context = idle_context(instance)
    prove_on_short_horizons(context)
    assert context.saved == context.bound == optimum(instance)


@pytest.mark.parametrize(
    "step", [contain, lambda c: search_around_best(c, np.random.default_rng(0))]
)
def test_restricted_models_improve_but_prove_nothing(step):
    context = ffp.Context(instance_of(nx.path_graph(9)), 600)
    context.offer([[4]])
    step(context)
    assert (context.saved, context.bound) == (8, None)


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
