import threading
from collections import Counter

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given

import ffp
from ffp.framework.scheduler import Activity, TimeSharing, take_turns
from ffp.methods.components.short_horizon import prove_on_short_horizons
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


PARTS = {
    "the search": "ffp.search.restarts.searcher.Searcher.run",
    "the exact search": "ffp.methods.branch.Prover.run",
    "the relaxation": "ffp.methods.components.relaxation_bound.Relaxer.run",
}


def broken(*_):
    raise IndexError("planted")


@pytest.mark.parametrize(
    ("parameter", "part", "others"),
    [
        ("branching", PARTS["the exact search"], {}),
        ("models", PARTS["the relaxation"], {}),
        ("models", "ffp.methods.auto.prove_on_short_horizons", {"branching": False}),
        ("cuts", "ffp.search.restarts.cutting._sweep", {}),
    ],
)
def test_a_part_runs_unless_it_is_switched_off(monkeypatch, parameter, part, others):
    """With the part off, the run goes on until the scheduler has given out 30 turns."""
    instance, stop, calls = ffp.generate("erdos-renyi", 3, n=2000), threading.Event(), Counter()
    ffp.solve(instance, params=others, time_limit=0.01)  # compiles
    charge = TimeSharing.charge

    def reached(*_):
        calls["part"] += 1
        stop.set()

    def charged(*arguments):
        calls["turns"] += 1
        charge(*arguments)
        if calls["turns"] > calls["enough"] > 0:
            stop.set()

    monkeypatch.setattr(part, reached)
    monkeypatch.setattr(TimeSharing, "charge", charged)
    monkeypatch.setattr("ffp.framework.scheduler.RELAXATION_SHARE", 10)
    monkeypatch.setattr("ffp.framework.scheduler.EASY", 0)
    monkeypatch.setattr("ffp.framework.scheduler.MODEL_SHARES", (1e-4, 1e-4))
    monkeypatch.setattr("ffp.framework.scheduler.seconds_before_models", lambda _: 0)
    ffp.solve(instance, params=others, time_limit=600, stop=stop)
    assert calls.pop("part")
    calls["enough"] = calls["turns"] + 30
    stop.clear()
    ffp.solve(instance, params=others | {parameter: False}, time_limit=600, stop=stop)
    assert calls["part"] == 0 < calls["turns"] - calls["enough"]


@pytest.mark.parametrize("part", ["the search", "the exact search"])
def test_auto_goes_on_without_a_part_that_fails(monkeypatch, part):
    instance, stop = ffp.generate("grid", 2, side=15), threading.Event()
    ffp.solve(instance, time_limit=0.01)  # compiles
    needed = {"the failure", instance.n - 18}

    def seen(event):
        needed.discard(event)
        if not needed:
            stop.set()

    monkeypatch.setattr(PARTS[part], lambda _: broken(seen("the failure")))
    with pytest.warns(ffp.MethodWarning, match=f"^{part} failed .IndexError: planted") as caught:
        result = ffp.solve(instance, time_limit=60, watch=lambda now: seen(now.saved), stop=stop)
    assert (result.burned, len(caught)) == (18, 1)


def test_time_is_divided_by_the_shares(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr("time.monotonic", lambda: clock[0])
    context = ffp.Context(instance_of(nx.path_graph(3)), 100)

    def use_it_all():
        clock[0] = context.deadline

    activities = [Activity(use_it_all, lambda share=share: share) for share in (0.8, 0.2, 0)]
    take_turns(context, activities, TimeSharing())
    assert [activity.seconds for activity in activities] == pytest.approx([80, 20, 0], abs=4)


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
