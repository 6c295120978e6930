"""The table of best known values: a strategy and a proved bound for each published run."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import pandas as pd

from ffp.errors import InputError
from ffp.published.records import published_instances
from ffp.published.values import GRAPH_AND_D, best_burned, load_published
from ffp.results.best_known_file import our_table_path
from ffp.results.check import Verification, fault_in
from ffp.results.csv_rows import Line, read_sheet
from ffp.results.solution import claim_on

_TEXTS = ("set", "instance", "edges", "fingerprint", "strategy")
COLUMNS = [
    "set", "instance", "edges", "firefighters", "fingerprint", "burned", "saved", "bound", "proved",
    "certified", "published_burned", "strategy",
]  # fmt: skip
_REQUIRED = [name for name in COLUMNS if name != "certified"]  # earlier tables lack that


def is_table(path: Path) -> bool:
    try:
        read_sheet(path, ["instance", "fingerprint", "bound", "proved", "published_burned"], {})
    except InputError:
        return False
    return True


def read_table(path: Path) -> pd.DataFrame:
    rows = [_row(line) for line in read_sheet(path, _REQUIRED, {})]
    return pd.DataFrame(rows, columns=COLUMNS)


def _row(line: Line) -> dict[str, object]:
    certified = "certified" in line.cells and line.flag("certified")
    row: dict[str, object] = {name: line.text(name) for name in _TEXTS}
    row |= {"proved": line.flag("proved"), "certified": certified}
    return row | {name: line.whole(name) for name in COLUMNS if name not in row}


@cache
def _our_table() -> pd.DataFrame:
    return pd.read_csv(our_table_path(), dtype={"fingerprint": str}, usecols=COLUMNS[:-1])


def load_best_known() -> pd.DataFrame:
    """Read the table of best known values that comes with ffp. It needs no `fetch`.

    Returns:
        A row for each published run, with `saved`, `bound`, `proved` and `certified`, but without
            its strategy.

    Examples:
        >>> len(ffp.load_best_known())
        6600
    """
    return _our_table().copy()


def check_table(path: Path, benchmark: Path, finished: bool = True) -> Iterator[Verification]:
    """Replay each strategy, and hold each bound against every value known for its run.

    A `finished` table must also meet each published optimum.
    """
    published, instance_on = load_published(benchmark), published_instances(benchmark)
    best, table = best_burned(published), read_table(path)
    optima = published.dropna(subset="bound").groupby(GRAPH_AND_D)["bound"].min().to_dict()
    most = table.groupby(GRAPH_AND_D)["saved"].max().to_dict()
    for line, row in zip(read_sheet(path, _REQUIRED, {}), table.itertuples(), strict=True):
        instance = instance_on(line)
        key = instance.fingerprint, instance.firefighters
        stated = {"saved": row.saved, "bound": row.bound}
        claim = claim_on(line).model_copy(update=stated | {"fingerprint": row.fingerprint})
        fault = fault_in(claim, instance)
        if fault is None and row.published_burned != best.get(key):
            fault = f"the best published value is {best.get(key)}, not {row.published_burned}"
        elif fault is None:
            optimum = optima.get(key) if finished else None
            known = max(most[key], instance.n - row.published_burned)
            fault = _fault_in_bound(row.saved, row.bound, row.proved, known, optimum)
        name = f"{row.set}/{row.instance}, D = {row.firefighters}"
        yield Verification(f"line {line.number}, {name}", True, fault)


def _fault_in_bound(
    saved: int, bound: int, proved: bool, known: int, optimum: int | None
) -> str | None:
    if bound < known:
        return f"its bound of {bound} is below the {known} that is known to be possible"
    if proved != (saved == bound):
        return f"proved is {proved}, but it saves {saved} against a bound of {bound}"
    if optimum not in (None, saved):
        return f"it saves {saved}, but the published optimum is {optimum}"
    return None
