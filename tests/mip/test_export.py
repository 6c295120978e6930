import re
import shutil
import subprocess
from pathlib import Path

import gurobipy
import networkx as nx
import pytest
from hypothesis import given, settings
from ortools.linear_solver.python import model_builder

from ffp.mip.export import write_model
from tests.support import SAMPLES, instance_of, optimum, small_instances


def by_gurobi(path):
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(path, env) as model:
        model.optimize()
        return round(model.ObjVal, 4) if model.SolCount else None


def by_scip(path):
    model, solver = model_builder.Model(), model_builder.Solver("scip")
    assert model.import_from_mps_file(path)
    if (status := solver.solve(model)) == model_builder.SolveStatus.INFEASIBLE:
        return None
    assert status == model_builder.SolveStatus.OPTIMAL
    return round(solver.objective_value, 4)


@pytest.mark.parametrize("formulation", ["ffm", "mffm"])
@pytest.mark.parametrize(("name", "solver"), [("m.lp", by_gurobi), ("m.mps", by_scip)])
@settings(max_examples=25)
@given(instance=small_instances(8))
def test_another_solver_finds_the_number_saved(instance, formulation, name, solver):
    write_model(instance, Path(name), formulation)
    assert solver(name) == optimum(instance)


@pytest.mark.parametrize("name", ["m.lp", "m.MPS"])
def test_labels_cannot_break_out_of_their_comments(name):
    write_model(instance_of(nx.path_graph(["a", "é\nEnd", "x" * 999]), "a"), Path(name))
    assert max(map(len, Path(name).read_text().splitlines())) < 255
    assert by_gurobi(str(Path(name).rename(name.lower()))) == 2


def test_a_short_horizon_counts_what_is_unburned_by_then(cli):
    """On a grid, 2 firefighters leave 2 of the fire's 4 neighbours to burn."""
    ran = cli("model", SAMPLES / "grid_15.in", "-D", 2, "--horizon", 1, "--out", "m.mps")
    assert (ran.status, by_scip("m.mps")) == (0, 15 * 15 - 3)
    assert "only a bound" in ran.out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--out", "m.txt"], "ends in .lp or .mps"),
        (["--out", "m.lp", "--formulation", "mfm"], "Did you mean 'mffm'"),
        (["--out", "m.lp", "--horizon", 0], "at least 1 round"),
    ],
)
def test_bad_options_are_refused(cli, flags, cause):
    ran = cli("model", SAMPLES / "grid_15.in", *flags)
    assert (ran.status, cause in ran.err, list(Path().iterdir())) == (2, True, [])


@pytest.mark.skipif(not shutil.which("cbc"), reason="CBC is not installed")
@pytest.mark.parametrize(
    ("name", "objective", "answer"),
    [("m.lp", "saved", 5), ("m.mps", "rounds", 1), ("m.mps", "saved", None)],
)
def test_cbc_gives_the_optimum_or_refuses_the_file(name, objective, answer):
    write_model(instance_of(nx.path_graph(6)).with_rules(objective=objective), Path(name))
    said = subprocess.run(["cbc", name, "solve"], capture_output=True, text=True).stdout
    found = re.search(r"Objective value: +(\S+)", said)
    assert (found and float(found[1])) == answer


@pytest.mark.parametrize(("name", "solver"), [("m.lp", by_gurobi), ("m.mps", by_scip)])
def test_a_value_keeps_all_its_digits(name, solver):
    """The writers of OR-Tools keep six."""
    write_model(instance_of(nx.path_graph(2)).with_rules(values={1: 123_456_789}), Path(name))
    assert solver(name) == 123_456_789
