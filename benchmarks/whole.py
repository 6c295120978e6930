"""The whole published benchmark, in two passes that are kept apart. Both resume."""

from dataclasses import replace

import pandas as pd

import ffp
from benchmarks.measuring import CASE, ROOT, lead_over_published, tally
from ffp.planning.experiment import load_experiment
from ffp.planning.plan import make_plan
from ffp.published.catalogue import RAMOS
from ffp.published.values import best_published
from ffp.runner.batch import run_plan

EXPERIMENT = ROOT / "experiments/benchmark.toml"


def _tell(name: str, rows: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Returns the rows that are worse."""
    rows = rows.merge(best_published(published))
    lead = lead_over_published(rows)
    hours = rows["seconds"].sum() / 3600
    print(f"  {name}: {tally(lead)}, in {hours:.2f} hours of runs", flush=True)
    return rows[lead < 0]


def whole() -> None:
    """anneal on all 6,600 runs at n/200, then auto at n/10 where it is worse; over an hour"""
    published = ffp.load_published(ROOT / "instances")
    first = ffp.load_results(ffp.run_experiment(EXPERIMENT, out=ROOT / "outputs/benchmark"))
    _tell("first pass, against Ramos et al.", first, published[published["authors"] == RAMOS])
    worse = _tell("first pass, against the best published", first, published)

    keys = {"methods": "auto", "time_limit": "n/10", "out": ROOT / "outputs/benchmark-second"}
    plan = make_plan(*load_experiment(EXPERIMENT, keys))
    wanted = set(worse[CASE].itertuples(index=False, name=None))
    runs = [
        run
        for run in plan.runs
        if (run.instance.set_name, run.instance.name, run.instance.firefighters) in wanted
    ]
    second = ffp.load_results(run_plan(replace(plan, runs=runs)))
    still = _tell("second pass, against the best published", second, published)
    print(still[[*CASE, "burned", "published_burned"]].to_string(index=False))
