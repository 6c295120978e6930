"""With NUMBA_DISABLE_JIT=1 each kernel runs as plain Python, and does as the compiled one."""

import json
import os
import subprocess
import sys

import networkx as nx

import ffp
from tests.rules.games import random_game
from tests.support import ROOT


def outcomes():
    """Of searches with a fixed amount of work, and of proofs."""
    found = []
    plain = [ffp.generate(model, 2, n=40, degree=5) for model in ("geometric", "erdos-renyi")]
    ruled = [random_game(seed).instance() for seed in range(12)]
    for instance in plain + ruled:
        for method in ("anneal", "tabu") if instance.has_firefighters else ():
            params = {"evaluations": 3000 if instance in plain else 300, "relinking": True}
            found.append(ffp.solve(instance, method=method, params=params, time_limit=600).strategy)
        proof = ffp.solve(instance, method="branch", time_limit=600, certify=instance in plain)
        found.append([proof.status, proof.score, proof.certified])
    tree = ffp.Instance.from_networkx(nx.balanced_tree(3, 3), 0)
    for method, params in (("auto", {}), ("tree", {}), ("grasp", {"eta": 20})):
        found.append(ffp.solve(tree, method=method, params=params, solver="cpsat").saved)
    return found


def test_kernels_do_the_same_as_plain_python():
    program = """
import json, numba
from tests.test_without_jit import outcomes
assert numba.config.DISABLE_JIT
print(json.dumps(outcomes()))"""
    settings = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", program]
    assert json.loads(subprocess.check_output(command, env=settings)) == outcomes()
