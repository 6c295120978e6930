import random

import pytest
from hypothesis import given, settings

import ffp
from ffp.methods.branch.search import FOUND, REFUTED, search
from ffp.methods.branch.steps import Tree
from ffp.methods.branch.subproblems import Subproblem, distributed
from ffp.methods.branch.tasks import SearchArrays, Task, work
from ffp.problem.referee import referee
from ffp.search.walls.strategies import strategy_of
from tests.bounds.plays import cases
from tests.certificates.proving import always_looks_ahead, never_looks_ahead
from tests.support import instance_of, small_instances


def forgets_a_firefighter(tree):
    tree.position.available[2:] -= 1


def climb(instance, prepare):
    """Raise the target from 0 in one tree, which is put down at every node."""
    tree, saved = Tree.of(instance), -1
    prepare(tree)
    while (answer := search(tree, tree.work + 1)) != REFUTED:
        if answer == FOUND:
            walls = tree.position.walls[: tree.position.counts.walls]
            saved = referee(instance, strategy_of(instance, walls)).saved
            assert saved >= tree.counts.target
            tree.counts.target = saved + 1
    return saved


@pytest.mark.parametrize("prepare", [never_looks_ahead, always_looks_ahead])
def test_the_search_finds_the_optimum_and_refutes_one_more(prepare):
    for instance, plays in cases():
        assert climb(instance, prepare) == max(play.saved for play in plays)


def test_an_unsound_search_is_caught():
    assert any(
        climb(instance, forgets_a_firefighter) < max(play.saved for play in plays)
        for instance, plays in cases()
    )


def test_looking_ahead_changes_no_optimum_of_larger_graphs():
    for seed in range(60):
        model = ("erdos-renyi", "barabasi-albert", "geometric")[seed % 3]
        instance = ffp.generate(
            model, 1 + seed % 4, n=30 + seed // 2, degree=4 + seed % 5, seed=seed
        )
        assert climb(instance, always_looks_ahead) == climb(instance, never_looks_ahead)


@settings(max_examples=25)
@given(small_instances(26, densities=(0.1, 0.15, 0.25)))
def test_the_search_agrees_with_the_model_beyond_brute_force(instance):
    ours, model = (ffp.solve(instance, method=name, time_limit=600) for name in ("branch", "mffm"))
    assert ours.saved == ours.bound == model.saved


def test_subproblems_cut_anywhere_and_taken_in_any_order_lose_nothing(monkeypatch):
    monkeypatch.setattr("ffp.methods.branch.tasks._SLICE_WORK", 1500)
    rng, cut = random.Random(0), 0
    for seed in range(40):
        instance = ffp.generate("erdos-renyi", 1 + seed % 3, n=36, degree=4, seed=seed)
        subproblems, target = [Subproblem()], 0
        while subproblems:
            shares = distributed(subproblems, rng.choice([1, 2, 5]))
            cut += sum(map(len, shares)) - len(subproblems)
            rng.shuffle(shares)
            reports = [work(instance, Task(share, target, 0, "proof")) for share in shares]
            subproblems = [subproblem for report in reports for subproblem in report.subproblems]
            target = max(report.target for report in reports)
        assert target - 1 == climb(instance, never_looks_ahead)
    assert cut > 200


def test_a_refutation_of_a_high_target_does_not_taint_a_lower_one():
    for seed in range(30):
        instance = ffp.generate("erdos-renyi", 2, n=50, degree=5, seed=seed)
        best = climb(instance, never_looks_ahead)
        assert work(instance, Task([Subproblem()], best + 3, 600, "bound")).walls is None
        assert work(instance, Task([Subproblem()], best, 600, "proof")).target == best + 1


def test_a_fire_of_hundreds_of_rounds_is_followed_to_its_end():
    """From the middle of 300 legs of 290 vertices, round t saves the rest of one leg."""
    legs, length = 300, 290
    edges = [(0 if v % length == 1 else v - 1, v) for v in range(1, legs * length + 1)]
    tree = Tree.of(instance_of(edges))
    tree.counts.target = length * (length + 1) // 2
    never_looks_ahead(tree)
    assert search(tree, 2**60) == FOUND
    assert tree.position.counts.now > 280


def test_the_bound_falls_as_the_search_goes_on():
    instance, bounds = ffp.generate("erdos-renyi", 2, n=300, degree=9), []
    result = ffp.solve(
        instance, method="branch", time_limit=600, watch=lambda p: bounds.append(p.bound)
    )
    steps = list(dict.fromkeys(bound for bound in bounds if bound is not None))
    assert steps == sorted(steps, reverse=True)
    assert len(steps) > 2
    assert result.status == "optimal"


def test_no_node_holds_the_search(fetched):
    """Looking ahead prunes nothing here, and branching alone refutes the target at once."""
    instance = ffp.read_instance(fetched / "BBGRL/1000_ep0.0125_0_gilbert_4.in", 6)
    space = SearchArrays(instance, logging=False)
    space.aim(instance, 900)
    space.take_up(Subproblem())
    while space.search(10**7) != REFUTED:
        assert space.tree.work < 10**9
