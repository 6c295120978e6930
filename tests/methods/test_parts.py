"""What other people's methods may use: events, the evaluator, the local search and the model."""

import json
import math
import random
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import ffp
from ffp.problem.referee import referee
from ffp.problem.strategy import defended_in
from tests.rules.games import random_game
from tests.support import SAMPLES, instance_of
from tests.timed.games import timed_game

GEOMETRIC = ffp.read_instance(SAMPLES / "geom_150.in", 2)


def events_of(method, **keywords):
    return json.loads(ffp.solve(GEOMETRIC, method=method, **keywords).events)


def test_events_keep_their_values_as_json_can_hold_them():
    def method(instance, parameters, context):
        context.record("first", size=np.int64(3), sizes=np.arange(2), gap=math.inf, path=Path("p"))
        context.record(event="second")

    first, second = events_of(method)
    assert 0 <= first.pop("seconds") <= second["seconds"]
    assert first == {"event": "first", "size": 3, "sizes": [0, 1], "gap": None, "path": "p"}
    with pytest.raises(ffp.InputError, match="`duration`"):
        events_of(lambda instance, parameters, context: context.record("x", seconds=1))


@pytest.mark.parametrize("text", ["", "x" * 5000])
def test_events_past_the_cap_are_counted(text):
    def method(instance, parameters, context):
        for number in range(3000):
            context.record("step", number=number, text=text)

    *kept, last = events_of(method)
    assert [each["number"] for each in kept] == list(range(len(kept)))
    assert (last["event"], last["count"] + len(kept)) == ("dropped", 3000)
    assert 30 < len(kept) < 1000 and len(json.dumps(kept)) < 250_000


def test_grasp_s_events_add_up_and_its_sigma_follows_the_paper_s_rule():
    details = set()
    result = ffp.solve(
        ffp.generate("erdos-renyi", 2, n=30, degree=5),
        method="grasp",
        time_limit=60,
        watch=lambda progress: details.add(progress.detail),
    )
    built, pool, *models = events = json.loads(result.events)
    assert (built["built"], len(pool["members"]), pool["members"][0]) == (11_000, 4, built["saved"])
    assert sum(each["gain"] for each in events) == result.saved
    assert sum(each["duration"] for each in events) <= result.seconds
    assert [(each["sigma"], each["status"]) for each in models[:4]] == [
        (sigma, "optimal") for sigma in (0.5, 0.6, 0.7, 0.8)
    ]
    assert "σ = 0.6" in details


def by_the_words(instance, order):
    """In each round the first that can still be defended are. Only the referee says which can."""
    strategy = []
    for round_ in range(1, 12 * instance.n):
        strategy.append([])
        for vertex in order:
            if len(strategy[-1]) < instance.firefighters_in(round_):
                strategy[-1].append(vertex)
                try:
                    referee(instance, strategy)
                except ffp.IllegalStrategy:
                    strategy[-1].pop()
    return referee(instance, strategy)


@pytest.mark.parametrize("game", [random_game, timed_game])
def test_the_evaluator_agrees_with_the_referee_under_every_rule_that_it_takes(game):
    seen = set()
    for seed in range(120):
        instance, rng = game(seed).instance(), random.Random(seed)
        if instance.objective.finds_firefighters:
            continue
        seen |= instance.in_force
        evaluator, length = ffp.Evaluator(instance), rng.randint(0, instance.n + 1)
        orders = np.array([rng.choices(range(instance.n), k=length) for _ in range(6)], int)
        verdicts = [referee(instance, evaluator.strategy(order)) for order in orders]
        assert evaluator.scores(orders).tolist() == [each.score for each in verdicts], seed
        assert evaluator.shortfalls(orders).tolist() == [each.shortfall for each in verdicts], seed
        assert by_the_words(instance, orders[0].tolist()).score == verdicts[0].score, seed
    assert seen >= {"directed", "values", "undefendable", "protect", "save"}
    assert seen >= (
        {"rounds", "budget"} if game is random_game else {"delay", "margin", "releases"}
    )


