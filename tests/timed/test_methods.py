"""Each method, bound and kernel for games with time, against brute force."""

import random
from collections import Counter
from importlib.util import find_spec
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import ffp
from ffp.bounds.quickest_ways import most_merit_in_time
from ffp.mip.export import write_model
from ffp.mip.solvers import MOST_GUROBI_TICKS
from ffp.problem.bounds import is_hopeless
from ffp.problem.merit import score_of
from ffp.search.cuts import guides
from ffp.search.cuts.sweep import BUILT, sweep_on
from ffp.search.restarts.schedules import LINES, OPEN_LINES, varied
from ffp.search.walls.fire import Fire, ignite
from ffp.search.walls.moves import _end_of_a_line
from ffp.search.walls.renumbering import nearest_first
from ffp.search.walls.strategies import current_walls, strategy_of
from ffp.search.walls.strategies import score_of as score_of_walls
from ffp.search.walls.valuation import Valuation
from ffp.search.walls.walk import Walk, walk_on
from ffp.support.compiled import kernel
from tests.timed.games import TimedGame, arrivals, timed_game, timed_games

GAMES = 250


def star():
    return nx.Graph([(0, leaf, {"time": leaf}) for leaf in (1, 2, 3)])


@pytest.mark.parametrize("method", ["auto", "mffm", "anneal", "tabu", "cut"])
def test_one_firefighter_saves_all_of_a_star_with_times_1_2_and_3(method):
    result = ffp.solve(star(), 1, fires=0, times="time", method=method, time_limit=60)
    assert (result.status, result.saved, result.strategy) == ("optimal", 3, [[1], [2], [3]])


@pytest.mark.parametrize("method", ["auto", "mffm"])
def test_the_methods_that_prove_equal_brute_force(method):
    for game, best in timed_games(GAMES):
        result = ffp.solve(game.instance(), method=method, solver="cpsat", time_limit=600)
        assert (result.status, result.score) == (
            "infeasible" if best is None else "optimal",
            best,
        ), game


@pytest.mark.skipif(not find_spec("gurobipy"), reason="gurobipy is not installed")
@pytest.mark.filterwarnings("ignore:this Gurobi licence")
def test_gurobi_equals_brute_force_or_is_refused_for_too_many_digits():
    for game, best in timed_games(GAMES)[:100]:
        keys = {"method": "mffm", "solver": "gurobi", "time_limit": 600}
        if game.instance().clock.horizon > MOST_GUROBI_TICKS:
            with pytest.raises(ffp.InputError, match="too many digits for Gurobi"):
                ffp.solve(game.instance(), **keys)
        elif best is not None and max(game.rules.get("values", {0: 1}).values()) < 100:
            result = ffp.solve(game.instance(), **keys)
            assert (result.status, result.score) == ("optimal", best), game


@pytest.mark.parametrize("rounds", [1, 2])
def test_a_model_of_few_rounds_gives_a_true_bound(rounds):
    for game, best in timed_games(GAMES)[:120]:
        result = ffp.solve(
            game.instance(), method="mffm", solver="cpsat", params={"horizon": rounds}
        )
        if best is not None:
            sense = game.instance().objective.sense
            assert result.score_bound is None or sense * result.score_bound >= sense * best, game
            assert result.status != "infeasible", game


def test_the_bound_of_the_quickest_ways_is_true_and_often_tight():
    tight = 0
    for game, best in timed_games(GAMES):
        instance = game.instance()
        if best is not None and not instance.objective.is_minimised:
            bound = score_of(instance, most_merit_in_time(instance))
            assert bound >= best, game
            tight += bound == best
    assert tight > GAMES // 4


def test_only_goals_that_no_number_of_firefighters_meets_are_hopeless():
    for game, best in timed_games(GAMES):
        if game.rules["objective"] == "firefighters":
            assert is_hopeless(game.instance()) == (best is None), game
        elif best is not None:
            assert not is_hopeless(game.instance()), game


@pytest.mark.parametrize(
    ("method", "share"), [("anneal", 0.97), ("tabu", 0.95), ("cut", 0.8), ("greedy", 0.6)]
)
def test_the_searches_keep_the_rules_and_mostly_find_the_optimum(method, share):
    params, found = (
        {} if method == "greedy" else {"evaluations": 100 if method == "cut" else 6000},
        [],
    )
    for game, best in timed_games(GAMES)[:100]:
        result = ffp.solve(game.instance(), method=method, params=params, time_limit=600)
        assert result.status != "optimal" or result.score == best, game
        assert result.status != "infeasible" or best is None, game
        found.append(result.score == best)
    assert np.mean(found) >= share


@pytest.mark.parametrize("method", ["branch", "tree", "grasp", "ffm", lambda *_: []])
def test_a_method_that_does_not_honour_time_never_sees_the_graph(method):
    with pytest.raises(ffp.InputError, match="does not honour --round-length, --times"):
        ffp.solve(star(), fires=0, times="time", round_length=2, method=method)


