"""Every method against brute force, under random combinations of all rules and goals."""

from collections import Counter

import networkx as nx
import pytest

import ffp
from ffp.methods.branch.subproblems import Subproblem, distributed
from ffp.methods.branch.tasks import Task, work
from ffp.methods.components.short_horizon import prove_on_short_horizons
from ffp.problem.merit import least_merit, score_of
from tests.rules.games import games, random_game
from tests.support import instance_of


def solved(game, method, **options):
    return ffp.solve(game.instance(), method=method, solver="cpsat", time_limit=600, **options)


def test_the_games_cover_every_objective_both_feasible_and_not():
    kinds = Counter((game.rules["objective"], best is None) for game, best in games(1500))
    assert len(kinds) == 8
    assert min(kinds.values()) >= 10


@pytest.mark.parametrize(
    ("method", "count"), [("branch", 1500), ("auto", 500), ("mffm", 400), ("ffm", 200)]
)
def test_an_exact_method_gives_the_score_and_status_of_brute_force(method, count):
    for game, best in games(1500)[:count]:
        result = solved(game, method)
        status = "infeasible" if best is None else "optimal"
        assert (result.status, result.score, result.score_bound) == (status, best, best), game
        if best is not None:
            verdict = ffp.verify(game.instance(), result.strategy)
            assert (verdict.score, verdict.shortfall) == (best, 0)


@pytest.mark.parametrize(
    ("method", "params", "share"),
    [
        ("greedy", {}, 0.7),
        ("cut", {"evaluations": 20}, 0.85),
        ("anneal", {"evaluations": 10_000}, 0.98),
    ],
)
def test_a_heuristic_claims_nothing_false_and_is_mostly_right(method, params, share):
    right = 0
    for game, best in games(1500)[:500]:
        result = solved(game, method, params=params)
        sense = -1 if result.objective in ("rounds", "firefighters") else 1
        right += result.score == best
        if best is None:
            assert result.score is None, game
        else:
            assert result.status != "infeasible", game
            assert result.score is None or sense * result.score <= sense * best, game
            assert result.score_bound is None or sense * best <= sense * result.score_bound, game
    assert right >= share * 500


def with_a_given_d(pairs):
    return [(game, best) for game, best in pairs if game.rules["objective"] != "firefighters"]


def searched(instance, shares=1):
    """The best score, by the search alone, cut into subproblems wherever it is put down."""
    subproblems, target = [Subproblem()], least_merit(instance)
    while subproblems:
        tasks = [Task(share, target, 0, "proof") for share in distributed(subproblems, shares)]
        reports = [work(instance, task) for task in tasks]
        subproblems = [subproblem for report in reports for subproblem in report.subproblems]
        target = max(report.target for report in reports)
    return None if target == least_merit(instance) else score_of(instance, target - 1)


def test_the_search_needs_no_start_and_loses_nothing_in_subproblems(monkeypatch):
    monkeypatch.setattr("ffp.methods.branch.tasks._SLICE_WORK", 1)
    for game, best in with_a_given_d(games(1500)):
        assert searched(game.instance(), shares=3) == best, game


def test_the_short_horizon_models_alone_decide_each_game():
    for game, best in with_a_given_d(games(1500)[:300]):
        context = ffp.Context(game.instance(), 600)
        prove_on_short_horizons(context)
        assert context.finished(), game
        assert (context.best and context.best.score) == best, game


def test_the_search_agrees_with_the_model_beyond_brute_force():
    for seed in range(120):
        game = random_game(seed, most=20)
        ours, model = solved(game, "branch"), solved(game, "mffm")
        assert (ours.status, ours.score) == (model.status, model.score), game


def test_tree_honours_a_budget():
    for seed in range(40):
        instance = instance_of(nx.random_labeled_tree(40, seed=seed), fires=seed)
        rules = {"budget": [seed % 2, 0, 1, seed % 3], "cycle": seed % 5 < 2, "time_limit": 600}
        ours, exact = (ffp.solve(instance, method=name, **rules) for name in ("tree", "branch"))
        assert ours.saved == ours.bound == exact.saved


GRID = nx.grid_2d_graph(41, 41)


def test_two_firefighters_need_eight_rounds_on_the_grid():
    """Wang and Moeller (2002)."""
    result = ffp.solve(GRID, 2, fires=[(20, 20)], objective="rounds", time_limit=600)
    assert (result.status, result.score, result.rounds) == ("optimal", 8, 8)


def test_the_budget_2_2_1_contains_the_fire_on_the_grid():
    """Ng and Raff (2008): any periodic budget above 1.5 a round does."""
    rim = [vertex for vertex in GRID if len(GRID[vertex]) < 4]
    rules = {"budget": [2, 2, 1], "cycle": True, "protect": rim, "undefendable": rim}
    params = {"evaluations": 1_500_000}
    result = ffp.solve(
        GRID, fires=[(20, 20)], method="anneal", params=params, time_limit=600, **rules
    )
    assert result.status == "feasible"
    assert result.burned < 200


def test_saving_all_but_two_of_a_cubic_grid_takes_five_firefighters():
    cube = nx.grid_graph([15, 15, 15])
    result = ffp.solve(cube, fires=[(7, 7, 7)], save=15**3 - 2, objective="firefighters")
    assert (result.status, result.score, result.firefighters) == ("optimal", 5, 5)
