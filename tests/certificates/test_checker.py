"""The checker accepts true proofs, and nothing that claims less than brute force's optimum."""

import ast
import gzip
import os
import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import ffp
from ffp.bounds.paths.certificate_steps import write_shortfall
from ffp.bounds.paths.sharing import most_unreached
from ffp.bounds.position import NEVER, WHOLE
from ffp.certificates import checker
from ffp.methods.branch import refutation
from ffp.methods.branch.search import REFUTED, search
from ffp.methods.branch.steps import Tree
from tests.bounds.plays import cases
from tests.certificates import reference
from tests.certificates.proving import (
    always_looks_ahead,
    by_relaxation,
    by_search,
    never_looks_ahead,
    refusal,
    text_of,
)
from tests.methods.test_branch import forgets_a_firefighter
from tests.rules.games import Game, best_score
from tests.support import ROOT, instance_of

HEAD, *PROOFS = re.findall(
    r"```text\n(.*?)```", (ROOT / "docs/certificate-format.md").read_text(), re.S
)
EXAMPLE = HEAD + PROOFS[0]


def middling(seed):
    model = ("erdos-renyi", "barabasi-albert", "geometric")[seed % 3]
    return ffp.generate(model, 1 + seed % 4, n=30 + seed % 40, degree=4 + seed % 5, seed=seed)


@cache
def small_certificates():
    """(optimum, certificate), from the search with and without its paths, and the relaxation."""
    made = []
    for instance, plays in cases()[:900]:
        best = max(play.saved for play in plays)
        found = [by_search(instance, way) for way in (never_looks_ahead, always_looks_ahead)]
        assert [bound for bound, _ in found] == [best, best]
        made += [(best, each[1]) for each in [*found, by_relaxation(instance, 8)] if each]
    return made


@pytest.mark.parametrize("proof", PROOFS)
def test_the_examples_of_the_docs_prove_six_and_not_five(proof):
    assert refusal(HEAD + proof) is None
    assert reference.accepts(HEAD + proof)
    assert "does not fall short" in refusal(HEAD.replace("bound 6", "bound 5") + proof)


def test_the_examples_of_the_docs_have_every_step():
    assert set(re.findall(r"^\w", "".join(PROOFS), re.M)) == set("knbmcapusrf")


def test_true_proofs_with_every_kind_of_step_are_accepted_by_both_checkers():
    larger = [by_search(middling(seed), always_looks_ahead)[1] for seed in range(60)]
    dense = (ffp.generate("erdos-renyi", 5, n=50, degree=10, seed=seed) for seed in range(60))
    larger += [by_search(instance, never_looks_ahead)[1] for instance in dense]
    texts, letters = [text for _, text in small_certificates()] + larger, Counter()
    for text in texts:
        assert refusal(text) is None, text
        assert len(text) > 20_000 or reference.accepts(text), text
        letters.update(re.findall(r"^(\w)\b", text, re.M))
    assert min(letters[letter] for letter in "knbmcapusrf") >= 3, letters


def test_a_round_that_misses_a_conceded_vertex_closes_its_branch():
    """Vertex 4 is said to be reached by round 2, though it lies three steps from the fire."""
    tree = Tree.of(instance_of([(0, 1), (0, 2), (1, 3), (3, 4)], 0).with_rules(budget=[0]), True)
    position = tree.position
    position.trail[position.counts.trail], position.reached_by[4] = (4, NEVER), 2
    position.counts.trail += 1
    position.known_in[2] += 1
    tree.counts.target = 1
    assert (search(tree, 2**60), position.log.take_text()) == (REFUTED, b"m 4\n")