@pytest.mark.parametrize("rules", [{}, {"objective": "rounds"}, {"round_length": 1.5}])
@pytest.mark.parametrize("count", [63, 64, 65, 200])
def test_orders_that_are_scored_together_do_not_disturb_each_other(count, rules):
    instance = ffp.generate("grid", 2, side=7).with_rules(**rules)
    keys = instance.distances + 3 * np.random.default_rng(count).random((count, instance.n))
    evaluator, orders = ffp.Evaluator(instance), keys.argsort()
    expected = [referee(instance, evaluator.strategy(order)).score for order in orders]
    assert len(set(expected)) > 2
    assert evaluator.scores(orders).tolist() == expected


@pytest.mark.parametrize(
    ("orders", "cause"),
    [([1, 2], "2-D"), ([[1], [1, 2]], "same length"), ([[150]], "0 to 149"), ([[0.5]], "0 to 149")],
)
def test_the_evaluator_refuses_what_is_no_order(orders, cause):
    with pytest.raises(ffp.InputError, match=cause):
        ffp.Evaluator(GEOMETRIC).scores(orders)


def test_each_part_refuses_chance():
    context = ffp.Context(instance := GEOMETRIC.with_rules(chance=0.5), 9)
    for part in (
        lambda: ffp.Evaluator(instance),
        lambda: context.improve([]),
        lambda: context.solve_restricted([], []),
    ):
        with pytest.raises(ffp.InputError, match="does not honour --chance"):
            part()


def test_the_local_search_begins_from_its_strategy_and_not_from_the_run_s_best():
    context, weak = ffp.Context(GEOMETRIC, 600), referee(GEOMETRIC, [])
    strong = context.improve([], 200_000, seed=0)
    assert strong is context.best
    assert weak.saved < context.improve([], 3, seed=0).saved < strong.saved
    assert context.improve(strong.strategy, 3).saved >= strong.saved
    assert context.improve([], 500, seed=4) == context.improve([], 500, seed=4)
    assert len({str(context.improve([], 500).strategy) for _ in range(4)}) > 1


@pytest.mark.parametrize("game", [random_game, timed_game])
def test_the_local_search_never_makes_a_strategy_worse(game):
    for seed in range(60):
        instance = game(seed).instance()
        if not instance.objective.finds_firefighters:
            start = referee(instance, ffp.Evaluator(instance).strategy(np.arange(instance.n)))
            found = ffp.Context(instance, 600).improve(start.strategy, 200)
            assert (-found.shortfall, found.merit) >= (-start.shortfall, start.merit), seed


@pytest.mark.parametrize("seed", range(6))
def test_the_restricted_model_finds_the_best_order_of_its_defendable_vertices(seed):
    instance = instance_of(nx.connected_watts_strogatz_graph(14, 4, 0.3, seed=seed), 0, 2)
    defendable, evaluator = random.Random(seed).sample(range(1, 14), 5), ffp.Evaluator(instance)
    start = referee(instance, evaluator.strategy(defendable[:1]))
    best = max(
        referee(instance, strategy).saved
        for first in combinations(defendable, 2)
        for second in combinations(defendable, 2)
        for strategy in [evaluator.strategy([*first, *second, *defendable])]
    )
    context = ffp.Context(instance, 600)
    found = context.solve_restricted(start.strategy, defendable, epsilon=9)
    assert (found.saved, found.status, context.saved) == (best, "optimal", best)
    assert set(defended_in(found.strategy)) <= set(defendable)
    assert context.bound is None


def test_a_method_s_own_kernels_may_be_cached_and_an_edit_is_seen():
    for vertex in (1, 2):
        Path("mine.py").write_text(
            f"import numba\n@numba.njit(cache=True)\ndef pick():\n    return {vertex}\n"
            "def method(instance, parameters, context):\n    return [[pick()]]\n"
        )
        result = ffp.solve(nx.path_graph(4), fires=0, method="mine.py:method")
        assert result.strategy[0] == [vertex]
