"""Values and proofs on the published benchmark. These need `ffp fetch`.

The annealer was tuned on graphs whose fingerprint is even, so samples are drawn from the odd ones.
"""

import random
import threading
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import chain, zip_longest
from tempfile import TemporaryDirectory

import pandas as pd

import ffp
from benchmarks.measuring import ROOT, lead_over_published, tally
from ffp.methods.anneal import SearchParameters, annealer, warm_up_annealer
from ffp.methods.start import make_a_start
from ffp.planning.experiment import load_experiment
from ffp.planning.plan import make_plan
from ffp.problem.bounds import is_trivial
from ffp.published.values import GRAPH_AND_D, best_published
from ffp.runner.batch import run_plan

INSTANCES = ROOT / "instances"


def _sample(count: int, wanted: Callable[[ffp.Instance], bool], **keys: object) -> pd.DataFrame:
    """Run distinct held-out cases, drawn evenly from each family and size, beside Ramos et al."""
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
        warm_up_annealer(instance)
        context = ffp.Context(instance, 2)
        make_a_start(instance, context)
        search = annealer(context, SearchParameters())
        search.run()
        print(f"  n = {n:,}: {search.evaluations / context.elapsed():,.0f} evaluations a second")
    _compare(
        _sample(22, lambda each: not is_trivial(each), methods=["auto", "anneal", "grasp", "mffm"])
    )


def paper() -> None:
    """tabu on the paper's 88 runs at n/50"""
    published = ffp.load_published(INSTANCES).query("variant == 'matheuristic'")
    with TemporaryDirectory() as folder:
        keys = {"methods": "tabu", "time_limit": "n/50", "out": folder}
        rows = ffp.load_results(ffp.run_experiment(ROOT / "experiments/paper.toml", **keys))
    print(f"  saves {rows['saved'].sum():,}; the paper's matheuristic {published['saved'].sum():,}")


def held_out() -> None:
    """anneal on 500 non-trivial runs at n/200; reuses the rows in outputs/benchmark"""
    _compare(_sample(500, lambda each: not is_trivial(each), out=ROOT / "outputs/benchmark"))


def weak_spots() -> None:
    """auto at n/2 on cases that trouble plain annealing, until it reaches the value to beat"""
    for instance, burned, limit in (
        (ffp.read_instance(INSTANCES / "BBGRL/100_ep0.1_0_gilbert_2.in", 7), 14, "n/2"),
        (
            ffp.read_instance(
                INSTANCES / "GEN/150_ep0.075_degree_erdos_10.in", 10, edges="declared"
            ),
            24,
            "n/2",
        ),
        (ffp.read_instance(INSTANCES / "BBGRL/1000_ep0.01_0_gilbert_5.in", 6), 953, "n/2"),
        (ffp.generate("grid", 2, side=31), 18, "n/2"),
        (ffp.generate("grid", 2, side=300), 18, 45),
    ):
        stop = threading.Event()

        def watch(progress, stop=stop, enough=instance.n - burned):
            if (progress.saved or 0) >= enough:
                stop.set()

        result = ffp.solve(instance, time_limit=limit, watch=watch, stop=stop)
        print(
            f"  {instance.name}: {result.burned} against {burned}, in "
            f"{result.seconds_to_best:.2f} s"
        )


def _proofs(rows: pd.DataFrame) -> None:
    proved, known = rows[rows["status"] == "optimal"], rows.dropna(subset="optimum")
    wrong = (known["bound"] < known["optimum"]) | (known["saved"] > known["optimum"])
    print(
        f"  n = {rows['n'].max()}: {len(proved)} of {len(rows)} proved, in "
        f"{proved['seconds'].median():.2f} s "
        f"at the median and {proved['seconds'].max():.1f} s at most; {wrong.sum()} of {len(known)} "
        f"contradict a published optimum"
    )


def proofs() -> None:
    """auto's proofs: 200 runs with n = 50 at 5 s, and 40 non-trivial ones with n = 100 at 50 s"""
    _proofs(_sample(200, lambda each: each.n == 50, methods="auto", time_limit=5))
    sets = [str(INSTANCES / name / "100_*") for name in ("BBGRL", "GBRL")]
    _proofs(
        _sample(
            40, lambda each: not is_trivial(each), instances=sets, methods="auto", time_limit=50
        )
    )


def optima() -> None:
    """mffm against the published optima, on 120 runs with n = 50 at 5 s"""
    sets = [str(INSTANCES / name / "50_*") for name in ("BBGRL", "GBRL")]
    _proofs(_sample(120, lambda each: True, instances=sets, methods="mffm", time_limit=5))
