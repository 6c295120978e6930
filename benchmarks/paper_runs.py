"""The paper's experiment at its own limit. Each run is kept in a CSV file as it ends."""

import csv
import json
import shutil
from dataclasses import replace
from itertools import product
from pathlib import Path

import pandas as pd

import ffp
from benchmarks.measuring import ROOT
from ffp.report.events import events_of, phases
from ffp.runner.batch import plan_of, run_plan

PAPER, RUNS = ROOT / "experiments/paper.toml", ROOT / "experiments/paper-runs.csv"
PUBLISHED = ROOT / "instances/published"
_COLUMNS = (
    *("variant", "set", "instance", "fingerprint", "n", "firefighters", "status"),
    *("saved", "burned", "bound", "seconds", "strategy", "events"),
)
# With these, a method has the same colour in both figures.
_PAPERS_NAMES = {"ffm": "FFM", "mffm": "M-FFM", "grasp": "matheuristic"}
_FOR_CORES = (
    "GEN/150_ep0.075_degree_erdos_1.in",
    "GEN/300_ep6_degree_social_2.sin",
    "BBGRL/500_ep0.02_0_gilbert_4.in",
    "GBRL/500_r0.083_0_geom_9.gin",
)


def _done() -> set[tuple[str, str, int]]:
    if not RUNS.exists():
        RUNS.write_text(",".join(_COLUMNS) + "\n")
    with RUNS.open(newline="") as file:
        return {(r["variant"], r["instance"], int(r["firefighters"])) for r in csv.DictReader(file)}


def _keep(batch: ffp.Batch, results: list[ffp.Result]) -> None:
    for result in results:
        if result.status == "error":
            print(f"  {result}: {result.error}")
            continue
        row = result.record() | {"seconds": round(result.seconds, 3)}
        row["strategy"] = row["strategy"] and json.dumps(row["strategy"], separators=(",", ":"))
        with RUNS.open("a", newline="") as file:
            csv.writer(file, lineterminator="\n").writerow(row[name] for name in _COLUMNS)


def paper_runs() -> None:
    """ffm, mffm and grasp on the paper's 88 runs at n/2: those that paper-runs.csv lacks"""
    plan, done = plan_of(PAPER, {"solver": "cpsat", "out": ROOT / "outputs/paper-full"}), _done()
    left = [
        run
        for run in reversed(plan.runs)  # the shortest first
        if (run.variant.name, run.instance.name, run.instance.firefighters) not in done
    ]
    run_plan(replace(plan, runs=left), watch=_keep)
    print(f"  {len(_done())} of {len(plan.runs)} runs are done")


def _tables_and_figure(name: str, sources: list[Path]) -> None:
    """Ramos et al. are in the figure and in Table 4, but do not compete in Table 3."""
    folder = ROOT / "outputs/paper-tables" / name
    ffp.write_report(sources, folder)
    print(pd.read_csv(folder / "tables/paper_wins.csv").to_string(index=False))
    duels = pd.read_csv(folder / "tables/head_to_head.csv").query("against == 'Ramos et al.'")
    print(duels.to_string(index=False))
    ramos = sorted((PUBLISHED / "nat/matheuristic").glob("*.csv"))
    ffp.write_report([*sources, *ramos], folder)
    shutil.copy(folder / "figures/profile_burned_by_set.png", ROOT / f"docs/figure-2-{name}.png")


def paper_tables() -> None:
    """the paper's Tables 3 and 4 and Figure 2, from its own files and from paper-runs.csv"""
    _tables_and_figure("paper", sorted((PUBLISHED / "project").glob("*.csv")))
    runs, renamed = pd.read_csv(RUNS), ROOT / "outputs/paper-tables/ours.csv"
    runs.replace({"variant": _PAPERS_NAMES}).to_csv(renamed, index=False)
    _tables_and_figure("ours", [renamed])
    runs = runs.assign(label=runs["variant"], run_id=runs.index)
    print(pd.crosstab(runs["variant"], runs["status"]).to_string())
    print(runs.groupby("variant")[["saved", "seconds"]].sum().round().to_string())
    print(phases(events_of(runs)).round(2).to_string(index=False))


def grasp_cores() -> None:
    """whole runs of grasp at n/20 on one core and on two, in turns"""
    rows = []
    for name, seed, cores in product(_FOR_CORES, range(2), (1, 2)):
        instance = ffp.read_instance(ROOT / "instances" / name, 4)
        keys = {"time_limit": "n/20", "seed": seed, "cores": cores, "solver": "cpsat"}
        result = ffp.solve(instance, method="grasp", **keys)
        built, _, *models = json.loads(result.events)
        solved = sum(each["status"] == "optimal" for each in models)
        rows.append((name, cores, result.saved, result.seconds, built["duration"], solved))
    names = ["graph", "cores", "saved", "seconds", "construction", "models solved"]
    print(pd.DataFrame(rows, columns=names).groupby(names[:2]).mean().round(2).to_string())
