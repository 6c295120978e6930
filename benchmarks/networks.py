"""The cases of `networks.csv`, and a way to run them that resumes in outputs/."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd

import ffp
from benchmarks.measuring import ROOT
from ffp.planning.experiment_file import load_experiment
from ffp.planning.plan import make_plan
from ffp.problem.graph import Graph
from ffp.runner.batch import run_plan

CASES = pd.read_csv(ROOT / "benchmarks/networks.csv", dtype={"fire": str})


def path_of(name: str) -> Path:
    if not (path := ROOT / "instances/networks" / name).exists():
        raise ffp.InputError(f"{name} is not here. Run `ffp fetch networks`.")
    return path


@cache
def graph_of(name: str) -> Graph:
    """A file's name, or `FAMILY -n N --degree K --seed S`."""
    if " " in name:
        n, degree, seed = map(int, name.split()[2::2])
        return ffp.generate(name.split()[0], n=n, degree=degree, seed=seed).graph
    path = path_of(name)
    unburnable = "100-105" if path.suffix == ".asc" else None
    keys = {"unburnable": unburnable, "edge": "closed", "directed": False}
    return ffp.read_instance(path, fires="degree", **keys).graph


def instance_of(case: tuple) -> ffp.Instance:
    graph = graph_of(case.graph)
    name = f"{case.graph}, fire {case.fire}, D = {case.firefighters}"
    return ffp.Instance(graph, (graph.vertex(case.fire),), case.firefighters, name)


def rows_of(cases: pd.DataFrame, out: str, **keys: object) -> pd.DataFrame:
    """The experiment with these keys on each case. Rows have their case's columns too."""
    stand_in = {"instances": [{"generate": "grid", "side": 2}], "solver": "cpsat"}
    plan = make_plan(*load_experiment(None, stand_in | {"out": ROOT / "outputs" / out} | keys))
    instances = [instance_of(case) for case in cases.itertuples()]
    runs = [replace(run, instance=instance) for instance in instances for run in plan.runs]
    rows = ffp.load_results(run_plan(replace(plan, runs=runs)))
    rows = rows[rows["run_id"].isin({run.run_id for run in runs})]
    named = cases.assign(instance=[instance.name for instance in instances])
    return named.drop(columns=["fire", "firefighters"]).merge(rows, on="instance")
