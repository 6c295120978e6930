"""How far a folder's last batch has come."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ffp.compatibility import stored_as
from ffp.problem.objectives import finds_firefighters
from ffp.results.load import as_frame
from ffp.results.manifest import read_manifest
from ffp.results.parts import read_runs
from ffp.results.todo import DEFINITION, TODO, read_todo, running_in

STATES = ("done", "failed", "running", "left")
Row = dict[str, Any]


def unfinished(folders: Iterable[Path], runs: pd.DataFrame) -> pd.DataFrame:
    """What the folders' last batches had to do, and is not among `runs`, in the columns that define
    a run. Where only a manifest knows of it, some are null, `run_id` among them.
    """
    tables = [TODO.empty_table()]
    for folder in folders:
        if (todo := read_todo(folder)) is None:
            plans = (each["experiment"] for each in read_manifest(folder)[-1:])
            todo = pa.Table.from_pylist([row for p in plans for row in lacking(p, runs)], TODO)
        tables.append(todo)
    frame = as_frame(pa.concat_tables(tables)).drop_duplicates()
    frame = frame[~frame["run_id"].isin(set(runs["run_id"].dropna()))]
    known, unknown = frame[frame["run_id"].notna()], frame[frame["run_id"].isna()]
    if unknown.empty:
        return known
    counts = _counts(runs) + _counts(known)
    is_left = [not _take(counts, _key(row)) for row in records(unknown)]
    return pd.concat([known, unknown[is_left]])


def states(folder: Path) -> tuple[pd.DataFrame, bool]:
    """Each run with its `state`, one of STATES; and whether a batch is writing."""
    running = running_in(folder)
    runs = as_frame(read_runs(folder, [*DEFINITION, "status", "objective", "error"]))
    runs["state"] = (runs["status"] == "error").map({True: "failed", False: "done"})
    left = unfinished([folder], runs).assign(state="left")
    both = pd.concat([runs, left] if len(left) else [runs], ignore_index=True)
    is_running = both["run_id"].isin(running or ()) & (both["state"] != "done")
    return both.assign(state=both["state"].mask(is_running, "running")), running is not None


def each_run_once(runs: pd.DataFrame) -> pd.DataFrame:
    """Of the `states` of several folders: where it has come furthest."""
    furthest = {state: place for place, state in enumerate(("done", "running", "failed", "left"))}
    ordered = runs.sort_values("state", key=lambda states: states.map(furthest), kind="stable")
    return ordered[ordered["run_id"].isna() | ~ordered["run_id"].duplicated()]


def lacking(plan: Row, runs: pd.DataFrame) -> Iterator[Row]:
    """The runs of all shards of a manifest's experiment that are not among `runs`."""
    skip, is_exact = set(plan.get("skip") or ()), "digest" in plan
    if skip - {"twins"} and not is_exact:  # there is no telling which runs were left out
        return
    counts, seen = _counts(runs), set()
    if skip and not is_exact:
        seen = {(*key[:2], *key[4:]) for key in counts}
    stored = runs.filter(["method", "variant", "params"]).drop_duplicates().dropna().values.tolist()
    spellings = {
        each["name"]: stored_as(each["method"], each["name"], each["params"], stored)
        for each in plan["methods"]
    }
    for method, graph, seed in product(plan["methods"], plan["instances"], plan["seeds"]):
        trials = range(plan["trials"]) if graph.get("has_trials", plan.get("trials")) else [None]
        for d, trial in product(graph.get("firefighters", plan["firefighters"]), trials):
            row = {name: graph[name] for name in ("set", "instance", "fingerprint")}
            row |= {name: method[name] for name in ("method", "params")}
            row |= {"variant": method["name"], "firefighters": d, "seed": seed, "trial": trial}
            keys = [_key(row), *(_key(row | {"params": p}) for p in spellings[method["name"]])]
            if not any(_take(counts, key) or (*key[:2], *key[4:]) in seen for key in keys):
                yield row


def records(frame: pd.DataFrame) -> list[Row]:
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def _counts(runs: pd.DataFrame) -> Counter[tuple[Any, ...]]:
    return Counter(map(_key, records(runs.filter([*DEFINITION, "objective"]))))


def _key(row: Row) -> tuple[Any, ...]:
    """A trial may draw its own fires, and so has a fingerprint of its own."""
    d = 1 if finds_firefighters(row.get("objective")) else row["firefighters"]
    graph = row["fingerprint"] if row["trial"] is None else row["trial"]
    return row["method"], row["params"], row["set"], row["instance"], str(graph), row["seed"], d


def _take(counts: Counter[tuple[Any, ...]], key: tuple[Any, ...]) -> bool:
    if is_there := counts[key] > 0:
        counts[key] -= 1
    return is_there
