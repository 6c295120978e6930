import json
import threading
import time
from contextlib import suppress
from itertools import permutations

import networkx as nx
import numpy as np
import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ortools.sat.python.cp_model import CpModel

import ffp
from ffp.mip import cpsat, gurobi
from ffp.mip.cpsat import _merge
from ffp.mip.formulation import Formulation, build
from ffp.mip.model import FALSE, TRUE, SolverSettings, truth
from ffp.mip.solve import solve_model
from ffp.mip.solvers import choose_solver, whole_model
from ffp.problem.bounds import proof_horizon
from ffp.problem.referee import referee
from ffp.problem.strategy import deal
from ffp.search.walls.strategies import strategy_of, walls_of
from tests.support import SAMPLES, instance_of, optimum, small_instances


def solved(instance, formulation, heuristics=False):
    found = []
    limits = SolverSettings("cpsat", 60, heuristics=heuristics)
    return solve_model(instance, formulation, limits, found.append, threading.Event()), found


@pytest.fixture
def licence():
    """Whether Gurobi's licence is a full one."""
    try:
        return gurobi.has_full_licence()
    except ffp.InputError as error:
        pytest.skip(str(error))


@pytest.mark.parametrize("method", ["ffm", "mffm"])
@pytest.mark.parametrize("solver", ["cpsat", "gurobi"])
@settings(max_examples=120)
@given(instance=small_instances())
def test_the_models_equal_brute_force(request, method, solver, instance):
    if solver == "gurobi":
        request.getfixturevalue("licence")
    result = ffp.solve(instance, method=method, solver=solver, time_limit=60)
    assert (result.status, result.saved, result.bound) == ("optimal", *[optimum(instance)] * 2)


def test_the_fire_may_arrive_in_the_round_of_its_distance():
    b = build(instance_of(nx.path_graph(4)), Formulation(3)).b
    assert (b[:, 0] == TRUE).all()
    assert (b[:, 2] == FALSE).tolist() == [True, True, False, False]


def test_the_repair_deals_bunched_defences_out():
    instance = instance_of([(0, 1), (1, 2), (1, 3), (2, 4)])
    built = build(instance, Formulation(3))
    values = np.zeros(built.model.variables + 1, bool)
    values[[TRUE, *built.b[1:, 1], *built.d[2:, 2], *built.d[2:, 3]]] = True  # both in round 2
    assert built.strategy(values) == [[2], [3]]


@given(small_instances())
def test_a_warm_start_satisfies_its_model(instance):
    start = ffp.verify(instance, ffp.solve(instance, method="greedy").strategy)
    model = build(instance, Formulation(start.rounds + 1, contained=True, start=start)).model
    assert all(truth(block, model.hint).any(axis=1).all() for block in model.clauses)
    assert model.hint[model.objective.variables].sum() + model.objective.constant == start.burned


@settings(max_examples=150)
@given(small_instances(10), st.integers(0, 2))
def test_the_short_horizon_decides_whether_a_better_strategy_exists(instance, shortfall):
    best = optimum(instance)
    saved = max(0, best - shortfall)
    horizon = max(1, proof_horizon(instance, saved))
    outcome, found = solved(
        instance, Formulation(horizon, most_cost=instance.n - saved - 1, lean=True)
    )
    assert outcome.solved
    assert bool(found) == (saved < best)
    for strategy in found:
        assert referee(instance, strategy_of(instance, walls_of(strategy))).saved > saved
        assert instance.n - outcome.bound >= best


def test_containment_needs_enough_rounds():
    star = instance_of(nx.star_graph(3))  # two leaves burn in round 1, whatever is done
    assert solved(star, Formulation(1, contained=True))[1] == []
    assert referee(star, solved(star, Formulation(2, contained=True))[1][-1]).saved == 1


def test_only_defendable_vertices_are_defended():
    formulation = Formulation(5, defendable=np.array([3]), contained=True)
    assert solved(instance_of(nx.path_graph(6)), formulation)[1][-1] == [[3]]


def fewest_burned_defending_only(instance, defendable):
    """Brute force: waiting never helps, so a strategy is an order of some of the vertices."""
    burned = []
    for size in range(len(defendable) + 1):
        for order in permutations(defendable, size):
            with suppress(ffp.IllegalStrategy):
                burned.append(referee(instance, deal(order, instance)).burned)
    return min(burned)


@pytest.mark.parametrize("heuristics", [False, True])
@given(instance=small_instances(), lean=st.booleans(), contained=st.booleans(), data=st.data())
def test_a_restricted_model_equals_brute_force(heuristics, instance, lean, contained, data):
    defendable = sorted(data.draw(st.sets(st.integers(0, instance.n - 1), max_size=4)))
    formulation = Formulation(
        instance.n,
        defendable=np.array(defendable, dtype=int),
        contained=contained,
        lean=lean,
        start=referee(instance, []),
    )
    outcome, found = solved(instance, formulation, heuristics)
    fewest = fewest_burned_defending_only(instance, defendable)
    assert (outcome.solved, outcome.bound) == (True, fewest)
    assert referee(instance, found[-1]).burned == fewest


