"""The other rules and goals."""

from dataclasses import replace
from tempfile import TemporaryDirectory

import numpy as np

import ffp
from benchmarks.measuring import ROOT
from benchmarks.networks import path_of
from ffp.planning.experiment_file import load_experiment
from ffp.planning.plan import make_plan
from ffp.runner.batch import run_plan


def real_goals() -> None:
    """each goal for 25 s on a power grid and on directed votes"""
    for name, directed, d in (("power-US-Grid.mtx", False, 2), ("wiki-Vote.txt", True, 20)):
        path = path_of(name)
        instance = ffp.read_instance(path, fires="degree", directed=directed)
        labels, rng = instance.graph.labels, np.random.default_rng(0)
        far = np.flatnonzero((instance.distances > 1) & (instance.distances < instance.n))
        protect = [labels[v] for v in rng.choice(far, 50, replace=False)]
        values = dict(zip(labels, rng.integers(1, 100, instance.n).tolist(), strict=True))
        for goal, keys in {
            "value": {"firefighters": d, "values": values},
            "rounds": {"firefighters": d, "objective": "rounds"},
            "protect 50": {"firefighters": d, "protect": protect},
            "firefighters, to protect 50": {"objective": "firefighters", "protect": protect},
            "firefighters, to save 80%": {"objective": "firefighters", "save": "80%"},
        }.items():
            result = ffp.solve(instance, time_limit=25, **keys)
            print(
                f"  {name}, {goal}: {result.score} with a bound of {result.score_bound}, "
                f"{result.status} in {result.seconds:.1f} s",
                flush=True,
            )


def same_game() -> None:
    """auto on the paper's 88 runs at n/100: plain, with all values 1, and with arcs both ways"""
    for name, change in {
        "plain": lambda each: each,
        "values": lambda each: each.with_rules(values={}),
        "arcs": lambda each: replace(each, graph=replace(each.graph, directed=True)),
    }.items():
        with TemporaryDirectory() as folder:
            keys = {"methods": "auto", "time_limit": "n/100", "out": folder}
            plan = make_plan(*load_experiment(ROOT / "experiments/paper.toml", keys))
            runs = [replace(run, instance=change(run.instance)) for run in plan.runs]
            rows = ffp.load_results(run_plan(replace(plan, runs=runs)))
        print(f"  {name}: saves {rows['saved'].sum():,}", flush=True)
