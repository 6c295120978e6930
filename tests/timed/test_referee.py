"""The rules of time, against the plain game and against Bellman and Ford in fractions."""

import math
import random
from dataclasses import replace

import networkx as nx
import pytest

import ffp
from ffp.problem.referee import referee
from tests.rules.games import random_game, verdict_or_refusal
from tests.timed.games import arrivals, burned_under, timed_game


def any_strategy(instance, rng):
    free = rng.sample(range(instance.n), instance.n)
    counts = [
        rng.randint(0, min(2, instance.firefighters_in(t + 1))) for t in range(rng.randint(0, 4))
    ]
    return [[free.pop() for _ in range(count) if free] for count in counts]


def test_with_all_times_1_the_verdicts_are_the_plain_game_s():
    legal = 0
    for seed in range(300):
        game, rng = random_game(seed), random.Random(seed)
        if game.rules["objective"] != "rounds":
            plain = game.instance()
            timed = plain.with_rules(times=dict.fromkeys(game.graph.edges, 1))
            for strategy in (any_strategy(plain, rng) for _ in range(8)):
                expected = verdict_or_refusal(plain, strategy)
                assert verdict_or_refusal(timed, strategy) == expected, (game, strategy)
                legal += expected is not None
    assert legal > 500


def test_a_strategy_is_legal_if_each_defence_is_in_time_and_burns_what_the_fire_reaches():
    legal = 0
    for seed in range(400):
        game, rng = timed_game(seed), random.Random(seed)
        instance, barred = game.instance(), {*game.fires, *game.rules.get("undefendable", ())}
        for strategy in (any_strategy(instance, rng) for _ in range(6)):
            times = [t * game.exact("round_length", 1) for t in range(1, 9)]
            if "releases" in game.rules:
                times = [
                    replace(game, rules={"t": t}).exact("t") for t, _ in game.rules["releases"]
                ]
            done = {v: times[t] for t, defended in enumerate(strategy) for v in defended}
            arrival, margin = arrivals(game, done), game.exact("margin", 0)
            in_time = all(done[v] + margin <= arrival.get(v, math.inf) for v in done)
            verdict = verdict_or_refusal(instance, strategy)
            assert (verdict is not None) == (in_time and barred.isdisjoint(done)), (game, strategy)
            if verdict is not None:
                burned = [vertex for group in verdict.burned_in for vertex in group]
                assert sorted(burned) == sorted(burned_under(game, done)), (game, strategy)
                assert referee(instance, verdict.strategy) == verdict
                legal += 1
    assert legal > 500


def path(*times, **rules):
    graph = nx.Graph((v, v + 1, {"time": time}) for v, time in enumerate(times))
    return ffp.Instance.from_networkx(graph, 0, times="time", **rules)


def test_a_tie_of_decimals_is_exact():
    """In floats, 0.1 + 0.7 is less than 0.8."""
    assert ffp.verify(path(0.1, 0.7, releases="0.8:1"), [[2]]).saved == 1
    with pytest.raises(
        ffp.IllegalStrategy, match=r"at time 0\.80001, but the fire is there at 0\.8"
    ):
        ffp.verify(path(0.1, 0.7, releases="0.80001:1"), [[2]])
    assert ffp.verify(path(0.1, 0.7, until=0.8), []).saved == 1
    assert ffp.verify(path(0.1, 0.2, round_length=0.1 * 3), [[2]]).saved == 1


def test_a_margin_holds_in_the_plain_game_too():
    instance = ffp.Instance.from_networkx(nx.path_graph(5), 0, margin=1)
    with pytest.raises(ffp.IllegalStrategy, match="the margin is 1"):
        ffp.verify(instance, [[1]])
    assert ffp.solve(instance).strategy == [[2]]


def test_a_delaying_defence_burns_and_holds_the_fire_up():
    assert [ffp.verify(path(1, 1, 1, until=5, delay=d), [[1]]).burned for d in (1, 2, 3)] == [
        4,
        3,
        2,
    ]


def test_rounds_far_shorter_than_the_fire_cost_nothing():
    result = ffp.solve(path(10**12, 10**12, round_length=1e-3, undefendable=[1]), time_limit=600)
    assert (result.status, result.burned) == ("optimal", 2)
    assert result.rounds <= 3


def test_the_plan_has_each_time_and_the_slack_of_each_defence():
    graph = nx.Graph([(0, 1, {"t": 1.5}), (1, 2, {"t": 2.25}), (2, 3, {"t": 1})])
    plan = ffp.solve(graph, fires=0, times="t", round_length=2, undefendable=[3]).plan()
    assert plan["state"].tolist() == ["fire", "burned", "defended", "saved"]
    assert plan["time"].tolist()[:3] == [0, 1.5, 2] and plan["round"].tolist()[:3] == [0, 1, 1]
    assert plan["slack"].dropna().to_dict() == {2: 1.75}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"delay": 3}, "needs --until"),
        ({"until": 0}, "--until takes a time of more than 0"),
        ({"margin": -1}, "--margin takes a time of 0 or more"),
        ({"round_length": "soon"}, "--round-length takes a time"),
        ({"releases": "5:1,2:1"}, "rising order"),
        ({"releases": "5"}, "TIME:FIREFIGHTERS"),
        ({"releases": "5:1", "firefighters": 2}, "Leave out -D"),
        ({"releases": "5:1", "budget": [1, 2]}, "Leave out --budget"),
        ({"releases": "5:1", "round_length": 2}, "Leave out --round-length"),
        ({"releases": "5:1", "objective": "firefighters", "save": 1}, "Leave out --objective"),
        ({"objective": "rounds"}, "not defined with --times"),
        ({"speed": 2}, "takes the place of --times"),
        ({"wind": 2}, "Give them with --speed"),
    ],
)
def test_what_cannot_be_played_is_refused_beforehand(rules, message):
    with pytest.raises(ffp.InputError, match=message):
        path(1, 2, **rules)


def test_certificates_are_refused():
    with pytest.raises(ffp.InputError, match="no certificates with --times"):
        ffp.solve(path(1, 2), certify=True)


def test_each_rule_of_time_changes_the_fingerprint_and_a_default_does_not():
    rules = [
        {},
        {"until": 9},
        {"until": 9, "delay": 1},
        {"margin": 1},
        {"round_length": 2},
        {"releases": "1:1"},
    ]
    prints = [path(1, 2, **each).fingerprint for each in rules] + [path(2, 4).fingerprint]
    assert len(set(prints)) == len(prints)
    assert path(1.0, "2", round_length=1, margin=0).fingerprint == prints[0]
