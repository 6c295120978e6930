"""CSV files in the published layouts, as rows like our own.

The columns are set, n, result, instance, D and runtime. `result` counts the burned vertices in some
files and the saved ones in others, where 0 means no solution.
"""

import hashlib
from pathlib import Path

import pandas as pd

from ffp.errors import InputError, unknown
from ffp.graphs.read_options import ReadOptions
from ffp.published.catalogue import RESULT_FILES, Counts, Index, ResultFile
from ffp.results.csv_rows import Line, read_sheet

_ALIASES = {"firefighters": "d", "seconds": "runtime"}
_SET_NAMES = {"GEN-ER": "GEN", "GEN-BA": "GEN"}


def read_result_csv(
    path: Path, index: Index | None = None, counts: str | None = None, edges: str | None = None
) -> pd.DataFrame:
    """`counts` and `edges` say what the file cannot, and are not needed for a published one."""
    if counts not in (None, "saved", "burned"):
        raise InputError(unknown("value of --counts", counts, ["saved", "burned"]))
    ReadOptions(edges=edges or "all")
    lines = list(read_sheet(path, ["set", "n", "instance", "d"], _ALIASES))
    if not lines:
        raise InputError.at(path, None, "there is a header, but no row below it")
    columns = {name for line in lines for name in line.cells}
    column = next((name for name in ("saved", "burned") if name in columns), "result")
    frame = pd.DataFrame(
        {
            "set": [_SET_NAMES.get(name := line.text("set"), name) for line in lines],
            "instance": [line.text("instance") for line in lines],
            "n": [line.whole("n", 1) for line in lines],
            "firefighters": [line.whole("d", 1) for line in lines],
            "value": pd.array([_value(line, column) for line in lines], dtype="Int64"),
            "seconds": [line.seconds("runtime") for line in lines],
        }
    )
    known = {file.digest: file for file in RESULT_FILES}.get(_values_digest(frame))
    meaning = column if column != "result" else _meaning(path, frame, known, counts)
    saved = frame.pop("value") if meaning == "saved" else frame["n"] - frame.pop("value")
    if (impossible := (saved == frame["n"]).fillna(False)).any():
        raise lines[int(impossible.argmax())].error(f"this cannot count the {meaning}: none burn")
    frame["saved"] = saved.mask(saved == 0) if column == "result" and meaning == "saved" else saved
    frame["burned"] = frame["n"] - frame["saved"]
    frame["bound"] = frame["saved"] if known and known.proved else pd.NA
    frame["status"] = "optimal" if known and known.proved else "feasible"
    frame.loc[frame["saved"].isna(), "status"] = "no_solution"
    stem = path.name.removesuffix(".gz").rsplit(".", 1)[0]
    frame["variant"] = [
        known.method if known else line.text("variant") if line.cells.get("variant") else stem
        for line in lines
    ]
    frame["method"] = frame["variant"]
    frame["authors"] = known.authors if known else None
    frame["seed"] = frame.groupby(["variant", "set", "instance", "firefighters"]).cumcount()
    frame["edges"] = known.edges if known else edges
    frame["fingerprint"] = [
        line.cells.get("fingerprint")
        or _fingerprint(line, name, known.edges if known else edges, index)
        for line, name in zip(lines, frame["set"] + "/" + frame["instance"], strict=True)
    ]
    frame["folder"] = stem
    return frame.astype({"bound": "Int64", "n": "Int64", "firefighters": "Int64", "seed": "Int64"})


def _values_digest(frame: pd.DataFrame) -> str:
    rows = frame[["set", "instance", "firefighters", "value"]].itertuples(index=False)
    text = "\n".join(sorted(",".join(map(str, row)) for row in rows))
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def _value(line: Line, column: str) -> int | None:
    if column != "result" and not line.cells.get(column):
        return None
    if line.whole(column) > line.whole("n"):
        raise line.error(f"{column} is {line.whole(column)}, which is more than n")
    return line.whole(column)


def _meaning(path: Path, frame: pd.DataFrame, known: ResultFile | None, counts: str | None) -> str:
    if known is not None:
        return known.counts
    if counts is not None:
        return counts
    # The fire itself always burns, so 0 cannot be a count of the burned, nor n of the saved.
    evidence: dict[Counts, bool] = {
        "saved": (frame["value"] == 0).any(),
        "burned": (frame["value"] == frame["n"]).any(),
    }
    if sum(evidence.values()) == 1:
        return max(evidence, key=evidence.__getitem__)
    cause = "there is no telling what `result` counts. Pass --counts saved or --counts burned."
    raise InputError.at(path, None, cause)


def _fingerprint(line: Line, name: str, edges: str | None, index: Index | None) -> str | None:
    readings = (index or {}).get(name, {})
    if edges is None and len(set(readings.values())) > 1:
        raise line.error(
            f"{name} lists more edges than it declares, so it can be read as two graphs. "
            "Say which these results are for, with --edges all or --edges declared."
        )
    return readings.get(edges or "all")
