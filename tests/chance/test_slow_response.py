"""Defences that work late or not at all, cases that are seen late, and doses in advance."""

import json
import random
from collections import defaultdict
from itertools import combinations, product
from math import inf, prod
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import ffp
from ffp.problem.luck import Trial, in_trial
from ffp.problem.outbreak import Outbreak
from ffp.problem.referee import referee
from tests.chance.exact import small_outbreak

ARCS = [(0, 1), (1, 2), (1, 3), (2, 3), (2, 4)]
CHANCE = 0.6  # for each of two rounds


def all_lucks(efficacy):
    """Each with its probability: the wait at each arc, and for whom a defence works."""
    waits = {1: CHANCE, 2: (1 - CHANCE) * CHANCE, inf: (1 - CHANCE) ** 2}
    works = {True: efficacy, False: 1 - efficacy}
    for drawn, working in product(product(waits, repeat=5), product(works, repeat=4)):
        if weight := prod(map(waits.get, drawn)) * prod(map(works.get, working)):
            yield weight, drawn, working


def burns_in(luck, defended, margin):
    """ARCS are in topological order."""
    _, waits, works = luck
    rounds = [0, inf, inf, inf, inf]
    for (tail, head), wait in zip(ARCS, waits, strict=True):
        now = rounds[tail] + wait
        is_safe = works[head - 1] and defended.get(head, inf) + margin <= min(now, rounds[head])
        rounds[head] = inf if is_safe else min(now, rounds[head])
    return rounds


def mean_burned(lucks, defended, round_, rules, choices):
    """With one dose in each of two rounds. The best of the `choices` is taken, by what is seen."""
    shown, by_sight = round_ - 1 - rules["seen_after"], defaultdict(list)
    played = [(luck, burns_in(luck, defended, rules["margin"])) for luck in lucks]
    if shown == 2:
        return sum(luck[0] * sum(each < inf for each in rounds) for luck, rounds in played)
    for luck, rounds in played:
        by_sight[tuple(each if each <= shown else None for each in rounds)].append(luck)
    return sum(
        min(
            mean_burned(alike, defended | {vertex: round_}, round_ + 1, rules, choices)
            for vertex in choices(
                seen, [v for v in range(5) if seen[v] is None and v not in defended]
            )
            or [None]
        )
        for seen, alike in by_sight.items()
    )


def hubs(seen, free):
    return sorted(free, key=lambda v: -sum(tail == v for tail, _ in ARCS))[:1]


def ring(seen, free):
    return hubs(seen, [v for v in free if any(seen[u] is not None for u, w in ARCS if w == v)])


@pytest.mark.parametrize(
    ("margin", "seen_after", "efficacy"), [(1, 0, 1), (0, 1, 1), (0, 0, 0.6), (1, 1, 0.8)]
)
def test_means_match_exact_enumeration_and_no_policy_beats_the_best(margin, seen_after, efficacy):
    rules = {"margin": margin, "seen_after": seen_after, "efficacy": efficacy}
    policies = {"nothing": lambda *_: [], "ring": ring, "best": lambda seen, free: free}
    lucks = list(all_lucks(efficacy))
    exact = {
        name: mean_burned(lucks, {}, 1 + seen_after, rules, choices)
        for name, choices in policies.items()
    }
    table = ffp.simulate(
        nx.DiGraph(ARCS),
        fires=0,
        methods=["ring", "hubs", "auto"],
        chance=CHANCE,
        infectious=2,
        budget=[0] * seen_after + [1, 1, 0],
        params={"effort": 0.02},
        **rules,
    ).set_index("method")
    errors = (table["burned_high"] - table["burned_low"]) / 3.92
    for name in ("nothing", "ring"):
        assert abs(table["burned"][name] - exact[name]) <= 4 * errors[name]
    assert (table["burned"] >= exact["best"] - 4 * errors).all()
    assert table["burned"]["auto"] <= 1.06 * exact["best"] + 4 * errors["auto"]


def test_in_advance_means_match_exact_enumeration_and_auto_finds_the_best_pair():
    """At one round of infection, a fire burns all that it reaches over edges that pass it."""
    graph = nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (3, 4), (4, 5), (5, 6), (6, 7)])

    def exact(defended):
        mean = 0
        for passing in product([True, False], repeat=len(graph.edges)):
            left = nx.Graph(
                edge for edge, passes in zip(graph.edges, passing, strict=True) if passes
            )
            left.add_nodes_from(graph)
            left.remove_nodes_from(defended)
            squares = sum(len(part) ** 2 for part in nx.connected_components(left))
            mean += prod(0.8 if passes else 0.2 for passes in passing) * squares / len(graph)
        return mean

    rules = {"fires": "random", "chance": 0.8, "infectious": 1, "in_advance": 2, "trials": 2000}
    table = ffp.simulate(graph, methods=["hubs", "auto"], params={"effort": 0.2}, **rules)
    means = [exact([]), exact([0, 1]), min(map(exact, combinations(graph, 2)))]
    errors = (table["burned_high"] - table["burned_low"]) / 3.92
    assert ((table["burned"] - means).abs() <= 4 * errors).all()
    assert means[2] + 8 * errors[2] < means[1]


def test_in_advance_a_choice_that_the_clock_cut_short_does_not_serve_a_longer_run():
    barbell, rules = nx.barbell_graph(7, 1), {"fires": "random", "chance": 1, "in_advance": 1}
    hurried, unhurried = (
        ffp.solve(barbell, time_limit=limit, trials=1, params={"effort": 0.1}, **rules)
        for limit in (1e-6, 600)
    )
    assert (hurried.strategy, unhurried.strategy) == ([[6]], [[7]])


