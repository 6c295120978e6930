"""How far a folder's last batch has come."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ffp.problem.objectives import finds_firefighters
from ffp.results.load import as_frame
from ffp.results.manifest import read_manifest
from ffp.results.parts import read_runs
from ffp.results.todo import DEFINITION, TODO, read_todo, running_in

STATES = ("done", "failed", "running", "left")


def unfinished(folder: Path, runs: pd.DataFrame) -> pd.DataFrame:
    """What the folder's last batch had to do, and is not among `runs`, in the columns that define
    a run. Where an earlier release wrote the folder, some are null, `run_id` among them.
    """
    todo = read_todo(folder)
    if todo is None:
        todo = pa.Table.from_pylist(list(_left_by_manifest(folder, runs)), TODO)
    frame = as_frame(todo)
    return frame[~frame["run_id"].isin(set(runs["run_id"].dropna()))]


def states(folder: Path) -> tuple[pd.DataFrame, bool]:
    """Each run with its `state`, one of STATES; and whether a batch is writing."""
    running = running_in(folder)
    runs = as_frame(read_runs(folder, [*DEFINITION, "status", "objective", "error"]))
    runs["state"] = (runs["status"] == "error").map({True: "failed", False: "done"})
    left = unfinished(folder, runs).assign(state="left")
    both = pd.concat([runs, left] if len(left) else [runs], ignore_index=True)
    is_running = both["run_id"].isin(running or ()) & (both["state"] != "done")
    return both.assign(state=both["state"].mask(is_running, "running")), running is not None


def _left_by_manifest(folder: Path, runs: pd.DataFrame) -> Iterator[dict[str, Any]]:
    done = _keys_of(runs)
    for invocation in read_manifest(folder)[-1:]:
        plan = invocation["experiment"]
        skip = plan.get("skip") or ()
        if set(skip) - {"twins"}:  # there is no telling which runs were left out
            return
        if skip:
            done |= {(*key[:2], None, None, *key[4:]) for key in done}
        for method, graph, seed in product(plan["methods"], plan["instances"], plan["seeds"]):
            names = (None, None) if skip else (graph["set"], graph["instance"])
            keys = [
                (method["method"], params, *names, graph["fingerprint"], seed)
                for params in (method["params"], method.get("former_params"))
            ]
            for d in graph.get("firefighters", plan["firefighters"]):
                if done.isdisjoint((*key, d) for key in keys):
                    yield {
                        **{name: graph[name] for name in ("set", "instance", "fingerprint")},
                        **{name: method[name] for name in ("method", "params")},
                        **{"variant": method["name"], "firefighters": d, "seed": seed},
                    }


def _keys_of(runs: pd.DataFrame) -> set[tuple[object, ...]]:
    stored = runs[["method", "params", "set", "instance", "fingerprint", "seed"]].copy()
    finds_d = runs["objective"].map(finds_firefighters).astype(bool)
    stored["D"] = runs["firefighters"].mask(finds_d, 1)
    return set(zip(*(stored[column].tolist() for column in stored), strict=True))
