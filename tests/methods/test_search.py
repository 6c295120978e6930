"""Tabu search, path relinking, and the restarts that all searches share."""

import json
import threading
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import ffp
from ffp.problem.merit import least_merit
from ffp.problem.referee import referee
from ffp.search.restarts import cutting
from ffp.search.restarts.chain import Chain
from ffp.search.restarts.elite import Elite, EliteSolution
from ffp.search.restarts.kinds import CUTS, RELINKING, WALKS
from ffp.search.restarts.schedules import SCATTER
from ffp.search.restarts.shares import RestartStatistics
from ffp.search.walls.fire import Fire, ignite
from ffp.search.walls.relink import relinked
from ffp.search.walls.renumbering import nearest_first
from ffp.search.walls.strategies import current_walls, strategy_of, walls_of
from ffp.search.walls.valuation import Valuation
from ffp.search.walls.walk import Walk, walk_on
from tests.rules.games import random_game
from tests.support import instance_of, optimum, small_instances


def searched(instance, method, evaluations, **params):
    params |= {"evaluations": evaluations}
    return ffp.solve(instance, method=method, params=params, time_limit=600)


@given(small_instances(10))
def test_tabu_search_finds_the_optimum_of_small_graphs(instance):
    assert searched(instance, "tabu", 20_000).saved == optimum(instance)


@pytest.mark.parametrize("tabu", [(0, 0), (40, 3)])
def test_a_walk_is_the_same_however_it_is_sliced(tabu):
    instance = ffp.generate("geometric", 2, n=400)

    def walked(work):
        fire, slices = Fire.of(instance), 0
        walk = Walk.of(fire, SCATTER._replace(steps=5000), tabu, 1)
        ignite(fire, walls_of([]))
        while walk.state.step < 5000:
            walk_on(
                fire,
                Valuation.drawn(instance, fire.never, 0, 0),
                walk,
                5000,
                fire.counts.work + work,
            )
            slices += 1
        return slices, sorted(current_walls(fire)), walk.best.tolist(), walk.random.tolist()

    whole, sliced = walked(2**60), walked(1009)
    assert (whole[0], sliced[0] > 100, whole[1:]) == (1, True, sliced[1:])


def test_a_search_repeats_exactly_however_its_sweeps_are_sliced(monkeypatch):
    instance = ffp.generate("geometric", 2, n=400)
    first = searched(instance, "tabu", 40_000).strategy
    monkeypatch.setattr(cutting, "WORK", cutting.WORK._replace(between_looks=1009))
    assert searched(instance, "tabu", 40_000).strategy == first


def test_relinking_joins_what_two_sets_save_apart():
    spider = nx.Graph()
    for arm in "abc":
        nx.add_path(spider, ["fire", *(f"{arm}{step}" for step in range(9))])
    instance = instance_of(spider, "fire")
    ends = [walls_of([map(instance.graph.vertex, walls)]) for walls in (["a0", "b7"], ["a8", "b1"])]
    between = relinked(instance, *ends)
    assert sorted(map(instance.graph.name, between)) == ["a0", "b1"]


def member(burned, is_cut=True):
    bits = np.packbits(np.isin(np.arange(max(burned) + 1), burned))
    return EliteSolution(1000 - len(burned), np.zeros(0), bits, len(burned), len(burned), is_cut)


def test_the_elite_keeps_the_best_of_each_shape_and_cuts_apart():
    elite = Elite(1000)
    for burned in (range(105), range(100), range(103), range(200, 400)):
        elite.admit(member(burned))
    elite.admit(member(range(98), is_cut=False))
    assert [each.size for each in elite.members] == [98, 100, 200]
    assert Counter(elite.choose("shift").size for _ in range(101)) == {98: 57, 100: 27, 200: 17}


def test_a_kind_of_restart_loses_its_share_by_falling_behind_or_by_failing():
    (_, danger, *_), (scatter, pockets, polish, *_) = CUTS, WALKS
    statistics = RestartStatistics({scatter: 1, pockets: 1, polish: 1, danger: 1})
    statistics.gains |= {scatter: 50, pockets: 100, polish: 200, danger: 0}
    statistics.idle |= {polish: 50, pockets: 900}
    assert statistics.shares(999) == {scatter: 1 / 16, pockets: 1, polish: 0.5, danger: 1}


