"""Whether races are fair, and whether tuning pays. The runs are kept in outputs/."""

import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

import optuna
import pandas as pd
import tomli_w

import ffp
from benchmarks.measuring import ROOT
from ffp.cluster.session import ray_session
from ffp.planning.quantities import available_cores
from ffp.tuning import racing

_SPACES = {
    f"{ROOT}/examples/genetic.py:genetic": {
        "population": {"low": 4, "high": 400, "log": True},
        "mutation": {"low": 0.01, "high": 0.5, "log": True},
        "evaluations": [0, 100, 500, 2000, 10_000],
    },
    "tabu": {
        "candidates": {"low": 1, "high": 2000, "log": True},
        "tenure": {"low": 0, "high": 30},
        "cuts": [True, False],
        "relinking": [True, False],
    },
    "grasp": {
        "alpha": {"low": 0.05, "high": 0.9},
        "k": [1, 2, 3],
        "rho": {"low": 1, "high": 8},
        "epsilon": {"low": 0.0, "high": 1.0},
        "sigma": [0.1, 0.3, 0.5, 0.7, 0.9],
    },
}
# n, D and the limit. grasp needs smaller graphs, or it would never come to its models.
_SIZES, _SIZES_FOR_GRASP = (1000, 10, 0.05), (100, 3, 0.2)


def busy_machine() -> None:
    """anneal and grasp on an idle machine, and beside four busy processes"""
    graphs = {"generate": "erdos-renyi", "n": 200, "degree": 6, "seeds": "0-3"}
    keys = {"instances": graphs, "firefighters": 3, "seeds": "0-3", "solver": "cpsat"}
    frames = []
    with ray_session(None, available_cores()):
        for busy in (0, 4):
            with ExitStack() as stack:
                for _ in range(busy):
                    spinning = subprocess.Popen(
                        [sys.executable, "-Sc", "while True: pass"], start_new_session=True
                    )
                    stack.enter_context(spinning)
                    stack.callback(spinning.kill)
                for method, limit in (("anneal", 0.1), ("grasp", 1.5)):
                    out = ROOT / f"outputs/busy-machine/{busy}-{method}"
                    batch = ffp.run_experiment(methods=method, time_limit=limit, out=out, **keys)
                    frames.append(ffp.load_results(batch).assign(busy=busy))
    runs = pd.concat(frames)
    by_seed = runs.groupby(["method", "busy", "seed"])["saved"].mean()
    table = by_seed.groupby(["method", "busy"]).agg(["mean", "sem"])
    times = runs.groupby(["method", "busy"])[["seconds", "cpu_seconds", "cut_off"]].mean()
    print(table.join(times).round(3).to_string())


def tuning() -> None:
    """`ffp tune` against random search with as many runs, five times for each of three methods"""
    with ray_session(None, available_cores()):
        for method, params in _SPACES.items():
            n, firefighters, limit = _SIZES_FOR_GRASP if method == "grasp" else _SIZES
            graphs = {"generate": "erdos-renyi", "n": n, "degree": 7, "seeds": "0-79"}
            keys = {"instances": [graphs], "firefighters": firefighters, "time_limit": limit}
            keys["solver"] = "cpsat"
            folder = ROOT / "outputs/tuning-or-random" / method.rpartition(":")[2]
            folder.mkdir(parents=True, exist_ok=True)
            file = folder / "experiment.toml"
            file.write_text(
                tomli_w.dumps(keys | {"methods": [{"method": method, "params": params}]})
            )
            table = pd.DataFrame([_both_ways(file, seed) for seed in range(5)])
            wins = (table["tuned"] > table["random"]).sum()
            print(
                f"  {folder.name}: ahead in {wins} of 5\n{table.round(2).to_string()}", flush=True
            )


def _both_ways(file: Path, seed: int) -> dict[str, float]:
    """The mean saved on the test half. In random search, each setting runs all the cases."""
    sampler, pruner = optuna.samplers.RandomSampler(seed), optuna.pruners.NopPruner()
    study = racing.quiet_study(direction="maximize", sampler=sampler, pruner=pruner)
    with patch.object(racing, "quiet_study", lambda **_: study):
        at_random = ffp.tune(file, 240, file.with_name(f"random-{seed}"), seed=seed)
    tuned = ffp.tune(file, 240, file.with_name(f"tuned-{seed}"), seed=seed)
    means = {}
    for name, each in (("random", at_random), ("tuned", tuned)):
        saved = ffp.load_results(each).query("half == 'test'").groupby("variant")["saved"].mean()
        means |= {"defaults": saved.iloc[0], name: saved.iloc[-1]}
    return means
