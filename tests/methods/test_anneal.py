from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import ffp
from ffp.problem.bounds import is_trivial
from ffp.problem.referee import referee
from ffp.search.restarts.schedules import BALANCED, POCKETS, POLISH, SCATTER, SHELTER, varied
from ffp.search.walls.balancing import balance
from ffp.search.walls.fire import Fire, ignite
from ffp.search.walls.repair import commit, flip, try_flips, undo
from ffp.search.walls.strategies import current_walls, score_of, strategy_of
from ffp.search.walls.valuation import Valuation
from ffp.search.walls.walk import Walk, walk_on
from ffp.support.compiled import kernel
from tests.support import arrival_times, instance_of, optimum, small_instances

SPARSE = small_instances(30, densities=(0.05, 0.08, 0.12, 0.3))
STYLES = st.sampled_from([SCATTER, SHELTER, BALANCED, POCKETS, POLISH])
SETS = st.sets(st.integers(0, 29), max_size=5)


@kernel
def change(fire, vertices, keep, most_burned, most_changed):
    for vertex in vertices:
        flip(fire, vertex)
    completed = try_flips(fire, fire.timing, most_burned, most_changed)
    if completed and keep:
        commit(fire, fire.timing)
    else:
        undo(fire, fire.timing, completed)
    return completed and keep


def burning(instance, walls=()):
    fire = Fire.of(instance)
    ignite(fire, np.array(sorted(walls), np.uint32))
    return fire


def among(instance, vertices):
    return {vertex % instance.n for vertex in vertices} - set(instance.fires)


def assert_is_the_fire_around(fire, instance, walls):
    """Against a plain search from scratch."""
    times = arrival_times(instance, walls)
    walls = walls & times.keys()
    assert fire.time.tolist() == [times.get(vertex, fire.never) for vertex in range(instance.n)]
    assert sorted(current_walls(fire)) == np.flatnonzero(fire.is_wall).tolist() == sorted(walls)
    assert fire.counts.burned == len(times) - len(walls)
    for vertex in times.keys() - set(instance.fires):
        sources = set(instance.graph.neighbours(vertex)) - walls
        assert fire.parents[vertex] == sum(times.get(s) == times[vertex] - 1 for s in sources)
    deadlines = [times[wall] for wall in walls]
    rounds = range(instance.n + 1)
    late = [sum(d <= t for d in deadlines) - t * fire.firefighters for t in rounds]
    saved = [
        instance.n - sum(x <= t for x in times.values()) + t * fire.firefighters for t in rounds
    ]
    assert score_of(fire)[:2] == (min(saved), max(late))


@settings(max_examples=300)
@given(
    SPARSE,
    st.lists(st.tuples(SETS, st.booleans(), st.sampled_from([3, 8, 99, 99, 99])), max_size=12),
)
def test_repairing_the_fire_gives_what_a_full_search_gives(instance, changes):
    fire, walls = burning(instance), set()
    for vertices, keep, limit in changes:
        flips = among(instance, vertices) | set(sorted(walls)[: len(vertices) % 3])
        if change(fire, np.array(sorted(flips), np.uint32), keep, 2 * limit, limit):
            walls = (walls ^ flips) & arrival_times(instance, walls ^ flips).keys()
        assert_is_the_fire_around(fire, instance, walls)


@kernel
def balanced(fire, vertices, random):
    for vertex in vertices:
        flip(fire, vertex)
    return balance(fire, random)


@pytest.mark.parametrize(
    ("move", "expected"),
    [
        ([7], [7]),  # round 2 has a firefighter to spare
        ([3, 1], [3, 1]),  # it pays for itself
        ([3], [3, 2]),  # of the two walls, 2 shields nothing
        ([3, 4], []),
    ],
)
def test_a_move_with_one_wall_too_many_opens_the_cheapest_and_one_with_two_is_given_up(
    move, expected
):
    edges = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 5), (1, 6), (3, 7)]
    flips = Counter()
    for seed in range(40):
        fire = burning(instance_of(edges, 0, 2), [1, 2])
        kept = balanced(fire, np.array(move, np.uint32), np.array([seed], np.uint64))
        found = fire.flips[: fire.counts.flips].tolist()
        assert (kept, np.flatnonzero(fire.is_flipped).tolist()) == (bool(expected), sorted(found))
        assert fire.due_in.tolist() == [0, 2] + [0] * (len(fire.due_in) - 2)
        flips[tuple(found)] += 1
    assert flips[tuple(expected)] >= 30  # three draws miss the cheaper wall one time in eight


