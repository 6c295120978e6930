"""Runs that beat the best published value, with the strategies that let anyone check them."""

import json
import warnings
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

import pandas as pd

from ffp.errors import InputWarning
from ffp.graphs.read import read_instance
from ffp.problem.instance import Instance
from ffp.problem.strategy import LabelledStrategy
from ffp.published.catalogue import read_index
from ffp.published.values import GRAPH_AND_D, best_burned, best_published, load_published
from ffp.results.check import Verification, fault_in
from ffp.results.csv_rows import Line, read_sheet
from ffp.results.solution import claim_on

COLUMNS = [
    "set", "instance", "edges", "firefighters", "burned", "published_burned", "proved", "strategy",
]  # fmt: skip


def records(runs: pd.DataFrame, benchmark: Path) -> pd.DataFrame:
    """Our best strategy for each published run that it beats.

    Rows are named after the benchmark's own files, so a graph that is in two sets has two rows.
    """
    published = load_published(benchmark)
    solved = runs.dropna(subset="burned")
    ours = solved.sort_values(["burned", "run_id"]).drop_duplicates(GRAPH_AND_D)
    bounds = solved.groupby(GRAPH_AND_D, as_index=False)["bound"].min()
    ours = ours[[*GRAPH_AND_D, "saved", "burned", "strategy"]].merge(bounds)
    names = published.drop_duplicates(["set", "instance", *GRAPH_AND_D])
    table = names[["set", "instance", "edges", *GRAPH_AND_D]].merge(ours)
    table = table.merge(best_published(published))
    table["proved"] = (table["bound"] == table["saved"]).fillna(False).astype(bool)
    better = records_in(table)
    return better.assign(strategy=list(map(as_json, better["strategy"])))


def records_in(table: pd.DataFrame) -> pd.DataFrame:
    """Of a table with a row for each run, such as that of the best known values."""
    better = table.query("burned < published_burned")
    return better.sort_values(["set", "instance", "edges", "firefighters"])[COLUMNS]


def as_json(strategy: LabelledStrategy) -> str:
    return json.dumps([list(defended) for defended in strategy], separators=(",", ":"))


def published_instances(benchmark: Path) -> Callable[[Line], Instance]:
    """Gives the instance that a line names by its set, instance, edges and firefighters."""
    index = read_index(benchmark)

    @cache
    def instance_at(name: str, edges: str) -> Instance:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return read_instance(benchmark / name, edges=edges)

    def instance_on(line: Line) -> Instance:
        name, edges = f"{line.text('set')}/{line.text('instance')}", line.text("edges").lower()
        if edges not in index.get(name, {}):
            raise line.error(f"the benchmark has no {name!r} with {edges!r} edges")
        return instance_at(name, edges).with_firefighters(line.whole("firefighters", 1))

    return instance_on


def check_records(path: Path, benchmark: Path) -> Iterator[Verification]:
    """Replay each strategy on the fetched graph, and look up the published value again."""
    published, instance_on = best_burned(load_published(benchmark)), published_instances(benchmark)
    for line in read_sheet(path, COLUMNS, {}):
        name, instance = f"{line.text('set')}/{line.text('instance')}", instance_on(line)
        best = published.get((instance.fingerprint, instance.firefighters))
        fault = fault_in(claim_on(line), instance)
        if fault is None and line.whole("published_burned") != best:
            fault = f"the best published value is {best}, not {line.whole('published_burned')}"
        elif fault is None and line.whole("burned") >= line.whole("published_burned"):
            fault = "it does not beat the published value"
        yield Verification(f"line {line.number}, {name}, D = {instance.firefighters}", True, fault)
