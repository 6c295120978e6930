"""The paper's experiment at its own limit. Each run is kept in a CSV file as it ends."""

import csv
import json
from dataclasses import replace

import ffp
from benchmarks.measuring import ROOT
from ffp.runner.batch import plan_of, run_plan

PAPER, RUNS = ROOT / "experiments/paper.toml", ROOT / "experiments/paper-runs.csv"
_COLUMNS = (
    *("variant", "set", "instance", "fingerprint", "n", "firefighters", "status"),
    *("saved", "burned", "bound", "seconds", "strategy", "events"),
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