@given(SPARSE, STYLES, st.sampled_from([(0, 0), (5, 3)]))
def test_a_whole_walk_keeps_the_fire_right(instance, style, tabu):
    assume(not is_trivial(instance))
    fire, schedule = burning(instance), varied(style, 1, 400, np.random.default_rng(0))
    walk_on(
        fire,
        Valuation.drawn(instance, fire.never, 0, 0),
        Walk.of(fire, schedule, tabu, 1),
        400,
        2**60,
    )
    assert_is_the_fire_around(fire, instance, set(current_walls(fire).tolist()))


@settings(max_examples=300)
@given(SPARSE, SETS)
def test_the_fillers_save_what_the_score_promises(instance, vertices):
    fire = burning(instance, among(instance, vertices))
    score = score_of(fire)
    assume(score.excess == 0)
    assert referee(instance, strategy_of(instance, current_walls(fire))).saved >= score.saved


def test_spare_firefighters_go_to_the_last_vertices_to_burn():
    # Three paths of two edges leave the fire. With no walls, two of the three ends are filled.
    spider = instance_of([(0, 1), (0, 2), (0, 3), (1, 4), (2, 5), (3, 6)])
    assert strategy_of(spider, np.zeros(0, np.uint32)) == [[4], [5]]


def test_a_small_change_costs_the_same_however_large_the_graph():
    def work(side):
        instance = ffp.generate("grid", side=side, fires=[0])
        fire = burning(instance)
        before = fire.counts.work
        change(fire, np.array([2 * side + 2], np.uint32), True, instance.n, instance.n)
        return fire.counts.work - before

    assert work(10) == work(200) < 100


@given(small_instances(10))
def test_annealing_finds_the_optimum_of_small_graphs(instance):
    assert ffp.solve(instance, method="anneal", params={"evaluations": 20_000}).saved == optimum(
        instance
    )


def test_a_budget_of_evaluations_repeats_exactly_for_its_seed():
    instance = ffp.generate("erdos-renyi", 4, n=400)

    def strategy(seed):
        budget = {"evaluations": 60_000}
        return ffp.solve(
            instance, method="anneal", params=budget, seed=seed, time_limit=600
        ).strategy

    first = strategy(1)
    assert strategy(1) == first != strategy(2)


def test_the_fire_in_a_grid_is_held_to_18():
    instance = ffp.generate("grid", 2, side=31)
    assert (
        ffp.solve(instance, method="anneal", params={"evaluations": 10**6}, time_limit=600).burned
        == 18
    )


@pytest.mark.parametrize(
    ("rule", "first"), [("degree", "hub"), ("descendants", "a"), ("both", "a")]
)
def test_the_greedy_rules_differ_on_a_tree(rule, first):
    tree = nx.Graph([(0, "hub"), ("hub", 1), ("hub", 2), ("hub", 3), (0, "a"), ("a", "b")])
    tree.add_edges_from([("b", "c"), ("b", "d"), ("b", "e"), ("b", "f"), ("b", "g")])
    tree.add_edges_from([("a", "h"), ("h", "i"), ("h", "j"), ("h", "k"), ("h", "l"), ("hub", 4)])
    assert ffp.solve(tree, fires=0, method="greedy", params={"rule": rule}).strategy[0] == [first]


def test_greedy_breaks_ties_by_seed_and_not_by_label():
    star = instance_of(nx.star_graph(3))
    chosen = Counter(ffp.solve(star, method="greedy", seed=s).strategy[0][0] for s in range(30))
    assert set(chosen) == {1, 2, 3}
