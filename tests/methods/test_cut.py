"""The incremental minimum cut, the sweep, and the method made of them."""

import random

import networkx as nx
import numpy as np
import pytest

import ffp
from ffp.problem.bounds import is_hopeless
from ffp.problem.referee import referee
from ffp.search.cuts.flow import LOST, TARGET, add_path, added_paths, lose
from ffp.search.cuts.guides import begin_sweep, guide_to, highest, window_of
from ffp.search.cuts.sweep import BUILT, RUNNING, sweep_on
from ffp.search.walls.renumbering import nearest_first
from ffp.search.walls.strategies import strategy_of
from ffp.support.compiled import kernel
from tests.rules.games import random_game
from tests.support import arrival_times, instance_of


@kernel
def concede(flow, vertices):
    for vertex in vertices:
        lose(flow, vertex)
    paths = 0
    for vertex in vertices:
        while add_path(flow, vertex, False):
            paths += 1
    return paths


@kernel
def tried(flow, vertex):
    return added_paths(flow, vertex, 99.0)


def sweeps(count, small_windows=False):
    """Not yet begun, with random priorities, on games with any rules."""
    for seed in range(count):
        instance, rng = random_game(seed, most=40).instance(), np.random.default_rng(seed)
        near = nearest_first(instance)
        if not is_hopeless(instance):
            size = window_of(near, 15 if small_windows and seed % 2 else 99)
            priority = near.instance.distances[:size] + 2 * rng.random(size)
            is_target = highest(priority, rng.uniform(0.1, 0.6))
            guide = guide_to(is_target, priority, np.inf, with_trials=seed % 3 == 0)
            yield near.instance, begin_sweep(near, guide._replace(kept_after=1 + seed % 5))


def minimum_cut(instance, lost, targets):
    """By networkx: its size, and the vertices before the one that is nearest the lost."""
    network = nx.DiGraph([("source", (v, "out")) for v in lost])
    network.add_node("sink")
    for v in range(instance.n):
        limit = {"capacity": 1} if instance.defendable[v] else {}
        network.add_edge((v, "in"), "sink" if v in targets else (v, "out"), **limit)
        network.add_edges_from(((v, "out"), (u, "in")) for u in instance.graph.neighbours(v))
    size, (_, near) = nx.minimum_cut(network.reverse(), "sink", "source")
    return size, {node[0] for node in near if node[1] == "out"}


def test_the_cut_stays_the_nearest_minimum_one_and_a_trial_foretells_its_size():
    steps = 0
    for instance, sweep in sweeps(120):
        flow, conceded, rng = sweep.flow, list(instance.fires), random.Random(0)
        targets = set(np.flatnonzero(flow.side == TARGET).tolist())
        paths = concede(flow, np.array(conceded))
        for _ in range(5):
            lost = set(np.flatnonzero(flow.side == LOST).tolist())
            assert (paths, lost) == minimum_cut(instance, conceded, targets - lost)
            walls = sorted({u for v in lost for u in instance.graph.neighbours(v)} - lost)
            assert len(walls) == paths
            if not walls:
                break
            conceded.append(wall := rng.choice(walls))
            before = flow.before.tolist(), flow.carried.tolist()
            foretold = tried(flow, wall)
            assert (flow.before.tolist(), flow.carried.tolist()) == before
            assert concede(flow, np.array([wall])) == foretold
            paths, steps = paths + foretold - (wall in targets), steps + 1
    assert steps > 300


def test_a_built_cut_meets_its_deadlines_and_the_rules():
    built = 0
    for instance, sweep in sweeps(600, small_windows=True):
        while (status := sweep_on(sweep, sweep.flow.counts.work + 7)) == RUNNING:
            pass
        walls = set(sweep.cut.tolist())
        if status != BUILT or not instance.defendable[list(walls)].all():
            continue
        times, built = arrival_times(instance, walls), built + 1
        assert {v: t for v, t in enumerate(sweep.time) if t < len(sweep.time)} == times
        for t in times.values():
            firefighters = sum(instance.firefighters_in(each + 1) for each in range(t))
            assert sum(times[wall] <= t for wall in walls) <= firefighters
        assert (times.keys() - walls).isdisjoint(instance.rules.protect)
    assert built > 300


@pytest.mark.parametrize(("first", "walls", "saved"), [("b", "ae", 5), ("a", "bx", 6)])
def test_the_worked_example_of_the_docs(first, walls, saved):
    near = nearest_first(instance_of(list(zip("fafbbcde", "axbcdeey", strict=True)), "f"))
    names = np.array(sorted("fabcdexy"))[near.original]
    guide = guide_to(np.isin(names, ["x", "y"]), 1.0 * (names != first), np.inf, with_trials=False)
    sweep = begin_sweep(near, guide)
    assert sweep_on(sweep, 10**9) == BUILT
    assert "".join(sorted(names[sweep.cut])) == walls
    assert referee(near.instance, strategy_of(near.instance, sweep.cut)).saved == saved


def cut(instance, **rules):
    return ffp.solve(instance, method="cut", params={"evaluations": 5000}, time_limit=600, **rules)


def dumbbell(bridges):
    """Two grids of 15 by 15, joined at rows that lie far apart. The fire is far from all."""
    graph = nx.disjoint_union(nx.grid_2d_graph(15, 15), nx.grid_2d_graph(15, 15))
    graph.add_edges_from((210 + 2 * i, 225 + 2 * i) for i in range(bridges))
    return graph


@pytest.mark.parametrize("rules", [{}, {"undefendable": range(20, 210)}, {"budget": [0] * 9 + [2]}])
def test_the_narrow_place_is_cut(rules):
    assert cut(instance_of(dumbbell(8), [3, 11]), **rules).saved >= 225


def test_values_decide_which_side_is_saved():
    """Each arm takes three walls by round 3, so only one can be saved whole."""
    graph = nx.Graph()
    for arm, length in (("a", 30), ("b", 10)):
        graph.add_edges_from(("fire", (arm, 0, i)) for i in range(3))
        for step in range(length):
            pairs = ((i, j) for i in range(3) for j in range(3))
            graph.add_edges_from(((arm, step, i), (arm, step + 1, j)) for i, j in pairs)
    instance = instance_of(graph, "fire")
    for dear in "ab":
        result = cut(instance, values={v: 100 if v[0] == dear else 1 for v in graph})
        assert [defended[0][:2] for defended in result.strategy[:3]] == [(dear, 2)] * 3


def test_a_fire_among_hubs_is_contained(shared):
    instance = ffp.read_instance(shared / "networks/hep-th.graph", 10, fires=["87"])
    result = ffp.solve(instance, method="cut", params={"evaluations": 100_000}, time_limit=600)
    assert result.saved > 8000