def test_the_compiled_play_a_fixed_plan_and_the_referee_agree():
    for seed in range(60):
        rng, luck = np.random.default_rng(seed), random.Random(seed)
        game = small_outbreak(seed, n=14)
        instance = ffp.Instance.from_networkx(
            game.graph,
            "random:2",
            budget=game.budget,
            chance="p",
            infectious=luck.choice([1, 3, None]),
            margin=luck.randrange(3),
            seen_after=luck.randrange(3),
            efficacy=luck.choice([0.5, 1]),
            in_advance=luck.choice([0, 4]),
        )

        def at_random(position, rng=rng):
            free = np.flatnonzero(position.untouched)
            return [rng.permutation(free)[: rng.integers(position.firefighters + 1)]]

        played, outbreak = in_trial(instance, Trial(0)), Outbreak(instance)
        strategy = outbreak.play(played, Trial(0), at_random)
        verdict = referee(played, strategy, Trial(0))
        assert sorted(v for each in verdict.burned_in for v in each) == sorted(outbreak.burned)
        again = referee(played, verdict.strategy, Trial(0))
        assert (again.burned_in, again.strategy) == (verdict.burned_in, verdict.strategy), seed
        assert ffp.simulate(instance, strategy, trials=1)["burned"][0] == verdict.burned


def test_a_defence_is_still_late_after_its_method_has_run_out_of_time():
    """It would work from round 6, and the fire is there in round 4."""
    path = ffp.Instance.from_networkx(nx.path_graph(9), 0, chance=1, margin=5)
    outbreak = Outbreak(path)
    outbreak.play(path, Trial(0), lambda position: [[4]] if position.round == 1 else None)
    assert len(outbreak.burned) == 9


def test_a_policy_is_shown_only_what_has_been_seen():
    """At a chance of 1, vertex k of a path burns in round k."""
    shown = {}

    def watcher(instance, parameters, context):
        shown[context.position.round] = int((context.position.since >= 0).sum())
        return [[2]] if context.position.round == 3 else []

    method = ffp.Method(watcher, honours={"chance"})
    table = ffp.simulate(
        nx.path_graph(5), fires=0, chance=1, seen_after=2, methods=method, trials=1
    )
    assert shown == {3: 1, 4: 2, 5: 3, 6: 4} and table["burned"].tolist() == [5, 5]


def test_in_advance_a_policy_cannot_tell_where_the_fire_will_start():
    told = set()

    def cheat(instance, parameters, context):
        if context.position.round == 0:
            told.add((instance.fires, context.instance.fires, context.position.since.max()))
            return [instance.fires]

    method = ffp.Method(cheat, honours={"chance", "budget"})
    keys = {"fires": "random", "chance": 0.5, "in_advance": 1, "trials": 400}
    table = ffp.simulate(nx.empty_graph(4), methods=method, **keys)
    assert len(told) == 1 and table["burned"].tolist() == [1, pytest.approx(0.75, abs=0.07)]


def test_in_advance_auto_takes_the_bridge_and_not_the_hub(cli):
    """Without the middle of a barbell, a fire burns half. A hub of a clique saves about one."""
    nx.write_edgelist(nx.barbell_graph(6, 1), "g.txt", data=False)
    rules = ("g.txt", "--fire", "random", "--chance", 1)
    assert "--in-advance" in cli("solve", *rules).err
    ran = cli("solve", *rules, "--in-advance", 1, "--set", "effort=0.1", "--out", "s.json")
    assert "defend in advance: 6\n" in ran.out
    assert cli("verify", "g.txt", "s.json").status == 0
    plan, idle, by_degree = json.loads(
        cli("simulate", "g.txt", "s.json", "--method", "hubs", "--json").out
    )
    assert idle["burned"] == 13 and plan["burned_low"] < 6 * 12 / 13 < plan["burned_high"]
    assert by_degree["burned_low"] < (5 * 5 + 7 * 7) / 13 < by_degree["burned_high"]


def test_a_solve_on_old_news_defends_in_the_first_round_that_it_can(cli):
    Path("g.txt").write_text("a b\nb c\nc d\nd e\ne f\n")
    rules = ("--fire", "a", "--chance", 1, "--infectious", 1, "--seen-after", 1, "--margin", 1)
    result = json.loads(
        cli("solve", "g.txt", *rules, "--trials", 5, "--json", "--out", "s.json").out
    )
    assert result["strategy"] == [[], ["d"]] and result["estimate"]["burned"] == 3
    assert cli("verify", "g.txt", "s.json").status == 0
    assert "cannot tell yet" in cli("solve", "g.txt", *rules, "--trials", 5).out


def test_methods_are_told_what_is_assumed_while_trials_play_what_is_real():
    keys = {"fires": 0, "chance": 1, "infectious": 1, "margin": 2, "methods": "auto", "trials": 2}
    assert ffp.simulate(nx.path_graph(9), **keys)["burned"][1] == 3
    assert ffp.simulate(nx.path_graph(9), **keys, assume={"margin": 0})["burned"][1] > 3
    with pytest.raises(ffp.InputError, match="key of --assume"):
        ffp.simulate(nx.path_graph(9), **keys, assume={"budget": 3})


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"seen_after": 1}, "--seen-after needs --chance"),
        ({"chance": 0.5, "margin": 0.5}, "whole number of rounds"),
        ({"chance": 0.5, "margin": 1e9}, "at most 1,000 rounds"),
        ({"chance": 0.5, "efficacy": 0}, "more than 0"),
        ({"chance": 0.5, "in_advance": 1}, "--fire random"),
    ],
)
def test_what_cannot_be_played_is_refused_beforehand(rules, message):
    with pytest.raises(ffp.InputError, match=message):
        ffp.solve(nx.path_graph(3), fires=0, **rules)
