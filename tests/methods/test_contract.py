"""What every method must do. For your own, there is `ffp check`."""

import json
import threading

import networkx as nx
import pytest
from hypothesis import given, settings

import ffp
from ffp.framework.registry import BUILT_IN
from tests.support import ROOT, instance_of, optimum, small_instances

METHODS = [
    *(name for name in BUILT_IN if name != "tree"),
    f"{ROOT}/examples/random_threatened.py:random_threatened",
]
QUICK = {
    "cut": {"evaluations": 50},
    "anneal": {"evaluations": 3000},
    "tabu": {"evaluations": 3000},
    "grasp": {"eta": 50},
}

pytestmark = pytest.mark.parametrize("method", METHODS, ids=lambda name: name.split(":")[-1])


def run(instance, method, **options):
    return ffp.solve(instance, method=method, params=QUICK.get(method), solver="cpsat", **options)


@settings(max_examples=30)
@given(small_instances())
def test_claims_are_true(method, instance):
    result, best = run(instance, method), optimum(instance)
    verdict = ffp.verify(instance, result.strategy)
    assert (result.saved, result.burned, result.rounds) == (
        verdict.saved,
        verdict.burned,
        verdict.rounds,
    )
    assert result.saved <= best <= (best if result.bound is None else result.bound)
    assert (result.status == "optimal") == (result.bound == result.saved)


def test_the_trace_rises_to_the_result(method):
    result = run(instance_of(nx.grid_2d_graph(4, 4), (1, 1)), method)
    values = [step.saved for step in result.trace]
    assert values == sorted(set(values))
    assert values[-1] == result.saved
    assert 0 <= result.seconds_to_best <= result.seconds


def test_labels_come_back_as_they_were_given(method):
    result = run(instance_of([("007", (1, 2)), ((1, 2), "é e")], "007"), method)
    assert (result.fires, result.strategy[0]) == (["007"], [] if method == "nothing" else [(1, 2)])


def test_when_everything_burns_nothing_is_saved(method):
    result = run(instance_of(nx.path_graph(2), [0, 1]), method)
    assert (result.saved, result.strategy) == (0, [])


def test_a_start_misleads_no_method(method):
    """The start is kept whatever the method does, but its bound must stay true beside it."""
    instance = ffp.generate("tree", n=11, seed=3)
    best = optimum(instance)
    weak = ffp.solve(instance, method=lambda *_: [[instance.graph.neighbours(*instance.fires)[0]]])
    for start in (weak, ffp.solve(instance)):
        result = run(instance, method, start=start)
        assert result.saved >= max(start.saved, run(instance, method).saved)
        assert result.saved > weak.saved or method == "nothing"
        assert result.saved <= best <= (best if result.bound is None else result.bound)


def test_a_request_to_stop_is_heeded(method):
    """It comes while the run is under way, on a case that only greedy ends by itself."""
    stop = threading.Event()
    timer, seen = threading.Timer(0.3, stop.set), []

    def watch(progress):
        if not seen:
            timer.start()
        seen.append(progress)

    instance = ffp.generate("erdos-renyi", 5, n=300, degree=8)
    result = ffp.solve(instance, method=method, stop=stop, watch=watch, time_limit=40)
    assert result.seconds < 15


def test_parameters_are_recorded_and_unknown_ones_refused(method):
    instance = instance_of(nx.path_graph(3))
    assert QUICK.get(method, {}).items() <= json.loads(run(instance, method).params).items()
    with pytest.raises(ffp.InputError, match="unknown parameter 'nonsense'"):
        ffp.solve(instance, method=method, params={"nonsense": 1})
