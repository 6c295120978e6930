"""Gurobi's licences, with a stand-in for the licence server."""

import json
import threading
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import gurobipy
import networkx as nx
import pytest

import ffp
from ffp.mip import gurobi
from ffp.mip.solvers import choose_solver
from tests.support import SAMPLES, instance_of, path_result, stored

GRID = instance_of(nx.grid_2d_graph(3, 3), (1, 1))


@pytest.fixture
def server(monkeypatch):
    """One seat. Each of `refusals` is the answer to one request, which first waits for `queue`."""
    state, real = SimpleNamespace(held=0, refusals=[], queue=None), gurobipy.Env

    @contextmanager
    def seat(environment):
        state.held += 1
        try:
            with environment:
                yield environment
        finally:
            state.held -= 1

    def request(**settings):
        if state.queue is not None:
            state.queue.wait(20)
        if state.refusals or state.held:
            cause = state.refusals.pop() if state.refusals else "Use limit (1) exceeded"
            raise gurobipy.GurobiError(10009, cause)
        return seat(real(**settings))

    monkeypatch.setattr(gurobipy, "Env", request)
    gurobi.has_full_licence.cache_clear()
    yield state
    gurobi.has_full_licence.cache_clear()


@pytest.mark.filterwarnings("ignore::ffp.InputWarning")
def test_a_seat_is_held_only_while_solving_and_is_waited_for(server):
    choose_solver("gurobi")
    assert server.held == 0
    server.refusals, phases = ["Use limit (1) exceeded"], []
    watch = lambda progress: phases.append(progress.phase)  # noqa: E731
    result = ffp.solve(GRID, method="mffm", solver="gurobi", watch=watch)
    assert (result.status, server.held) == ("optimal", 0)
    assert "waiting for a Gurobi licence" in phases


@pytest.mark.filterwarnings("ignore::ffp.InputWarning")
def test_the_queue_of_a_compute_server_is_off_the_clock(server):
    """The queue opens only once the run has waited for longer than its limit."""
    ffp.solve(GRID, method="mffm", solver="gurobi")
    server.queue = threading.Event()

    def watch(progress):
        if progress.waited > 2:
            server.queue.set()

    result = ffp.solve(GRID, method="mffm", solver="gurobi", time_limit=2, watch=watch)
    assert (result.status, server.held) == ("optimal", 0)


def test_planning_does_not_wait_in_the_queue_of_a_compute_server(server, monkeypatch):
    monkeypatch.setattr(gurobi, "_LONGEST_PROBE", 0.1)
    server.queue = threading.Event()
    assert choose_solver("auto") == "gurobi"
    server.queue.set()


@pytest.mark.filterwarnings("error")
def test_auto_says_nothing_of_a_licence_that_the_user_never_had(server, monkeypatch):
    monkeypatch.delenv("GRB_LICENSE_FILE", raising=False)
    monkeypatch.setenv("HOME", ".")
    server.refusals = ["License expired 2020-01-01"]
    assert choose_solver("auto") == "cpsat"


def test_auto_says_why_it_passes_the_users_own_licence_over(server):
    Path("gurobi.lic").touch()
    server.refusals = ["License expired 2020-01-01"]
    with pytest.warns(ffp.InputWarning, match="CP-SAT is used.*License expired"):
        assert choose_solver("auto") == "cpsat"


def test_a_busy_licence_is_still_a_licence(server):
    server.refusals = ["Too many sessions, 2 active sessions for a baseline of 1"]
    assert choose_solver("auto") == "gurobi"


def folder_of(solver):
    manifest = stored("out", [path_result()]) / "manifest.json"
    content = json.loads(manifest.read_text())
    content["invocations"][0]["experiment"]["solver"] = solver
    manifest.write_text(json.dumps(content))
    return {"instances": SAMPLES / "erdos_60.in", "out": Path("out"), "dry_run": True}


def test_a_resume_stops_if_the_folders_solver_is_gone(server):
    keys, server.refusals = folder_of("gurobi"), ["License expired 2020-01-01"]
    with pytest.raises(ffp.InputError, match=r"its runs use Gurobi.*License expired"):
        ffp.run_experiment(**keys)


def test_a_resume_keeps_the_folders_solver_when_a_licence_has_come(monkeypatch):
    monkeypatch.setattr(gurobi, "has_full_licence", lambda: True)
    assert ffp.run_experiment(**folder_of("cpsat")).solver == "cpsat"


def test_a_model_past_the_bundled_licence_is_skipped_and_the_strategy_kept():
    instance = ffp.read_instance(SAMPLES / "geom_150.in")
    with pytest.warns(ffp.InputWarning) as said:
        result = ffp.solve(instance, method="grasp", solver="gurobi", time_limit=2)
    assert any("a model was skipped" in str(each.message) for each in said)
    assert result.status == "feasible"
