"""Results as flat tables for CSV."""

import json
from pathlib import Path

import pandas as pd

from ffp.errors import InputError, unknown
from ffp.published.best_known import is_table, read_table
from ffp.published.records import records, records_in
from ffp.report.cases import lined_up, methods_in
from ffp.report.sources import benchmark_for
from ffp.results.load import load_results
from ffp.results.selection import Selection

LAYOUTS = ("tidy", "paper", "records")


def exported(
    folders: list[Path], layout: str, selection: Selection, instances: Path | None = None
) -> pd.DataFrame:
    if layout not in LAYOUTS:
        raise InputError(unknown("layout", layout, LAYOUTS))
    # For records any file is taken as a table, so that reading a broken one says what is wrong.
    tables = [
        each for each in folders if each.is_file() and (layout == "records" or is_table(each))
    ]
    if tables:
        if layout != "records" or len(folders) > 1 or selection:
            raise InputError(
                f"{tables[0]}: a table of best known values is exported alone, "
                "with --layout records and no choice of rows"
            )
        return records_in(read_table(tables[0]))
    runs = load_results(folders)
    runs["label"] = lined_up(runs)["label"]
    runs = selection.of(runs)
    runs = runs.sort_values(["set", "n", "instance", "firefighters", "label", "seed"])
    if layout == "tidy":
        return tidy(runs.drop(columns="label"))
    if layout == "paper":
        return paper_layout(runs)
    benchmark = benchmark_for(folders, instances)
    if benchmark is None:
        raise InputError("records are measured against the published values. Run `ffp fetch`.")
    return records(runs, benchmark)


def tidy(runs: pd.DataFrame) -> pd.DataFrame:
    """Every column, with the nested ones as JSON."""

    def as_json(value: object) -> str:
        return json.dumps(value, default=list, ensure_ascii=False, separators=(",", ":"))

    nested = ("fires", "strategy", "trace", "in_force", "estimate")
    return runs.assign(**{name: runs[name].map(as_json, na_action="ignore") for name in nested})


def paper_layout(runs: pd.DataFrame) -> pd.DataFrame:
    """One method's runs as the paper stores them: `result` is saved, and 0 is no solution."""
    if len(methods := methods_in(runs)) > 1:
        raise InputError(
            f"the paper's layout holds one method. Pick it with --method: {', '.join(methods)}."
        )
    table = runs.assign(result=runs["saved"].fillna(0), runtime=runs["seconds"].round(4))
    table = table.rename(columns={"firefighters": "D"})
    return table[["set", "n", "result", "instance", "D", "runtime"]]
