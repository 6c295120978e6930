"""The relaxation with time, alone against brute force. Each planted fault must be caught."""

import random
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import ffp
from ffp.bounds import first_defences, paths_in_time
from ffp.bounds.first_defences import Branching
from ffp.bounds.paths_in_time import PathsInTime
from ffp.bounds.relaxation import Relaxation
from ffp.problem.merit import score_of
from ffp.published.wildfire import fetch_wildfire
from tests.support import ROOT
from tests.timed.games import TimedGame, best_score, timed_games


@cache
def games_with_short_delays():
    """Long and thin, so that a vertex may need several defences on one path."""
    games = []
    for seed in range(120):
        rng, graph = random.Random(seed), nx.path_graph(9)
        graph.add_edges_from(rng.sample(range(9), 2) for _ in range(rng.randrange(4)))
        nx.set_edge_attributes(graph, {edge: rng.randint(1, 3) for edge in graph.edges}, "time")
        moments = sorted(rng.randint(1, 9) for _ in range(rng.randint(1, 4)))
        rules = {"times": "time", "objective": "saved", "releases": [(t, 1) for t in moments]}
        rules |= {"until": rng.randint(6, 16), "delay": rng.choice([1, 2, 3, 5])}
        game = TimedGame(graph, [rng.choice([0, 2])], None, rules)
        games.append((game, best_score(game)))
    return games


def games_under_all_rules():
    return [
        (game, best)
        for game, best in timed_games(250)
        if best is not None and not game.instance().objective.is_minimised
    ]


def slack_in(games, change=lambda paths: None):
    """For each game, by how much the bound lies above the optimum."""
    slack = []
    for number, (game, best) in enumerate(games):
        change(paths := PathsInTime(instance := game.instance(), 0))
        slack.append(score_of(instance, Relaxation(paths).improve(200 if number % 4 else 7)) - best)
    return np.array(slack)


def with_search(**changes):
    def change(paths):
        search = paths._search
        paths._search = search._replace(**{name: each(search) for name, each in changes.items()})

    return change


def test_the_bound_is_true_and_mostly_tight_under_all_rules():
    slack = slack_in(games_under_all_rules())
    assert slack.min() >= 0 and (slack == 0).mean() > 0.5


def test_counting_several_defences_on_a_path_is_true_and_tightens_the_bound():
    slack = slack_in(games_with_short_delays())
    one_level = slack_in(
        games_with_short_delays(), with_search(levels=lambda s: s.levels[:1].copy())
    )
    assert min(slack.min(), one_level.min()) >= 0 and (slack < one_level).mean() > 0.3


@pytest.mark.parametrize(
    "limits", [{"_MOST_STEPS": 2}, {"_MOST_WORTH": 4}, {"_FEWEST_VERTICES": 2}, {"_MOST_PATHS": 5}]
)
def test_what_keeps_a_large_game_small_only_weakens_the_bound(monkeypatch, limits):
    games = games_under_all_rules() + games_with_short_delays()
    games = games[::3]
    whole = slack_in(games)
    for name, limit in limits.items():
        monkeypatch.setattr(paths_in_time, name, limit)
    slack = slack_in(games)
    assert slack.min() >= 0 and (slack > whole).any()


def slack_after_branching(monkeypatch, change=lambda branching: None):
    monkeypatch.setattr(first_defences, "_AT_THE_ROOT", 320)
    monkeypatch.setattr(first_defences, "_IN_A_BRANCH", 48)
    slack = []
    for game, best in games_with_short_delays() + games_under_all_rules()[:80]:
        change(branching := Branching(PathsInTime(instance := game.instance())))
        while branching.answers < 1000 and not branching.exhausted:
            branching.improve()
        slack.append(score_of(instance, branching.bound) - best)
    return np.array(slack)


def test_branching_is_true_and_tightens_the_bound(monkeypatch):
    at_the_root = slack_in(games_with_short_delays() + games_under_all_rules()[:80])
    slack = slack_after_branching(monkeypatch)
    assert slack.min() >= 0 and (slack == 0).sum() > (at_the_root == 0).sum()


def test_a_branch_that_bars_a_vertex_from_later_steps_too_gives_a_false_bound(monkeypatch):
    def fault(branching):
        def restrict(choices):
            Branching._restrict(branching, choices)
            branching._paths.game.barred[:] = branching._paths.game.barred.any(axis=0)

        branching._restrict = restrict

    assert slack_after_branching(monkeypatch, fault).min() < 0


def forget_a_firefighter(paths):
    paths.game.arrivals[-1] -= paths.game.arrivals[-1] > 0


def late_by_a_tick(paths):
    paths._search.ready[1:-1] += 1
    paths.game.step[:] = 0
    paths.game.first[1:] = len(paths.game.step)


@pytest.mark.parametrize(
    ("games", "fault"),
    [
        (games_with_short_delays, with_search(delay=lambda search: search.delay - 1)),
        (
            games_with_short_delays,
            with_search(ticks=lambda search: search.ticks - 1 + (search.ticks == 1)),
        ),
        (games_with_short_delays, late_by_a_tick),
        (games_under_all_rules, with_search(walls_burn=lambda search: True)),
        (games_under_all_rules, forget_a_firefighter),
    ],
)
def test_a_planted_fault_gives_a_false_bound(games, fault):
    assert slack_in(games(), fault).min() < 0


def test_no_bound_passes_a_known_strategy_of_the_benchmark(shared):
    fetch_wildfire(str(shared / "wildfire"), Path("instances"))
    for row in pd.read_csv(ROOT / "experiments/wildfire-best.csv").iloc[::4].itertuples():
        instance = ffp.read_instance(f"instances/wildfire/{row.set}/{row.instance}")
        fewest = instance.n - Relaxation(PathsInTime(instance)).improve(100)
        assert row.published_bound / 2 < fewest <= row.burned
