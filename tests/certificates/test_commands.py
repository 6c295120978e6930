"""Certificates as users meet them."""

import json
import shutil
import threading
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import ffp
from ffp.results.certificates import keep_certificate
from tests.certificates.proving import by_search
from tests.rules.games import Game, best_score, random_game
from tests.support import ROOT, SAMPLES, instance_of, stored

GRAPH = SAMPLES / "erdos_60.in"


def test_a_proof_is_verified_for_its_own_instance_only(cli):
    assert cli("solve", GRAPH, "-D", 2, "--out", "a/s.json", "--certificate", "c.gz").status == 0
    assert "proves that no strategy saves more" in cli("verify", GRAPH, "a/s.json").out
    instance = ffp.read_instance(GRAPH, 2)
    smaller = instance.to_networkx()
    smaller.remove_edge(*next(iter(smaller.edges)))
    others = {
        "another number of firefighters": instance.with_firefighters(1),
        "other fires": replace(instance, fires=(*instance.fires, 7)),
        "another graph": instance_of(smaller, instance.graph.labels[instance.fires[0]], 2),
    }
    for cause, other in others.items():
        Path("other").write_text(by_search(other)[1])
        ran = cli("verify", GRAPH, "a/s.json", "--certificate", "other")
        assert (ran.status, cause in ran.out) == (1, True)
    ffp.solve(instance, method="anneal", params={"evaluations": 1}, certificate="weak")
    ran = cli("verify", GRAPH, "a/s.json", "--certificate", "weak")
    assert (ran.status, "and not its bound" in ran.out) == (1, True)
    assert cli("verify", GRAPH, "a/s.json", "--certificate", "absent").status == 1
    Path("c.gz").unlink()
    assert "The bound was not checked" in cli("verify", GRAPH, "a/s.json").out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--save", 3), "no certificates with --save"),
        (("--objective", "rounds"), "no certificates with --objective rounds"),
        (("--method", "mffm"), "mffm gives no certificates"),
        (("--out", "c"), "the same file"),
    ],
)
def test_what_cannot_be_certified_is_refused_beforehand(cli, flags, cause):
    ran = cli("solve", GRAPH, "--certificate", "c", *flags)
    assert (ran.status, cause in ran.err, Path("c").exists()) == (2, True, False)


@pytest.mark.parametrize("method", ["auto", "branch"])
def test_optima_with_directions_and_budgets_are_certified(method):
    for given in map(random_game, range(250)):
        rules = {key: given.rules[key] for key in ("budget", "cycle") if key in given.rules}
        count = None if rules else given.firefighters or 1
        game = Game(given.graph, given.fires, count, rules | {"objective": "saved"})
        result = ffp.solve(game.instance(), method=method, time_limit=600, certify=True)
        assert (result.bound, result.certified) == (best_score(game), True), game


@pytest.mark.parametrize(
    ("phase", "params", "instance"),
    [
        ("bounding", {"models": False}, ffp.generate("erdos-renyi", 2, n=1000, degree=7)),
        ("relaxation", {"branching": False}, ffp.generate("erdos-renyi", 4, n=300, degree=5)),
    ],
)
def test_a_bound_short_of_a_proof_is_certified_when_the_run_is_stopped(phase, params, instance):
    stop, bounds = threading.Event(), set()

    def watch(progress):
        bounds.update([progress.bound] * (progress.phase == phase))
        if len(bounds) > 1:
            stop.set()

    keywords = {"watch": watch, "stop": stop, "params": params, "certificate": "c"}
    result = ffp.solve(instance, time_limit=60, **keywords)
    assert ffp.verify_certificate(instance, "c") == result.bound == min(bounds) < max(bounds)


def test_on_a_forest_auto_takes_no_bound_from_the_solver():
    instance = instance_of(nx.balanced_tree(3, 5))
    result = ffp.solve(instance, time_limit=600, certify=True)
    burned = sum((3**depth + 1) // 2 for depth in range(6))  # each round, one subtree is saved
    assert (result.burned, result.status, result.certified) == (burned, "optimal", True)


def claiming(bound, certificate):
    return lambda instance, parameters, context: context.prove(bound, certificate)


def test_an_own_method_s_certificate_is_checked_and_a_refused_one_costs_the_bound():
    instance = ffp.read_instance(GRAPH, 2)
    bound, text = by_search(instance)
    Path("given").write_text(text)
    for certificate in ("given", text.encode(), iter([text.encode()])):
        result = ffp.solve(instance, method=claiming(bound, certificate), certificate="c")
        assert (result.bound, result.certified, Path("c").read_text()) == (bound, True, text)
    for method in (claiming(bound - 1, "given"), claiming(bound, "absent")):
        with pytest.warns(ffp.MethodWarning, match="is dropped"):
            result = ffp.solve(instance, method=method, certify=True)
        assert (result.bound, result.certified) == (None, False)
    result = ffp.solve(instance, method=claiming(bound, None), certify=True)
    assert (result.bound, result.certified) == (bound, False)


def test_merging_takes_anyone_s_bound_with_a_certificate_that_it_has_checked(cli, fetched):
    instance = ffp.read_instance(fetched / "BBGRL/100_ep0.1_0_gilbert_2.in", 7)
    ours = ffp.solve(instance, time_limit=600, certificate="c.gz", certify=True)

    def merge(result, folder, packed=None):
        keep_certificate(stored(folder, [result], [instance]), result.run_id, packed)
        ran = cli("merge", folder, "--table", f"{folder}.csv", "--instances", fetched)
        return ran.status or pd.read_csv(f"{folder}.csv").iloc[0][["bound", "certified"]].tolist()

    theirs, packed = replace(ours, method="mine.py:f"), Path("c.gz").read_bytes()
    assert merge(theirs, "a") == [99, False]
    assert merge(theirs, "b", packed) == [86, True]
    assert merge(theirs, "c", packed[:-50]) == 1
    assert merge(replace(ours, certified=None), "d") == [86, False]
    assert merge(ours, "d") == merge(replace(ours, certified=None), "d") == [86, True]
    ffp.write_report("b")
    assert pd.read_csv("b/report/tables/proofs.csv")["certified proofs"].tolist() == [1]


def test_a_certificate_of_version_1_is_still_verified(cli):
    old = Path(shutil.copytree(ROOT / "tests/certificates/version_1", "old"))
    bound = json.loads((old / "solution.json").read_text())["bound"]
    assert f"saves more than {bound}" in cli("verify", GRAPH, old / "solution.json").out


def test_a_trivial_bound_is_certified_too():
    assert ffp.solve(nx.path_graph(4), 1, fires=0, certify=True).certified
