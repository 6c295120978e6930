"""Each bound and deduction alone, against every play that agrees with a position.

Each check also runs with a `fault`, which makes the rule unsound, and must then fail.
"""

import random
from functools import partial, reduce
from itertools import combinations, starmap
from operator import le, or_

import networkx as nx
import numpy as np
import pytest

import ffp
from ffp.bounds import next_round, subtrees
from ffp.bounds.paths.root_bound import path_bounds
from ffp.bounds.paths.sharing import most_unreached, scale_to_whole, scaled
from ffp.bounds.paths.sheltering import Lookahead, refute
from ffp.bounds.paths_in_rounds import PathsInRounds
from ffp.bounds.position import WHOLE, SearchPosition, take_back
from ffp.bounds.relaxation import Relaxation
from ffp.support.compiled import kernel
from tests.bounds.plays import UNREACHED, barred_positions, cases, plays, positions
from tests.support import instance_of, optimum


@kernel
def most_kept(position, wall_weights):
    return next_round.most_kept(position, wall_weights)


def sound(tree):
    pass


def forgets_a_firefighter(tree):
    position = tree.position
    later = position.available[position.counts.now :]
    later[later > position.counts.walls] -= 1


def forgets_idle_firefighters(tree):
    position = tree.position
    now = position.counts.now
    position.available[now:] -= max(0, position.available[now - 1] - position.counts.walls)


def bars_every_other_vertex(tree):
    tree.ahead.routes.undefendable[::2] = True


def rounds_shares_down(tree):
    tree.wall_weights.shares[2:] -= 1


def deductions_hold(position, agreeing):
    known = np.minimum(position.reached_by, UNREACHED).tolist()
    return all(all(starmap(le, zip(play.time, known, strict=True))) for play in agreeing)


def check_next_round(fault):
    tight = 0
    for tree, agreeing in positions():
        fault(tree)
        position, now = tree.position, int(tree.position.counts.now)
        in_reach = np.flatnonzero(position.need).tolist()
        most = max(sum(play.time[v] > now + 1 for v in in_reach) for play in agreeing)
        bound = most_kept(position, tree.wall_weights)
        assert most <= bound
        tight += 0 < most == bound
    return tight


def check_path_sharing(fault, passes=2, positions=positions):
    tight = 0
    for tree, agreeing in positions():
        fault(tree)
        position, ahead = tree.position, tree.ahead
        for width in (1, 2, 3, 5):
            round_, before = (
                position.counts.now + width,
                (position.counts.walls, position.counts.trail),
            )
            most = max(play.unreached(round_) for play in agreeing)
            bound = most_unreached(position, ahead.routes, ahead.loads, width, 0, passes)
            assert most <= bound
            assert deductions_hold(position, agreeing)
            tight += width == 2 and 0 < most == bound
            take_back(position, *before)
    return tight


def check_sheltering(fault, positions=positions):
    """Counts the refutations that path sharing could not make alone."""
    gained = 0
    for tree, agreeing in positions():
        fault(tree)
        position, ahead = tree.position, tree.ahead
        for width in (1, 2, 3):
            round_, before = (
                position.counts.now + width,
                (position.counts.walls, position.counts.trail),
            )
            most = max(play.unreached(round_) for play in agreeing)
            for wanted in (most, most + 1):
                if most_unreached(position, ahead.routes, ahead.loads, width, wanted, 1) >= wanted:
                    refuted = refute(position, ahead, wanted, 2**60)
                    enough = [play for play in agreeing if play.unreached(round_) >= wanted]
                    assert not (refuted and enough)
                    assert deductions_hold(position, enough)
                    assert not ahead.is_taken.any()
                    gained += refuted
                take_back(position, *before)
    return gained


def check_path_bounds(fault):
    tight = 0
    for tree, agreeing in positions():
        fault(tree)
        bounds = path_bounds(tree.position, tree.ahead.routes, tree.ahead.loads, 3)
        most, bound = max(play.saved for play in agreeing), min(bounds, default=UNREACHED)
        assert most <= bound
        tight += most == bound
    return tight


def check_relaxation(fault):
    tight = 0
    for number, (tree, agreeing) in enumerate(positions()):
        fault(tree)
        relaxation = Relaxation(PathsInRounds(tree.position, 2 if number % 4 == 0 else 99))
        most = max(play.saved for play in agreeing)
        assert most <= relaxation.improve(1 + number % 40)
        tight += most == relaxation.bound
    return tight


def with_a_short_reach(check, fault):
    def shortened(tree):
        tree.ahead.routes.counts.reach = 9
        fault(tree)

    return check(shortened)


CHECKS = {
    "shares of a part": (partial(with_a_short_reach, check_path_sharing), 300),
    "next round": (check_next_round, 500),
    "equal shares": (partial(check_path_sharing, passes=0), 500),
    "better shares": (check_path_sharing, 500),
    "sheltering": (check_sheltering, 50),
    "undefendable paths": (partial(check_path_sharing, positions=barred_positions), 500),
    "undefendable shelter": (partial(check_sheltering, positions=barred_positions), 10),
    "paths alone": (check_path_bounds, 500),
    "relaxation": (check_relaxation, 1000),
}


