"""Values and proofs on the published benchmark. These need `ffp fetch`.

The annealer was tuned on graphs whose fingerprint is even, so samples are drawn from the odd ones.
"""

import random
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import chain, zip_longest
from tempfile import TemporaryDirectory

import pandas as pd

import ffp
from benchmarks.measuring import ROOT, lead_over_published, tally
from ffp.methods.components.initial_solution import make_a_start
from ffp.planning.experiment_file import load_experiment
from ffp.planning.plan import make_plan
from ffp.problem.bounds import is_trivial
from ffp.published.values import GRAPH_AND_D, best_published
from ffp.runner.batch import run_plan
from ffp.search.restarts.searcher import Searcher, warm_up_sweeps, warm_up_walks
from ffp.support.warm_up import warm_up

INSTANCES = ROOT / "instances"


def _sample(count: int, wanted: Callable[[ffp.Instance], bool], **keys: object) -> pd.DataFrame:
    """Distinct cases of the odd half, drawn evenly by family and size, beside Ramos et al."""
    ramos = ffp.load_published(INSTANCES).query("authors == 'Ramos et al.'")
    with TemporaryDirectory() as folder:
        plan = make_plan(
            *load_experiment(ROOT / "experiments/benchmark.toml", {"out": folder, **keys})
        )
        distinct = {
            (run.instance.fingerprint, run.instance.firefighters): run.instance for run in plan.runs
        }
        cells = defaultdict(list)
        for instance in random.Random(0).sample(list(distinct.values()), len(distinct)):
            if int(instance.fingerprint, 16) % 2 and wanted(instance):
                cells[instance.name.split("_")[3], instance.n].append(instance)
        chosen = set(list(filter(None, chain(*zip_longest(*cells.values()))))[:count])
        runs = [run for run in plan.runs if run.instance in chosen]
        rows = ffp.load_results(run_plan(replace(plan, runs=runs)))
    rows = rows[rows["run_id"].isin({run.run_id for run in runs})]
    proved = (
        ramos.groupby(GRAPH_AND_D, as_index=False)["bound"]
        .min()
        .rename(columns={"bound": "optimum"})
    )
    return rows.merge(best_published(ramos)).merge(proved)


def _compare(rows: pd.DataFrame) -> None:
    for method, own in rows.groupby("variant"):
        print(
            f"  {method}: saves {own['saved'].sum():,} in {len(own)} runs; against Ramos et al. "
            f"{tally(lead_over_published(own))}"
        )


def quality() -> None:
    """auto and anneal beside grasp and mffm at n/200, and evaluations a second"""
    for n in (100, 1000, 10_000):
        instance = ffp.generate("erdos-renyi", 5, n=n, degree=10)
        warm_up([warm_up_walks, warm_up_sweeps])
        context = ffp.Context(instance, 2)
        make_a_start(instance, context)
        search = Searcher(context, "annealing")
        search.run()
        print(f"  n = {n:,}: {search.evaluations / context.elapsed():,.0f} evaluations a second")
    _compare(
        _sample(22, lambda each: not is_trivial(each), methods=["auto", "anneal", "grasp", "mffm"])
    )


def paper() -> None:
    """auto on the paper's 88 runs at n/50"""
    published = ffp.load_published(INSTANCES).query("variant == 'matheuristic'")
    with TemporaryDirectory() as folder:
        keys = {"methods": ["auto"], "time_limit": "n/50", "out": folder}
        rows = ffp.load_results(ffp.run_experiment(ROOT / "experiments/paper.toml", **keys))
    totals = rows.groupby("variant")["saved"].sum().to_dict()
    print(f"  saved: {totals}; the paper's matheuristic {published['saved'].sum():,}")


def anneal_sample() -> None:
    """anneal on 500 non-trivial runs at n/200; reuses the rows in outputs/benchmark"""
    _compare(_sample(500, lambda each: not is_trivial(each), out=ROOT / "outputs/benchmark"))


def sample() -> None:
    """auto on 600 non-trivial runs at n/200: what it saves and proves"""
    rows = _sample(600, lambda each: not is_trivial(each), methods="auto")
    _compare(rows)
    print(f"  {(rows['status'] == 'optimal').sum()} proved")


def _proofs(rows: pd.DataFrame) -> None:
    proved, known = rows[rows["status"] == "optimal"], rows.dropna(subset="optimum")
    wrong = (known["bound"] < known["optimum"]) | (known["saved"] > known["optimum"])
    print(
        f"  n = {rows['n'].max()}: {len(proved)} of {len(rows)} proved, in "
        f"{proved['seconds'].median():.2f} s "
        f"at the median and {proved['seconds'].max():.1f} s at most; {wrong.sum()} of {len(known)} "
        f"contradict a published optimum"
    )


def optima() -> None:
    """mffm against the published optima, on 120 runs with n = 50 at 5 s"""
    sets = [str(INSTANCES / name / "50_*") for name in ("BBGRL", "GBRL")]
    _proofs(_sample(120, lambda each: True, instances=sets, methods="mffm", time_limit=5))