def test_what_burns_whatever_is_defended_gets_no_variable():
    ring = instance_of(nx.cycle_graph(5))  # 2 is two steps away through 1, and three the other way
    b = build(ring, Formulation(3, defendable=np.array([1]))).b
    assert (b[:, 4] == TRUE).tolist() == [False, True, True, True]
    assert (b[1, 2], b[3, 2]) == (FALSE, TRUE)
    assert b[2, 2] > TRUE


def test_a_model_that_is_slow_to_load_gets_only_the_searches_that_use_its_start():
    settings = SolverSettings("cpsat", 30, heuristics=True)
    assert [turn.hinted for turn in cpsat._turns(settings, loading=1)] == [False, False, True, True]
    assert [turn.hinted for turn in cpsat._turns(settings, loading=15)] == [True, True]


@pytest.mark.parametrize("turn", cpsat._HEURISTICS, ids=["cores", "restarts", "neighbourhoods"])
def test_each_heuristic_improves_a_poor_start(monkeypatch, turn):
    monkeypatch.setattr(cpsat, "_HEURISTICS", (turn._replace(patience=1),))
    monkeypatch.setattr(cpsat, "_PROOF", turn)
    path, stop, saved = instance_of(nx.path_graph(12)), threading.Event(), [0]

    def note(strategy):
        saved.append(referee(path, strategy).saved)
        if saved[-1] == 11:
            stop.set()

    formulation = Formulation(12, start=referee(path, []))
    solve_model(path, formulation, SolverSettings("cpsat", 60, heuristics=True), note, stop)
    assert max(saved) == 11


def test_a_heuristic_that_finds_nothing_hands_over_to_the_proof(monkeypatch):
    stalling = cpsat._Turn(cpsat._NEIGHBOURHOODS, hinted=True, patience=0)
    monkeypatch.setattr(cpsat, "_HEURISTICS", (stalling,))
    cube = instance_of(nx.convert_node_labels_to_integers(nx.hypercube_graph(4)))
    outcome, found = solved(cube, Formulation(5, start=referee(cube, [])), heuristics=True)
    assert (outcome.solved, referee(cube, found[-1]).saved) == (True, 4)  # Q_d saves d


def test_a_large_model_comes_back_whole_from_its_own_process():
    formulation = Formulation(300, defendable=np.array([2]))
    outcome, found = solved(instance_of(nx.path_graph(300)), formulation)
    assert (outcome.solved, outcome.bound, found[-1][0]) == (True, 2, [2])


def test_a_model_that_outlasts_its_limit_ends_without_a_solution_or_a_process():
    before = set(psutil.Process().children())
    result = ffp.solve(
        ffp.generate("erdos-renyi", 2, n=1000), method="ffm", time_limit=0.5, solver="cpsat"
    )
    assert (result.status, result.saved) == ("no_solution", None)
    assert set(psutil.Process().children()) <= before


def test_a_request_to_stop_ends_the_solver():
    stop = threading.Event()
    threading.Timer(1, stop.set).start()
    began = time.monotonic()
    instance = ffp.generate("erdos-renyi", 4, n=120)
    assert ffp.solve(instance, method="ffm", time_limit=600, stop=stop).status != "optimal"
    assert time.monotonic() - began < 300


@pytest.mark.parametrize("solver", ["cpsat", "gurobi"])
def test_a_whole_model_records_its_size_its_root_bound_and_its_nodes(solver):
    instance = ffp.generate("erdos-renyi", 1, n=14, degree=4)
    (event,) = json.loads(ffp.solve(instance, method="mffm", solver=solver, time_limit=600).events)
    model = whole_model(instance, None, True).build(instance).model
    assert (event["variables"], event["rows"]) == (model.variables, model.rows)
    assert optimum(instance) <= event["root_bound"] < instance.n and event["nodes"] >= 0


def test_a_limited_licence_is_explained_and_never_chosen(licence):
    if licence:
        pytest.skip("this Gurobi licence is a full one")
    assert choose_solver("auto") == "cpsat"
    for method in ("mffm", "ffm"):
        with pytest.raises(ffp.InputError, match=r"too large for this Gurobi.*--solver cpsat"):
            ffp.solve(ffp.read_instance(SAMPLES / "geom_150.in", 2), method=method, solver="gurobi")


def test_checking_the_size_does_none_of_the_runs_work_before_its_clock_starts():
    instance, cached = instance_of(nx.path_graph(4)), []
    ffp.solve(instance, method="mffm", watch=lambda _: cached.append("distances" in vars(instance)))
    assert (cached[0], cached[-1]) == (False, True)


def test_a_model_past_the_limit_is_refused_before_it_is_built():
    with pytest.raises(ffp.InputError, match="limit is 30,000,000"):
        ffp.solve(ffp.generate("grid", side=200), method="mffm")


def test_text_that_cpsat_does_not_understand_is_an_error():
    with pytest.raises(ffp.FFPError, match="does not understand"):
        _merge(CpModel().proto, "no_such_field: 1")