def mutant(text, rng):
    lines = [line.split() for line in text.splitlines()]
    body = 6 + int(lines[1][1])
    if rng.random() < 0.6:
        lines[2][1] = str(max(0, int(lines[2][1]) - 1))
    for _ in range(rng.choice([1, 1, 2, 3])):
        place = rng.randrange(3 if rng.random() < 0.25 else body, max(len(lines), body + 1))
        place = min(place, len(lines) - 1)
        line, kind = lines[place], rng.randrange(8)
        if kind == 0 and place >= body:
            del lines[place : place + rng.choice([1, 1, 2, 5])]
        elif kind == 1 and place >= body:
            lines.insert(place, list(rng.choice(lines[body:])))
        elif kind == 2 and place >= body:
            line[0] = rng.choice("knbmcapusrf")
        elif kind == 3 and len(line) > 1:
            del line[rng.randrange(1, len(line))]
        elif kind == 4:
            line.insert(rng.randint(1, len(line)), str(rng.randrange(body - 6)))
        elif len(line) > 1:
            old = int(line[cell := rng.randrange(1, len(line))])
            line[cell] = str(rng.choice([0, old + 1, abs(old - 1), 2 * old, old // 2, WHOLE]))
    return "".join(" ".join(line) + "\n" for line in lines)


def optimum_of(text):
    """Of the instance that a certificate holds, by trying every strategy."""
    rows = [[*map(int, line.split()[1:])] for line in text.splitlines()]
    [n], _, fires, first, then = rows[1:6]
    graph = nx.DiGraph(dict(enumerate(rows[6 : 6 + n])))
    rules = {"objective": "saved", "budget": (first + (then or [0]) * n)[:n]}
    return best_score(Game(graph, fires, None, rules))


def test_no_mutant_that_claims_less_than_the_optimum_is_accepted():
    rng, outcomes = random.Random(0), Counter()
    proofs = [each for each in small_certificates() if len(re.findall(r"\n\w ", each[1])) > 2]
    for best, original in (rng.choice(proofs) for _ in range(12_000)):
        text = mutant(original, rng)
        is_accepted, n = refusal(text) is None, int(original.split()[3])
        assert is_accepted == reference.accepts(text), text
        is_same_game = text.splitlines()[3 : 6 + n] == original.splitlines()[3 : 6 + n]
        if is_accepted and (is_same_game or n <= 9):
            assert int(text.split()[5]) >= (best if is_same_game else optimum_of(text)), text
        outcomes[is_accepted, int(text.split()[5]) < best] += 1
    assert outcomes[True, False] > 500
    assert outcomes[False, True] > 3000


def keeps_only_crowded_vertices(tree):
    """An unsound dominance: that a vertex with one neighbour behind it is never worth keeping."""
    position = tree.position
    for vertex in np.flatnonzero((position.need > 0) & (np.diff(position.graph.start) <= 2)):
        position.reached_by[vertex] = 2
        position.known_in[2] += 1


@pytest.mark.parametrize("fault", [keeps_only_crowded_vertices, forgets_a_firefighter])
def test_every_false_bound_of_a_faulty_search_is_refused(fault):
    false = 0
    for instance, plays in cases()[:900]:
        bound, text = by_search(instance, always_looks_ahead, fault)
        if 0 <= bound < max(play.saved for play in plays):
            false += 1
            assert refusal(text) is not None
    assert false > 20


def test_a_sum_whose_heap_has_lost_a_load_is_refused():
    """The claim and the price are those of a heap that lacks the heaviest load."""
    false = 0
    for instance in map(middling, range(60)):
        tree = Tree.of(instance, logging=True)
        position, routes, loads = tree.position, tree.ahead.routes, tree.ahead.loads
        most = most_unreached(position, routes, loads, 1, 0, 0)
        heap = np.sort(loads.load[loads.loaded[: loads.counts.loaded]])[::-1][1:]
        heap = heap[: instance.firefighters]
        safe = instance.n - position.layer[2] - routes.counts.lost - routes.counts.candidates
        if len(heap) and (claimed := safe + heap.sum() // WHOLE) < most:
            false, loads.least[0] = false + 1, heap[-1]
            write_shortfall(position, routes, loads, claimed + 1)
            steps = [position.log.take_text()]
            text = text_of(instance, claimed + 2 * instance.firefighters, steps)
            assert "does not fall short" in refusal(text)
    assert false > 10


def proved_in_subproblems(instance, rng):
    """On imagined cores, which share one tree and so must keep taking their subproblems up anew."""

    def shuffled(function, tasks):
        return [function(instance, task) for task in rng.sample(tasks, len(tasks))]

    context = ffp.Context(instance, 600, cores=3, mapper=shuffled, certifying=True)
    proof = refutation.Refutation(context, 0, "proof")
    while not proof.done:
        with context.limited_to(0):
            proof.advance()
    return context.bound, b"".join(context.certificate)


def test_subproblems_make_one_proof_and_a_lost_subproblem_is_noticed(monkeypatch):
    monkeypatch.setattr("ffp.methods.branch.tasks._SLICE_WORK", 3000)
    rng, distributed, lost = random.Random(0), refutation.distributed, []
    instances = [ffp.generate("erdos-renyi", 1 + s % 3, n=45, degree=5, seed=s) for s in range(30)]
    for instance in instances:
        bound, text = proved_in_subproblems(instance, rng)
        assert (bound, refusal(text)) == (by_search(instance)[0], None)

    def losing(subproblems, shares):
        shares = distributed(subproblems, shares)
        if len(shares) > 1 and instance not in lost:
            lost.append(instance)
            del shares[rng.randrange(len(shares))]
        return shares

    monkeypatch.setattr(refutation, "distributed", losing)
    for instance in instances:
        is_refused = refusal(proved_in_subproblems(instance, rng)[1]) is not None
        assert is_refused == (instance in lost)
    assert len(lost) > 20


@pytest.mark.parametrize(
    "saved",
    [
        EXAMPLE.replace("\n", "\r\n").encode(),
        EXAMPLE.encode("utf-8-sig"),
        EXAMPLE.rstrip().replace(" ", "\t").replace("\nk", "\n\n# é\nk").encode(),
        gzip.compress(HEAD.encode()) + gzip.compress(PROOFS[0].encode()),
    ],
    ids=["CR LF", "BOM", "tabs and comments", "gzip"],
)
def test_a_certificate_may_be_saved_in_other_ways(saved):
    assert refusal(saved) is None


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        ("", "line 1: the file ends"),
        (EXAMPLE.replace("certificate 1", "certificate 2"), "line 1: not of version 1"),
        (EXAMPLE.replace("vertices 10", "vertices 99999999999"), "line 2: expected whole numbers"),
        (EXAMPLE.replace("vertices 10", "vertices 8000000"), "line 17: expected 'to'"),
        (EXAMPLE.replace("to 0 4", "to 0 4 4"), "line 8: the numbers must rise"),
        (EXAMPLE.replace("to 0 4", "to 0 -4"), "line 8: expected whole numbers"),
        (HEAD + "k 4\nc 0\n", "the file ends before the proof does"),
        (EXAMPLE + "n\n", "line 22: the proof has ended already"),
        (HEAD + "k 10\n", "line 17: a number is missing or out of range"),
        (HEAD + "k -1\n", "line 17: expected a letter and numbers"),
        (HEAD + f"k {2**64 + 4}\n", "line 17: expected a letter and numbers"),
        (HEAD + "s" + " 1" * 5000, "line 17: a number is missing or out of range"),
        (HEAD + "n\n", "line 17: a vertex is still keepable"),
        (HEAD.replace("then 1", "then 0") + "n\n" * 99, "out of range"),
        (HEAD.replace("then 1", "then 10") + f"c {10**18 - 1}\n", "line 17: a price is too large"),
        (HEAD + f"r 2 {10**18 - 1} 0\n", "line 17: the weights are too large"),
        (gzip.compress(EXAMPLE.encode())[:-9], "ended before"),
        (gzip.compress(EXAMPLE.encode())[:-8] + bytes(8), "CRC check failed"),
        (gzip.compress(b"\n" * 10**7), "line 1000: expected"),
        (gzip.compress(HEAD.encode() + b" " * 2**25, 1), "too long"),
        (random.Random(0).randbytes(5000), "line 1: expected"),
    ],
    ids=lambda value: value if isinstance(value, str) and 0 < len(value) < 50 else "",
)
def test_a_damaged_file_is_refused_with_its_line(damaged, cause):
    assert cause in refusal(damaged)


def test_the_checker_stands_alone_with_whole_numbers_and_one_step_a_line():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text())))
    imported = {n.module for n in nodes if isinstance(n, ast.ImportFrom)}
    imported |= {alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names}
    assert imported - sys.stdlib_module_names == {"numba", "numpy"}
    assert not [n for n in nodes if isinstance(n, ast.Div) or type(getattr(n, "value", 0)) is float]
    assignments = [n.targets for n in nodes if isinstance(n, ast.Assign)]
    assert not [each for each in assignments if len(each) > 1 or isinstance(each[0], ast.Tuple)]