def grid_game(seed, scale=1):
    rng, graph = random.Random(seed), nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9))
    graph = graph.to_directed() if seed % 2 else graph
    nx.set_edge_attributes(graph, {e: scale * rng.randint(2, 9) for e in graph.edges}, "time")
    rules = {"times": "time", "round_length": scale * rng.choice([2, 7, 20])}
    if seed % 3:
        rules |= {"until": scale * 60, "delay": scale * rng.choice([4, 15, 60])}
    return TimedGame(graph, [40], rng.randint(1, 3), rules)


@pytest.mark.parametrize("seed", range(12))
def test_a_walk_s_repairs_leave_the_arrivals_of_a_fresh_search(seed):
    game = grid_game(seed)
    instance = game.instance()
    fire = Fire.of(instance)
    ignite(fire, np.zeros(0, np.uint32))
    schedule = OPEN_LINES if instance.rules.until else LINES
    walk = Walk.of(fire, varied(schedule, 8, 3000, np.random.default_rng(seed)), (0, 0), seed)
    valuation, clock = Valuation.drawn(instance, fire.never, 0, 0), instance.clock
    seen = set()
    for step in range(100, 3001, 100):
        walk_on(fire, valuation, walk, step, 2**62)
        ticks = enumerate(fire.timing.arrival.tolist())
        found = {v: tick * clock.unit for v, tick in ticks if tick < clock.horizon}
        seen.add(walls := frozenset(current_walls(fire).tolist()))
        assert found == arrivals(game, walls)
    assert len(seen) > 10
    verdict = ffp.verify(instance, strategy_of(instance, walk.best[: walk.state.best_size]))
    assert verdict.saved >= walk.state.best_rank


def test_the_walls_that_the_fire_goes_round_are_taken_for_the_ends_of_a_line():
    """The fire is at one side of a grid, and a line of nine stands across its way."""
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(15, 15))
    instance = ffp.Instance.from_networkx(grid, [7], 9, until=40)
    fire, line = Fire.of(instance), 3 * 15 + np.arange(3, 12, dtype=np.uint32)
    ignite(fire, line)
    draw, luck = kernel(_end_of_a_line.py_func), np.zeros(1, np.uint64)
    drawn = Counter(draw(fire, fire.timing, luck) for _ in range(200))
    assert drawn[line[0]] + drawn[line[-1]] > 160 and min(drawn[line[0]], drawn[line[-1]]) > 60


def checked_sweeps(game, seed):
    """How many of three build walls, which must be in time."""
    near, rng = nearest_first(game.instance()), np.random.default_rng(seed)
    size, built = guides.window_of(near, 1000), 0
    for share in (0.2, 0.5, 1):
        priority = guides.by_landmarks(near, size, rng)
        guide = guides.guide_to(guides.highest(priority, share), priority, np.inf, True)
        sweep = guides.begin_sweep(near, guide)
        if sweep_on(sweep, 2**62) == BUILT and near.instance.defendable[sweep.cut].all():
            fire = Fire.of(near.instance)
            ignite(fire, sweep.cut)
            assert score_of_walls(fire).excess == 0
            built += 1
    return built


def test_a_sweep_builds_only_walls_that_are_in_time():
    assert all(checked_sweeps(grid_game(seed), seed) for seed in range(15))
    assert sum(checked_sweeps(timed_game(seed, most=12), seed) for seed in range(15, 45)) >= 30


@pytest.mark.parametrize("scale", [1000, 10**9, 0.25])
def test_scaling_every_time_changes_no_strategy(scale):
    for seed in range(3):
        keys = {"method": "anneal", "params": {"evaluations": 5000}, "time_limit": 600}
        one, other = (ffp.solve(grid_game(seed, each).instance(), **keys) for each in (1, scale))
        assert one.strategy == other.strategy


def test_the_contour_is_the_first_that_can_be_finished():
    """On a grid, 4t cells lie at distance t."""
    grid = ffp.generate("grid", 1, side=9).with_rules(round_length=0.2, margin=0.3)
    result = ffp.solve(grid, method="greedy", params={"rule": "contour"})
    assert result.burned == 5  # 3 of 4 are ready at time 1, and 8 of 8 at time 2


@pytest.mark.skipif(not find_spec("gurobipy"), reason="gurobipy is not installed")
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_written_model_has_the_optimum_of_brute_force(suffix):
    import gurobipy

    with gurobipy.Env(params={"OutputFlag": 0}) as environment:
        for game, best in timed_games(GAMES)[:60]:
            if best is not None and game.instance().clock.horizon < 1000:
                write_model(game.instance(), Path("model" + suffix))
                with gurobipy.read("model" + suffix, environment) as model:
                    model.optimize()
                    assert model.ObjVal == pytest.approx(best, rel=1e-4), game
