"""This checkout beside the last release, in alternating passes. Needs the history, and a fetch."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import ROOT

RELEASE = "54ace26"
PASSES = 7
# It uses public names only, so that it runs under both.
_PROBE = """
import json, sys, time, warnings, ffp
warnings.simplefilter("ignore")
searched = {
    "anneal, random": (ffp.generate("erdos-renyi", 4, n=1000, p=0.0075), "anneal", 1_500_000),
    "tabu, geometric": (ffp.generate("geometric", 2, n=1000, radius=0.06), "tabu", 250_000),
    "cut, geometric": (ffp.generate("geometric", 2, n=20_000, degree=10), "cut", 60_000),
}
found = {}
for name, (instance, method, moves) in searched.items():
    result = ffp.solve(instance, method=method, time_limit=600, params={"evaluations": moves})
    found[name] = result.cpu_seconds, result.strategy
instance = ffp.read_instance(sys.argv[1], 4)
start = ffp.solve(instance, method="anneal", time_limit=600, params={"evaluations": 200_000})
result = ffp.solve(instance, method="branch", time_limit=600, start=start)
found["branch"] = result.cpu_seconds, result.saved
try:
    open(sys.argv[2]).close()
except FileNotFoundError:
    ffp.solve(instance, method="branch", time_limit=600, start=start, certificate=sys.argv[2])
    ffp.verify_certificate(instance, sys.argv[2])
small = ffp.generate("grid", 4, side=3)
ffp.solve(small, certify=True)
began = time.process_time()
bound = ffp.verify_certificate(instance, sys.argv[2])
found["checker"] = time.process_time() - began, bound
print(json.dumps(found))
"""


@contextmanager
def both_versions(commit: str = RELEASE) -> Iterator[dict[str, Path]]:
    """A folder for each, with its package and an empty cache of kernels."""
    with TemporaryDirectory() as name:
        folders = {"released": Path(name, "released"), "this": Path(name, "this")}
        subprocess.run(["git", "clone", "--quiet", ROOT, folders["released"]], check=True)
        subprocess.run(["git", "-C", folders["released"], "checkout", "-q", commit], check=True)
        shutil.copytree(ROOT / "ffp", folders["this"] / "ffp")
        yield folders


def python_in(folder: Path, *arguments: object, cache: str = "cache") -> str:
    settings = os.environ | {"NUMBA_CACHE_DIR": str(folder / cache), "PYTHONPATH": str(folder)}
    settings.pop("PYTHONDONTWRITEBYTECODE", None)
    line = [sys.executable, *map(str, arguments)]
    return subprocess.run(line, cwd=folder, env=settings, check=True, capture_output=True).stdout


def _solve_seconds(folder: Path, cache: str) -> float:
    began, graph = time.monotonic(), ROOT / "instances/samples/geom_150.in"
    python_in(folder, "-m", "ffp", "solve", graph, "-D", 2, cache=cache)
    return time.monotonic() - began


def release() -> None:
    """the same work under the last release and this checkout: the answers, and the least time"""
    graph = ROOT / "instances/GBRL/500_r0.093_0_geom_8.gin"
    seconds: dict[str, dict[str, list[float]]] = {}
    answers: dict[str, set[str]] = {}
    with both_versions() as folders:
        for number in range(PASSES):
            for version, folder in folders.items():
                found = {}
                if number < 2:
                    found["first command"] = _solve_seconds(folder, "cache" + "2" * number), None
                found["warm command"] = _solve_seconds(folder, "cache"), None
                found |= json.loads(python_in(folder, "-c", _PROBE, graph, folder.parent / "proof"))
                for name, (spent, answer) in found.items():
                    seconds.setdefault(name, {}).setdefault(version, []).append(spent)
                    answers.setdefault(name, set()).add(str(answer))
    for name, times in seconds.items():
        old, new = min(times["released"]), min(times["this"])
        same = "" if len(answers[name]) == 1 else "; the answers differ"
        print(f"  {name}: {old:.2f} s, and now {new:.2f} s ({new / old:.0%}){same}")


# Prints the total saved and the seconds for one order, with so many orders in a call.
_EVALUATOR_PROBE = """
import sys, time, numpy as np, ffp
instance, size = ffp.read_instance(sys.argv[1], 4), int(sys.argv[3])
orders = np.argsort(instance.distances + np.random.default_rng(0).random((2000, instance.n)))
if hasattr(ffp, "Evaluator"):
    evaluator = ffp.Evaluator(instance)
    strategies = [evaluator.strategy(order) for order in orders]
    np.save(sys.argv[2], np.array(strategies, object))
    calls = np.split(orders, len(orders) // size)
    began, saved = time.process_time(), sum(evaluator.scores(each).sum() for each in calls)
else:
    strategies = np.load(sys.argv[2], allow_pickle=True).tolist()
    context = ffp.Context(instance, 600)
    began, saved = time.process_time(), sum(context.offer(each).saved for each in strategies)
print(saved, (time.process_time() - began) / len(orders))
"""


def evaluator() -> None:
    """Evaluator beside the last release's context.offer, on 2,000 strategies at n = 1,000"""
    graphs = ("BBGRL/1000_ep0.0075_0_gilbert_1.in", "GBRL/1000_r0.058_0_geom_4.gin")
    with both_versions() as folders:
        for name, size in product(graphs, (2000, 40, 1)):
            graph, strategies = ROOT / "instances" / name, folders["this"] / "strategies.npy"
            arguments = ("-c", _EVALUATOR_PROBE, graph, strategies, size)
            passes = [
                [python_in(folders[key], *arguments).split() for key in ("this", "released")]
                for _ in range(3)
            ]
            assert len({saved for both in passes for saved, _ in both}) == 1
            ours, theirs = (min(float(both[side][1]) for both in passes) for side in (0, 1))
            print(
                f"  {name}, {size} in a call: {1e6 * ours:.1f} and {1e6 * theirs:.0f} µs, "
                f"{theirs / ours:.0f} times"
            )
