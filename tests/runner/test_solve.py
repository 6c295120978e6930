"""`ffp solve` holds a method to a batch's limits."""

import json
import signal
from pathlib import Path

import networkx as nx
import pytest

import ffp
from tests.runner.processes import TROUBLESOME, driver, wait_for
from tests.support import SAMPLES


def solving(method, *flags):
    return ["solve", SAMPLES / "erdos_60.in", "--method", f"{TROUBLESOME}:{method}", *flags]


@pytest.mark.parametrize("method", ["loops", "hangs"])
def test_a_method_that_never_ends_is_cut_off_with_its_best_strategy(cli, method):
    ran = cli(*solving(method, "--time-limit", 0.2, "--json"))
    row = json.loads(ran.out)
    assert (ran.status, row["status"], row["saved"], row["cut_off"]) == (0, "feasible", 1, True)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_method_that_never_looks(number):
    with driver(*solving("loops", "--time-limit", 600, "--out", "best.json")) as running:
        running.until(Path("looping").exists)
        running.process.send_signal(number)
        assert running.end() == 130
        wait_for(lambda: not running.survivors(), 5)
    assert json.loads(Path("best.json").read_text())["saved"] == 1


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        ("exits", "called sys.exit(0)"),
        ("faults", "signal 11"),
        ("raises", "ZeroDivisionError"),
        ("cheats", "illegal strategy"),
    ],
)
def test_a_failure_gives_its_cause_and_status_1(cli, method, cause):
    ran = cli(*solving(method))
    assert (ran.status, ran.out) == (1, "")
    assert cause in ran.err


def test_a_run_over_its_memory_keeps_its_strategy(cli):
    ran = cli(*solving("eats_memory", "--memory-limit", "400MB", "--out", "best.json"))
    assert ran.status == 1
    assert "over its limit of 400 MB" in ran.err
    assert json.loads(Path("best.json").read_text())["saved"] == 1


def test_what_a_method_prints_stays_out_of_the_json(cli):
    ran = cli(*solving("chatters", "--json"))
    assert json.loads(ran.out)["status"] == "feasible"
    assert ran.err == "first words\nnative words\nlast words\n"


def test_a_trace_has_the_score_and_the_bounds_of_each_moment():
    def method(instance, parameters, context):
        context.offer([[2]])
        context.prove_score(7.5)
        context.offer([[1]])

    own = ffp.Method(method, honours={"values"})
    result = ffp.solve(nx.path_graph(3), fires=0, values={1: 2.5, 2: 5}, method=own)
    assert [(each.score, each.score_bound) for each in result.trace] == [(5, None), (7.5, 7.5)]
