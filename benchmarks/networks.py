"""The cases of `networks.csv`, and a way to run them that resumes in outputs/."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import ffp
from benchmarks.measuring import ROOT
from ffp.planning.experiment import load_experiment
from ffp.planning.plan import make_plan
from ffp.problem.graph import Graph
from ffp.runner.batch import run_plan

FOLDERS = (ROOT.parent / "shared/networks", ROOT.parent / "shared/graphs")
CASES = pd.read_csv(ROOT / "benchmarks/networks.csv", dtype={"fire": str})


@cache
def graph_of(name: str) -> Graph:
    """A file's name, or `FAMILY -n N --degree K --seed S`."""
    if " " in name:
        n, degree, seed = map(int, name.split()[2::2])
        return ffp.generate(name.split()[0], n=n, degree=degree, seed=seed).graph
    path = next((each / name for each in FOLDERS if (each / name).exists()), FOLDERS[0] / name)
    if path.suffix == ".asc" and path.exists():
        return _raster(np.loadtxt(path, skiprows=6))
    if path.suffix == ".tntp" and path.exists():
        lines = (line.split() for line in path.read_text().splitlines())
        links = np.array([cells[:2] for cells in lines if cells and cells[0].isdigit()], int)
        labels, ends = np.unique(links, return_inverse=True)
        return Graph.from_edges(labels.tolist(), ends)
    return ffp.read_instance(path, fires="degree").graph


def _raster(codes: np.ndarray) -> Graph:
    """With 8 neighbours. NODATA and the codes 100 to 105 do not burn."""
    burns = (codes >= 0) & ~np.isin(codes, range(100, 106))
    cell = np.where(burns, burns.cumsum().reshape(burns.shape) - 1, -1)
    steps = (
        *((cell[:, :-1], cell[:, 1:]), (cell[:-1], cell[1:])),
        *((cell[:-1, :-1], cell[1:, 1:]), (cell[:-1, 1:], cell[1:, :-1])),
    )
    pairs = np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in steps])
    return Graph.from_edges((np.flatnonzero(burns) + 1).tolist(), pairs[(pairs >= 0).all(axis=1)])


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
