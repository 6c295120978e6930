"""Proofs and bounds. Those on published graphs need `ffp fetch`, and resume in outputs/."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd

import ffp
from benchmarks.measuring import CASE, ROOT
from ffp.planning.experiment_file import load_experiment
from ffp.planning.plan import make_plan
from ffp.published.catalogue import RAMOS
from ffp.runner.batch import run_plan

INSTANCES = ROOT / "instances"
LONG_PROOFS = (
    ("BBGRL/1000_ep0.0075_0_gilbert_3.in", 2),
    ("BBGRL/500_ep0.015_0_gilbert_4.in", 3),
    ("GEN/150_ep0.075_degree_erdos_6.in", 7),
    ("GEN/125_ep0.2_degree_erdos_8.in", 8),
)


def _run(cases: pd.DataFrame, out: str, **keys: object) -> pd.DataFrame:
    """The cases, which are of the published benchmark, each with its rows."""
    keys = {"out": ROOT / "outputs" / out, "solver": "cpsat", **keys}
    plan = make_plan(*load_experiment(ROOT / "experiments/benchmark.toml", keys))
    wanted = set(cases[CASE].itertuples(index=False, name=None))
    runs = [
        run
        for run in plan.runs
        if (run.instance.set_name, run.instance.name, run.instance.firefighters) in wanted
    ]
    return ffp.load_results(run_plan(replace(plan, runs=runs))).merge(cases, on=CASE)


def _open_runs(out: str, methods: list[object], sample: list[str]) -> None:
    cases = pd.read_csv(ROOT / "benchmarks/open-runs.csv")
    rows = _run(cases[cases["sample"].isin(sample)], out, methods=methods, time_limit=5)
    for (method, name), own in rows.groupby(["variant", "sample"]):
        gap = np.exp(np.log((own["bound"] - own["saved"] + 1).astype(float)).mean())
        print(
            f"  {method}, {name}: {(own['status'] == 'optimal').sum()} of {len(own)} proved, "
            f"gap {gap:.1f}, saved {own['saved'].sum():,}"
        )


def open_runs() -> None:
    """auto at 5 s on 76 hard runs: proofs, and the geometric mean of bound - saved + 1"""
    _open_runs("open-runs", ["auto"], ["tuning", "other"])


def ingredients() -> None:
    """the other hard runs again, with each part of auto left out"""
    without = [{"method": "auto", "params": {key: False}} for key in ("models", "branching")]
    _open_runs("ingredients", [*without, "branch", "anneal"], ["other"])


def published_optima() -> None:
    """auto at 60 s on the 1,800 runs that Ramos et al. proved"""
    proved = ffp.load_published(INSTANCES).dropna(subset="bound")
    proved = proved[proved["authors"] == RAMOS]
    cases = proved.groupby(CASE, as_index=False).agg(optimum=("bound", "min"))
    rows = _run(cases, "published-optima", methods="auto", time_limit=60)
    wrong = (rows["bound"] < rows["optimum"]) | (rows["saved"] > rows["optimum"])
    print(
        f"  {(rows['status'] == 'optimal').sum():,} of {len(rows):,} proved, the slowest in "
        f"{rows['seconds'].max():.1f} s; {wrong.sum()} contradict the published optimum"
    )


def against_records() -> None:
    """auto's bounds at 1 s, against the strategies in records.csv"""
    records = pd.read_csv(ROOT / "experiments/records.csv").query("edges == 'declared'")
    cases = records[[*CASE, "burned", "proved"]].rename(columns={"burned": "record"})
    rows = _run(cases, "against-records", methods="auto", time_limit=1)
    known = rows["n"] - rows["record"]
    wrong = (rows["bound"] < known) | (rows["proved"] & (rows["saved"] > known))
    print(
        f"  {len(rows)} runs, {(rows['status'] == 'optimal').sum()} proved; "
        f"{wrong.sum()} contradict a record"
    )


def paper_proofs() -> None:
    """auto on the paper's 88 runs at n/20"""
    keys = {"methods": "auto", "time_limit": "n/20", "out": ROOT / "outputs/paper-proofs"}
    rows = ffp.load_results(ffp.run_experiment(ROOT / "experiments/paper.toml", **keys))
    print(
        f"  {(rows['status'] == 'optimal').sum()} of {len(rows)} proved; saves "
        f"{rows['saved'].sum():,} in {rows['seconds'].mean():.1f} s a run, with at most "
        f"{rows['peak_memory'].max() / 1e9:.1f} GB"
    )


def proof_cores() -> None:
    """long proofs by branch from the optimum, on one core and on two"""
    totals = {1: 0.0, 2: 0.0}
    for name, firefighters in LONG_PROOFS:
        instance = ffp.read_instance(INSTANCES / name, firefighters, edges="declared")
        start, seconds = ffp.solve(instance, method="anneal", time_limit=3), {}
        for cores in totals:
            result = ffp.solve(instance, method="branch", start=start, cores=cores, time_limit=150)
            seconds[cores] = result.seconds if result.status == "optimal" else np.inf
            totals[cores] += seconds[cores]
        print(f"  {name}, D = {firefighters}: {seconds[1]:.1f} s, {seconds[2]:.1f} s", flush=True)
    print(f"  {totals[1] / totals[2]:.2f} times as fast")


def trees() -> None:
    """tree, with D = 1 and the fire at vertex 0"""
    for graph in (nx.balanced_tree(3, 8), nx.barabasi_albert_graph(20_000, 1, seed=1)):
        result = ffp.solve(graph, 1, fires=0, method="tree", time_limit=15)
        print(f"  n = {result.n:,}: {result.saved:,}, {result.status}, in {result.seconds:.2f} s")
