"""A rule that changes nothing in an instance is no reason to refuse a method."""

import random

import networkx as nx
import pytest

import ffp
from ffp.problem.idle_rules import idle_rules, without_rules
from tests.rules.games import random_game, verdict_or_refusal
from tests.timed.games import timed_game

IDLE = [
    {"until": 1000},
    {"times": "t", "round_length": 2.5},
    {"times": "t", "round_length": 2.5, "until": 1000},
    {"protect": ["apart"], "save": 1},
    {"undefendable": [(2, 2)]},
    {"directed": True},
]


def grid(**rules):
    graph = nx.grid_2d_graph(4, 4).to_directed()
    graph.add_node("apart")
    nx.set_edge_attributes(graph, 2.5, "t")
    return ffp.Instance.from_networkx(graph, [(2, 2)], **{"directed": False} | rules)


@pytest.mark.parametrize("rules", IDLE, ids=str)
def test_methods_of_the_plain_game_take_it_and_find_the_same(rules):
    plain = ffp.solve(grid(), method="branch")
    result = ffp.solve(grid(**rules), method="branch")
    assert (result.status, result.saved) == ("optimal", plain.saved)
    assert result.fingerprint == grid(**rules).fingerprint != plain.fingerprint
    assert ffp.solve(grid(**rules), method=lambda *_: []).saved == 1


@pytest.mark.parametrize("rules", [{"until": 3}, {"times": "t"}, {"until": 1000, "delay": 1}])
def test_one_that_does_change_something_is_refused(rules):
    with pytest.raises(ffp.InputError, match="branch does not honour"):
        ffp.solve(grid(**rules), method="branch")


def test_a_method_of_ones_own_is_shown_what_it_honours():
    seen = []
    method = ffp.Method(lambda instance, *_: seen.append(instance.rules.until), honours={"until"})
    ffp.solve(grid(until=1000), method=method)
    assert seen == [1000]


def test_without_them_every_strategy_has_the_same_verdict():
    found = set()
    for seed in range(600):
        luck = random.Random(seed)
        instance = (timed_game if seed % 2 else random_game)(seed).instance()
        if not (idle := idle_rules(instance)):
            continue
        found |= idle
        for _ in range(20):
            strategy = [[luck.randrange(instance.n)] for _ in range(luck.randrange(3))]
            freed = verdict_or_refusal(without_rules(instance, idle), strategy)
            assert freed == verdict_or_refusal(instance, strategy), (seed, strategy)
    assert found >= {"until", "times", "protect", "save"}
