"""Each step of the matheuristic, on a case that is small enough to work out by hand."""

from collections import Counter
from functools import partial
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ffp
from ffp.methods.grasp.adaptive import next_sigma, search_pool
from ffp.methods.grasp.construction import Construction, construct, strategy_number
from ffp.methods.grasp.distinct import Solutions, describe, distinct
from ffp.methods.grasp.intensification import intensify
from ffp.methods.grasp.local_search import LocalSearch, descendant_counts, ranking
from ffp.methods.grasp.matheuristic import build_pool
from ffp.methods.grasp.neighbourhood import neighbourhood
from ffp.methods.grasp.parameters import GraspParameters
from ffp.methods.grasp.pool import quartiles, select_pool
from ffp.methods.parts.restricted import horizon_for
from ffp.problem.referee import referee
from ffp.problem.strategy import defended_in
from tests.support import SAMPLES, instance_of, small_instances

# The fire at 0 threatens 1 and 2. Behind 1 are 3, 4, 5 and 6 in a row, and behind 2 is 7.
FORK = instance_of([(0, 1), (0, 2), (1, 3), (3, 4), (4, 5), (5, 6), (2, 7)])


def first_defences(alpha, draws=4000):
    construction = Construction.of(FORK, alpha, 0)
    counts = Counter(strategy_number(construction, number)[0][0] for number in range(draws))
    return {vertex: count / draws for vertex, count in counts.items()}


def test_a_short_candidate_list_holds_only_threatened_vertices():
    assert first_defences(2 / 7) == pytest.approx({1: 0.5, 2: 0.5}, abs=0.03)


def test_a_longer_list_adds_other_vertices_without_favouring_labels():
    # ⌈0.5 · 7⌉ = 4 are listed: both threatened vertices, and two of the other five.
    expected = {1: 0.25, 2: 0.25, **dict.fromkeys(range(3, 8), 0.1)}
    assert first_defences(0.5) == pytest.approx(expected, abs=0.03)


@given(small_instances(14), st.floats(0, 1), st.integers(0, 99))
def test_a_construction_saves_what_the_referee_counts(instance, alpha, number):
    construction = Construction.of(instance, alpha, 1)
    assert (
        construct(construction, number)[0]
        == referee(instance, strategy_number(construction, number)).saved
    )


def test_a_neighbourhood_reaches_k_steps():
    found = [np.flatnonzero(neighbourhood(FORK, [4], k)).tolist() for k in range(3)]
    assert found == [[4], [3, 4, 5], [1, 3, 4, 5, 6]]


@given(small_instances(12), st.integers(0, 2))
def test_hashes_and_differences_follow_the_neighbourhoods(instance, k):
    reference = np.arange(instance.n) % 2 == 0
    _, found = describe(np.arange(12), reference, GraspParameters(k=k), ffp.Context(instance, 60))
    graph, construction = instance.to_networkx(), Construction.of(instance, 0.3, 0)
    balls = [
        frozenset().union(
            *(nx.ego_graph(graph, v, k) for v in defended_in(strategy_number(construction, i)))
        )
        for i in range(12)
    ]
    assert (
        len(set(zip(balls, found[:, 1], strict=True))) == len(set(balls)) == len(set(found[:, 1]))
    )
    assert found[:, 2].tolist() == [len(ball ^ set(range(0, instance.n, 2))) for ball in balls]


def test_of_solutions_with_one_neighbourhood_the_better_is_kept():
    kept = distinct(np.arange(4), saved=np.array([3, 5, 4, 9]), hashes=np.array([7, 7, 8, 1]))
    assert (kept.numbers.tolist(), kept.saved.tolist()) == ([3, 1, 2], [9, 5, 4])


SIXTEEN = Solutions(np.arange(16), np.arange(16, 0, -1))


def pool_of(solutions, rho, differences):
    return select_pool(
        solutions, rho, lambda numbers: {i: differences[i] for i in numbers.tolist()}
    )


def test_quartiles_go_from_the_best_down():
    # The limits are the 4th, 8th and 12th smallest values, and each opens the quartile above it.
    assert [group.tolist() for group in quartiles(SIXTEEN)] == [
        [1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12], [13, 14, 15],
    ]  # fmt: skip


def test_the_rest_of_the_quartile_can_replace_the_least_diverse_member():
    # 1 and 2 fill the pool, 3 replaces 2, and 4 is too like the best. 5 is in the next quartile.
    assert pool_of(SIXTEEN, 3, [0, 5, 2, 6, 5, 99, *[0] * 10]) == [0, 1, 3]


def test_a_pool_that_is_not_full_reads_on_into_the_next_quartile():
    assert pool_of(SIXTEEN, 6, [0, 5, 5, 5, 5, 1, 1, 7, 1, *[99] * 7]) == [0, 1, 2, 3, 4, 7]


def test_fewer_solutions_than_rho_are_all_taken():
    assert pool_of(Solutions(np.arange(2), np.array([5, 4])), 4, [0, 1]) == [0, 1]
    assert pool_of(SIXTEEN, 1, range(16)) == [0]


def test_descendants_are_farther_from_the_fire_in_the_same_component():
    two_paths = instance_of([(0, 1), (1, 2), (0, 3), (4, 5), (6, 7)], [0, 4])
    assert descendant_counts(two_paths).tolist() == [3, 1, 0, 1, 1, 0, 0, 0]


