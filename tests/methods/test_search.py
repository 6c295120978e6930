"""Tabu search, minimum cuts, path relinking and windows."""

import random
import threading
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import ffp
from ffp.methods import windows
from ffp.methods.restarts import chain, plan
from ffp.methods.restarts.history import Elite, History
from ffp.methods.restarts.styles import STYLES
from ffp.methods.tabu import search_on
from ffp.methods.walls.fire import Fire
from ffp.methods.walls.flow import cheapest_walls
from ffp.methods.walls.moves import Layers
from ffp.methods.walls.outlook import Outlook
from ffp.methods.walls.playing import current_walls, strategy_of, walls_of
from ffp.methods.walls.relink import relinked
from ffp.methods.walls.walk import Walk
from ffp.problem.bounds import is_trivial
from ffp.problem.referee import referee
from tests.methods.test_anneal import SPARSE, assert_is_the_fire_around, burning
from tests.rules.games import games, random_game
from tests.support import arrival_times, instance_of, optimum, small_instances


def searched(instance, method, evaluations, **params):
    params |= {"evaluations": evaluations}
    return ffp.solve(instance, method=method, params=params, time_limit=600)


@given(SPARSE, st.sampled_from(list(STYLES.values())))
def test_tabu_search_keeps_the_fire_right(instance, style):
    assume(not is_trivial(instance))
    fire, schedule = burning(instance), style.draw(400, instance.n, np.random.default_rng(0))
    stakes, walk = Outlook(0).stakes(instance), Walk.of(instance.n, 1)
    search_on(5, 3, fire, stakes, Layers.of(instance.n), schedule, walk, 400, 2**60)
    assert_is_the_fire_around(fire, instance, set(current_walls(fire).tolist()))


@given(small_instances(10))
def test_tabu_search_finds_the_optimum_of_small_graphs(instance):
    assert searched(instance, "tabu", 20_000).saved == optimum(instance)


def test_tabu_search_repeats_exactly_however_the_work_is_sliced(monkeypatch):
    instance = ffp.generate("geometric", 2, n=400)
    first = searched(instance, "tabu", 40_000).strategy
    monkeypatch.setattr(chain, "_SLICE_WORK", 10_007)
    assert searched(instance, "tabu", 40_000).strategy == first


@settings(max_examples=60)
@given(small_instances(8), st.integers(0, 99))
def test_the_cut_is_the_cheapest_of_all_sets_of_walls(instance, seed):
    rng = np.random.default_rng(seed)
    prices, costs = rng.integers(0, 9, instance.n) + 0.0, rng.integers(0, 5, instance.n) + 0.0

    def paid(walls):
        return sum((prices if v in walls else costs)[v] for v in arrival_times(instance, walls))

    others = [v for v in range(instance.n) if v not in instance.fires]
    least = min(paid(walls) for k in range(instance.n) for walls in combinations(others, k))
    assert paid(cheapest_walls(instance, Fire.of(instance), prices, costs).tolist()) == least


def test_relinking_joins_what_two_sets_save_apart():
    spider = nx.Graph()
    for arm in "abc":
        nx.add_path(spider, ["fire", *(f"{arm}{step}" for step in range(9))])
    instance = instance_of(spider, "fire")
    ends = [walls_of([map(instance.graph.vertex, walls)]) for walls in (["a0", "b7"], ["a8", "b1"])]
    between = relinked(instance, *ends)
    assert sorted(map(instance.graph.name, between)) == ["a0", "b1"]


def test_the_elite_sets_differ_and_are_the_best_of_their_kind():
    history = History(np.zeros(0), 0)
    for merit, walls in ((5, [1, 2, 3]), (7, [1, 2, 4]), (6, [1, 2, 5]), (3, [7, 8, 9])):
        history.admit(Elite(merit, np.array(walls)))
    assert [elite.merit for elite in history.elites] == [7, 3]


def test_a_distant_narrow_place_is_found():
    """Two grids, joined by six edges that lie far apart and far from the fire."""
    graph = nx.disjoint_union(nx.grid_2d_graph(25, 25), nx.grid_2d_graph(25, 25))
    graph.add_edges_from((600 + 4 * i, 625 + 4 * i) for i in range(6))
    assert searched(instance_of(graph, [30, 44]), "anneal", 100_000, cuts=True).saved > 625


@pytest.mark.parametrize("method", ["anneal", "tabu"])
def test_every_kind_of_restart_keeps_to_the_rules(monkeypatch, method):
    monkeypatch.setattr(plan, "_UNCONTAINED", 0)
    monkeypatch.setattr(plan, "_LONG_FIRE", 0)
    keys = {"cuts": True, "relinking": True}
    right = 0
    for game, best in games(1500)[:100]:
        result = searched(game.instance(), method, 15_000, **keys)
        assert result.score is None or not ffp.verify(game.instance(), result.strategy).shortfall
        right += result.score == best
    assert right >= 97


def test_a_strategy_that_keeps_off_a_windows_rim_plays_the_same_in_the_whole_graph():
    rng, agreed = random.Random(0), 0
    for game in (random_game(seed, most=30) for seed in range(700)):
        whole = game.instance()
        window = windows.window_of(whole, rng.randint(5, 25))
        inner = referee(window.instance, strategy_of(window.instance, walls_of([])))
        if not any(window.is_rim[layer].any() for layer in inner.burned_in):
            outer = referee(whole, [window.vertices[each].tolist() for each in inner.strategy])
            assert (outer.burned, outer.rounds) == (inner.burned, inner.rounds)
            assert outer.shortfall == inner.shortfall
            agreed += 1
    assert agreed > 50


def test_auto_contains_the_fire_in_a_large_grid_through_a_window():
    instance, stop = ffp.generate("grid", 2, side=150), threading.Event()

    def watch(progress):
        if progress.saved == instance.n - 18:
            stop.set()

    assert ffp.solve(instance, time_limit=600, watch=watch, stop=stop).burned == 18


def test_parameters_that_stored_rows_lack_change_no_id_until_they_are_set():
    instance = instance_of(nx.path_graph(3))
    assert ffp.solve(instance, method="anneal").params == '{"evaluations": null}'
    assert "relinking" in ffp.solve(instance, method="grasp", params={"relinking": True}).params
