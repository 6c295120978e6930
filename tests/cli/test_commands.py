import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from ffp.results.schema import RUNS
from tests.runner.processes import naps
from tests.support import SAMPLES

GRID = SAMPLES / "grid_15.in"


@pytest.fixture
def people():
    Path("people.csv").write_text("source,target\n007,[red]\n007,Zoë\n[red],Ås\nZoë,x\nx,y\n")
    return "people.csv"


def test_solve_prints_and_writes_one_object_that_verifies(cli, people):
    ran = cli("solve", people, "-D", 1, "--fire", "007", "--json", "--out", "s.json")
    solution = json.loads(ran.out)
    assert solution == json.loads(Path("s.json").read_text())
    assert set(RUNS.names) <= set(solution)
    assert (solution["status"], solution["saved"], solution["fires"]) == ("optimal", 4, ["007"])
    assert cli("verify", people, "s.json").out == "OK: saved 4, burned 2, rounds 2\n"
    assert cli("draw", people, "s.json", "--out", "s.vis").status == 0
    for change in ({"saved": 5}, {"strategy": [["Zoë", "[red]"]]}, {"fingerprint": "other"}):
        Path("s.json").write_text(json.dumps(solution | change))
        assert cli("verify", people, "s.json").status == 1


def test_a_solution_remembers_how_its_graph_was_read(cli):
    Path("g.in").write_text("1\n4\n2\n0\n1\n0\n0 1\n0 2\n0 3\n")
    ran = cli("solve", "g.in", "--edges", "declared", "--out", "s.json")
    assert "2 edges" in ran.out
    assert "note: g.in: it declares 2 edges, but lists 3" in cli("info", "g.in").err
    assert cli("verify", "g.in", "s.json").status == 0
    assert cli("verify", "g.in", "s.json", "--edges", "all").status == 1


def test_a_start_is_kept_if_nothing_beats_it(cli):
    cli("solve", GRID, "-D", 2, "--out", "s.json")
    assert "burned 18" in cli("solve", GRID, "-D", 2, "--method", "greedy", "--start", "s.json").out
    assert "s.json: its strategy cannot be played" in cli("solve", GRID, "--start", "s.json").err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "absent.in"], "absent.in: no such file"),
        (["solve", GRID, "-D", 0], "at least 1"),
        (["solve", GRID, "--fire", 999], "Its vertices are 0 to 224"),
        (["solve", GRID, "--method", "aneal"], "Did you mean 'anneal'"),
        (["solve", GRID, "--method", "grasp", "--set", "alfa=1"], "Did you mean 'alpha'"),
        (["solve", GRID, "--method", "grasp", "--set", "sigma=0.55"], "tenths"),
        (["solve", GRID, "--set", "alpha"], "NAME=VALUE"),
        (["solve", GRID, "--solver", "cplex"], "unknown solver"),
        (["solve", GRID, "--time-limit", "soon"], "a time limit is"),
        (["solve", GRID, "--seed", -1], "the seed must be"),
        (["solve", GRID, "--cores", 9999], "this machine has"),
        (["solve", GRID, "--edges", "some"], "all, declared"),
        (["solve", GRID, "--format", "png"], "unknown format"),
        (["solve", "people.csv"], "marks no fire"),
        (["solve", "people.csv", "--fire", "x", "--out", "people.csv"], "this is the input"),
        (["run", GRID, "-D", "3-1"], "whole numbers like"),
        (["run", GRID, "--cores", 1, "--cores-per-run", 2], "Lower --cores-per-run"),
        (["run", GRID, "--method", "greedy", "--set", "alpha=1"], "unknown parameter 'alpha'"),
        (["run", GRID, "--out", "people.csv"], "cannot hold results"),
        (["verify", GRID, "people.csv"], "people.csv, line 1: not valid JSON"),
        (["verify", "."], "no runs/ folder"),
        (["report", "people.csv"], "expected a header with the columns"),
        (["generate", "grid", "-n", 9], "grid takes side"),
    ],
)
def test_bad_input_is_one_message_and_status_2(cli, people, arguments, cause):
    ran = cli(*arguments)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert cause in ran.err


def test_a_dry_run_shows_the_worst_case_and_writes_nothing(cli):
    ran = cli("run", SAMPLES, "-D", "1-3", "--time-limit", 20, "--cores", 2, "--dry-run")
    assert "12 runs: 0 done, 12 left. At worst 2 min 00 s" in ran.out
    assert not Path("outputs").exists()


def test_generate_and_info(cli):
    cli("generate", "grid", "--side", 5, "--fire", 0, "--fire", 24, "--out", "g.in")
    facts = json.loads(cli("info", "g.in", "--json").out)
    expected = {"n": 25, "m": 40, "components": 1, "max_degree": 4, "reach": 25, "reach_rounds": 4}
    assert facts.items() >= expected.items()
    assert "4 threatened at first" in cli("info", "g.in").out


def test_importing_and_help_load_nothing_heavy():
    program = """
import sys, ffp, ffp.cli.main
try:
    ffp.cli.main.main(["--help"])
except SystemExit:
    print("loaded:", {"ray", "pandas", "numba", "numpy", "ortools", "gurobipy"} & set(sys.modules))
"""
    assert "loaded: set()" in subprocess.check_output([sys.executable, "-c", program], text=True)


def on_a_terminal(arguments, cue, then):
    """Calls `then(process)` once `cue` has been shown. Returns the status and the output."""
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100", "LINES": "30", "NO_COLOR": "1"}
    command = [sys.executable, "-m", "ffp", *map(str, arguments)]
    with subprocess.Popen(
        command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment
    ) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(ours, 65536):
                if cue.encode() in shown + chunk and cue.encode() not in shown:
                    then(process)
                shown += chunk
    os.close(ours)
    return process.returncode, shown.decode()


@pytest.mark.parametrize(("method", "phase"), [("anneal", "annealing"), ("grasp", "local search")])
def test_ctrl_c_gives_the_best_so_far(cli, method, phase):
    cli("generate", "erdos-renyi", "-n", 400, "--out", "g.in")
    command = ["solve", "g.in", "-D", 3, "--method", method, "--time-limit", 200, "--out", "s.json"]
    status, shown = on_a_terminal(
        command, phase, lambda process: process.send_signal(signal.SIGINT)
    )
    assert status == 130
    assert "best strategy found so far" in shown
    assert cli("verify", "g.in", "s.json").status == 0


def test_the_dashboard_shows_active_runs_and_ends_with_totals(tmp_path):
    command = naps(3, gate=tmp_path / "gate", first_held=2)
    status, shown = on_a_terminal(command, "2 of 3 done", lambda _: Path("gate").touch())
    assert status == 0
    assert all(part in shown for part in ("Running", "/300 s", "Latest", "left", "Totals"))