def test_the_best_play_saves_what_the_rules_of_the_game_allow():
    small = [(instance, all_plays) for instance, all_plays in cases() if instance.n <= 9]
    assert len(small) > 1000
    for instance, all_plays in small:
        assert max(play.saved for play in all_plays) == optimum(instance)


@pytest.mark.parametrize("rule", CHECKS)
def test_a_rule_is_sound_and_often_tight(rule):
    check, often = CHECKS[rule]
    assert check(sound) > often


@pytest.mark.parametrize(
    ("rule", "fault"),
    [
        *((rule, forgets_a_firefighter) for rule in CHECKS),
        ("equal shares", forgets_idle_firefighters),
        ("sheltering", forgets_idle_firefighters),
        ("undefendable paths", bars_every_other_vertex),
        ("undefendable shelter", bars_every_other_vertex),
        ("next round", rounds_shares_down),
    ],
)
def test_an_unsound_rule_is_caught(rule, fault):
    with pytest.raises(AssertionError):
        CHECKS[rule][0](fault)


def most_unreached_by_force(instance, round_):
    """Of u(round_), from every choice of walls in the rounds before it."""
    near = [sum(1 << other for other in instance.graph.neighbours(v)) for v in range(instance.n)]

    def onward(reached, front, idle, now):
        if now == round_:
            return instance.n - reached.bit_count()
        front, walls = (
            [v for v in range(instance.n) if front >> v & 1],
            idle + instance.firefighters,
        )
        counts = range(walls + 1) if now + 1 < round_ else [walls]
        best = 0
        for count in (min(count, len(front)) for count in counts):
            for burning in combinations(front, len(front) - count):
                new = reduce(or_, (near[v] for v in burning), 0) & ~reached
                best = max(best, onward(reached | new, new, walls - count, now + 1))
        return best

    fires = sum(1 << fire for fire in instance.fires)
    first = reduce(or_, (near[fire] for fire in instance.fires)) & ~fires
    return onward(fires | first, first, 0, 1)


def test_sheltering_is_sound_where_it_has_to_search():
    rng, gained = random.Random(0), 0
    for seed in range(1500):
        width = rng.choice([1, 1, 2])
        n, degree, d = (
            rng.randint(25, 45),
            rng.uniform(3, 6),
            rng.randint(1, 4 if width == 1 else 2),
        )
        fires = rng.sample(range(n), rng.randint(2, 3) if width == 1 else 1)
        instance = instance_of(nx.gnp_random_graph(n, degree / n, seed), fires, d)
        most, ahead = most_unreached_by_force(instance, 1 + width), Lookahead.of(instance)
        for wanted in (most, most + 1):
            position = SearchPosition.of(instance)
            if most_unreached(position, ahead.routes, ahead.loads, width, wanted, 1) < wanted:
                assert wanted > most
            elif refute(position, ahead, wanted, 2**60):
                assert wanted > most
                gained += 1
    assert gained > 250


def test_scaled_shares_never_fall_short_of_a_whole():
    rng = random.Random(0)
    for _ in range(5000):
        shares = [rng.randint(1, 10 ** rng.randint(0, 7)) for _ in range(rng.randint(1, 32))]
        scale = scale_to_whole.py_func(sum(shares))
        assert WHOLE <= sum(scaled.py_func(share, scale) for share in shares) < WHOLE + 100


def test_the_relaxation_reaches_the_value_of_the_linear_programme():
    from scipy.optimize import linprog

    from ffp.mip.formulation import Formulation, build

    instance = ffp.generate("erdos-renyi", 2, n=120, degree=5)
    values = []
    for horizon in range(2, 9):
        model = build(instance, Formulation(horizon)).model
        costs = np.zeros(model.variables)
        costs[model.objective.variables - 1] = model.objective.weights
        burned = linprog(costs, *model.matrix(), bounds=(0, 1)).fun + model.objective.constant
        values.append(instance.n - burned)
    assert (
        min(values) - 1
        < Relaxation(PathsInRounds(SearchPosition.of(instance), 8)).improve(3000)
        <= min(values) + 1
    )


def test_any_prices_bound_a_forest_and_the_strategies_with_each_wall():
    rng, tight = np.random.default_rng(0), 0
    for seed in range(2000):
        graph = nx.random_labeled_tree(int(rng.integers(2, 15)), seed=seed)
        graph.remove_edges_from([edge for edge in graph.edges if rng.random() < 0.05])
        instance = instance_of(graph, [0, 1][: 1 + seed % 2], int(rng.choice([1, 1, 2, 20])))
        if (trees := subtrees.Trees.of(instance)) is None:
            assert nx.has_path(graph, 0, 1) and not graph.has_edge(0, 1)
            continue
        found = subtrees.priced(trees, rng.uniform(-1, 5, len(trees.firefighters)))
        tight += found.bound == optimum_of_forest(instance, trees, found)
    assert tight > 50


def optimum_of_forest(instance, trees, found):
    best = 0
    for play in plays(instance):
        depths = [play.time[wall] for wall in play.walls]
        if all(depths.count(depth) <= instance.firefighters for depth in depths):
            saved = len(play.walls) + play.unreached(UNREACHED - 1)
            assert (found.bound_with[np.isin(trees.vertices, list(play.walls))] >= saved).all()
        best = max(best, play.saved)
    assert best <= found.bound
    return best