def test_a_setting_that_would_leave_checks_out_is_refused_in_a_sentence(cli):
    cli("generate", "grid", "--side", 3, "--out", "g.in")
    cli("solve", "g.in", "--out", "g.json", "--certificate", "g.cert")
    ran = subprocess.run(
        [sys.executable, "-m", "ffp", "verify", "g.in", "g.json"],
        capture_output=True,
        text=True,
        env=os.environ | {"NUMBA_BOUNDSCHECK": "0"},
    )
    assert ran.returncode == 1 and ran.stderr.startswith("error: no certificate can be checked")


def test_the_checker_runs_alone_whatever_becomes_of_its_cache(tmp_path):
    def run(*arguments, **settings):
        settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | settings
        ran = subprocess.run(
            [sys.executable, *arguments], capture_output=True, text=True, env=settings
        )
        return ran.returncode, (ran.stdout + ran.stderr).splitlines()[:2]

    shutil.copy(checker.__file__, "checker.py")
    Path("good").write_text(EXAMPLE)
    Path("bad").write_text(EXAMPLE.replace("k 5", "k 9"))
    game = "fires [0]; firefighters first [], then [1] for ever"
    accepted = (0, ["OK: 10 vertices, 18 arcs, bound 6", game])
    assert run("checker.py", "good") == accepted
    assert run("checker.py", "bad") == (1, ["REFUSED 'bad': line 19: the vertex needs no wall"])
    assert run("-O", "checker.py", "bad")[0] == 1
    assert run("checker.py", "good", NUMBA_DISABLE_JIT="1") == accepted
    (kept,) = tmp_path.rglob("*.nbc")
    kept.write_bytes(kept.read_bytes()[:1000])
    assert run("checker.py", "good") == accepted