def test_a_distant_narrow_place_is_found():
    """Two grids, joined by six edges that lie far apart and far from the fire."""
    graph = nx.disjoint_union(nx.grid_2d_graph(25, 25), nx.grid_2d_graph(25, 25))
    graph.add_edges_from((600 + 4 * i, 625 + 4 * i) for i in range(6))
    assert searched(instance_of(graph, [30, 44]), "anneal", 100_000).saved > 625


def varied_instance(seed):
    """Mid-size, of six families, with several fires and any rules."""
    rng = np.random.default_rng(seed)
    graph = [
        lambda: nx.random_geometric_graph(500, 0.08, seed=seed),
        lambda: nx.powerlaw_cluster_graph(400, 2, 0.6, seed),
        lambda: nx.gnp_random_graph(300, 0.012, seed, directed=True),
        lambda: nx.triangular_lattice_graph(20, 40),
        lambda: nx.navigable_small_world_graph(18, r=4, seed=seed),
        lambda: nx.barbell_graph(12, 200),
    ][seed % 6]()
    graph = nx.convert_node_labels_to_integers(graph)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    fires = sorted(graph, key=lambda v: -len(graph[v]) * rng.random() ** 0.2)[: 1 + seed % 4]
    others = rng.permutation([v for v in graph if v not in fires]).tolist()
    rules = [
        {},
        {"values": dict(enumerate(rng.integers(0, 9, len(graph)).tolist()))},
        {"undefendable": others[:80], "budget": [0, 2, 1], "cycle": True},
        {"protect": others[:3], "undefendable": others[3:40]},
        {"objective": "rounds"},
    ][seed % 5]
    if seed >= 30:
        rules = {"round_length": 0.7, "until": 14, "delay": [3, None][seed % 2]}
    firefighters = None if "budget" in rules else 1 + seed % 2
    return ffp.Instance.from_networkx(
        graph, fires, firefighters, directed=graph.is_directed(), **rules
    )


@pytest.mark.parametrize("method", ["anneal", "tabu"])
def test_every_kind_of_restart_finds_sets_that_are_worth_what_it_says(monkeypatch, method):
    found, record = [], Chain.record

    def recording(chain, kind, member, to_beat):
        found.extend([(kind, member)] * (member is not None))
        record(chain, kind, member, to_beat)

    for seed in (0, 30):
        searched(varied_instance(seed), method, 1, relinking=True)  # compiles
    monkeypatch.setattr(Chain, "record", recording)
    monkeypatch.setattr(
        RestartStatistics, "shares", lambda self, work: dict.fromkeys(self.usual, 1)
    )
    kinds = Counter()
    for instance in map(varied_instance, range(36)):
        found.clear()
        searched(instance, method, 25_000, relinking=True)
        near = nearest_first(instance)
        for kind, member in found:
            verdict = referee(instance, strategy_of(instance, near.original[member.walls]))
            if verdict.shortfall and not instance.is_counting:
                assert member.merit < least_merit(instance)
            else:
                assert verdict.merit >= member.merit >= least_merit(instance)
            kinds["other rules"] += not instance.is_counting and not verdict.shortfall
            assert verdict.burned <= member.size + len(member.walls) * bool(instance.rules.delay)
            kinds[kind] += 1
    assert all(kinds[kind] >= 3 for kind in [*CUTS, *WALKS, *RELINKING, "other rules"]), kinds


def test_numbering_the_nearest_first_changes_no_verdict():
    for game in (random_game(seed, most=30) for seed in range(300)):
        given = game.instance()
        near, strategy = nearest_first(given), strategy_of(given, walls_of([]))
        ours = referee(near.instance, [near.number[each].tolist() for each in strategy])
        theirs = referee(given, strategy)
        assert (ours.merit, ours.shortfall) == (theirs.merit, theirs.shortfall)
        assert near.instance.distances.tolist() == sorted(given.distances)


def test_auto_contains_the_fire_in_a_large_grid():
    instance, stop = ffp.generate("grid", 2, side=150), threading.Event()

    def watch(progress):
        if progress.saved == instance.n - 18:
            stop.set()

    assert ffp.solve(instance, time_limit=600, watch=watch, stop=stop).burned == 18


def test_parameters_that_stored_rows_lack_change_no_id_until_they_are_set():
    instance = instance_of(nx.path_graph(3))
    assert "relinking" not in json.loads(ffp.solve(instance, method="anneal").params)
    assert "relinking" in ffp.solve(instance, method="grasp", params={"relinking": True}).params