def test_the_horizon_grows_by_epsilon_and_leaves_a_quiet_round():
    solution = referee(FORK, [[4], [7]])
    assert (solution.rounds, horizon_for(solution, 0.5)) == (2, 3)
    assert horizon_for(solution, 0) == 3  # vertex 3 burns in round 2
    assert horizon_for(referee(FORK, []), 0.5) == 8  # ⌈1.5 · 5⌉


def local_search(k):
    return LocalSearch(GraspParameters(k=k), ffp.Context(FORK, 60), ranking(FORK, "descendants", 0))


def test_sigma_picks_the_neighbours_with_most_descendants():
    search, solution = local_search(2), referee(FORK, [[4]])
    assert search.defendable(solution, 0) == {4}
    assert search.defendable(solution, 5) == {1, 3, 4}
    assert search.defendable(solution, 10) == {1, 3, 4, 5, 6}


def test_local_search_finds_the_best_within_the_neighbourhood():
    found, solved = local_search(1).improve(referee(FORK, [[5]]), 10, 60)
    assert (found.saved, solved) == (3, True)  # 4, 5 and 6: vertex 1 is out of reach


def test_ties_fall_anew_for_each_search():
    star = instance_of(nx.star_graph(12))
    rank = partial(ranking, star, "descendants", np.random.default_rng(0))
    search = LocalSearch(GraspParameters(), ffp.Context(star, 60), rank(), rank)
    solution, offered = referee(star, [[1]]), set()
    for _ in range(12):
        offered |= search.defendable(solution, 5)
        search.improve(solution, 5, 60)
    assert offered == set(range(1, 13))  # one order offers seven of the twelve leaves


def test_sigma_moves_by_a_tenth_within_its_range():
    steps = [(5, True), (5, False), (10, True), (0, False)]
    assert [next_sigma(*step) for step in steps] == [6, 4, 10, 0]


class Scripted:
    """A local search that always gains one vertex, and records what it was asked."""

    def __init__(self, solved, converges_at=None):
        self.context, self.calls = ffp.Context(FORK, 600), []
        self._solved, self._converges_at = solved, converges_at

    def improve(self, solution, sigma, seconds):
        self.calls.append((solution.saved, sigma))
        return SimpleNamespace(saved=solution.saved + 1), self._solved

    def defendable(self, solution, sigma):
        return min(solution.saved, self._converges_at or 99)


def test_the_best_member_is_searched_last_and_sigma_carries_over():
    search, pool = Scripted(True), [SimpleNamespace(saved=saved) for saved in (30, 20, 10)]
    (best, *_), sigma = search_pool(search, pool, 5, 600)
    assert (search.calls, best.saved, sigma) == ([(20, 5), (10, 6), (30, 7)], 31, 8)


@pytest.mark.parametrize(
    ("solved", "sigmas"), [(True, [9, 10, 5, 6, 7, 8, 9, 10]), (False, [1, 0, 5, 4, 3, 2, 1, 0])]
)
def test_intensification_restarts_sigma_once(solved, sigmas):
    search = Scripted(solved)
    assert intensify(search, SimpleNamespace(saved=0), sigmas[0], 5).saved == 8
    assert [sigma for _, sigma in search.calls] == sigmas


def test_intensification_stops_when_the_neighbourhood_stays_the_same():
    search = Scripted(True, converges_at=2)
    intensify(search, SimpleNamespace(saved=0), 5, 5)
    assert search.calls == [(0, 5), (1, 6), (2, 7)]


def test_a_solved_restricted_model_does_not_make_the_run_optimal():
    result = ffp.solve(FORK, method="grasp")
    assert (result.saved, result.status, result.bound) == (6, "feasible", None)


def test_the_pool_is_the_same_on_any_number_of_cores():
    instance = ffp.read_instance(SAMPLES / "geom_150.in", 2)

    def pool(seed, cores):
        context = ffp.Context(instance, 600, seed=seed, cores=cores)
        return build_pool(instance, GraspParameters(eta=1001), context)

    assert len(pool(3, 1)) == 4
    assert pool(3, 1) == pool(3, 2) == pool(3, 7) != pool(4, 1)


@pytest.mark.parametrize("seed", range(12))
def test_assistance_solves_the_very_model_that_the_solver_is_given(seed):
    instance = instance_of(nx.gnp_random_graph(24, 0.16, seed), 0, 2)
    start = referee(instance, strategy_number(Construction.of(instance, 0.3, seed), 0))
    found = []
    for assisted in (True, False):
        parameters = GraspParameters(assisted=assisted, epsilon=seed % 2)
        context = ffp.Context(instance, 60, solver="cpsat")
        search = LocalSearch(parameters, context, ranking(instance, "random", seed))
        best, solved = search.improve(start, 4, 60)
        assert solved
        assert search.defendable(start, 4).issuperset(defended_in(best.strategy))
        found.append(best.saved)
    assert found[0] == found[1]


def test_grasp_stops_once_only_the_first_fire_burns(monkeypatch):
    monkeypatch.setattr(LocalSearch, "improve", None)
    assert ffp.solve(nx.path_graph(9), fires=0, method="grasp").burned == 1
