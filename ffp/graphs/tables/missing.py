"""Endpoints that stand for no vertex, as in a line list whose infector is unknown."""

import math
import re
from collections.abc import Hashable, Set
from dataclasses import replace

import numpy as np

from ffp.graphs.parsed import Parsed
from ffp.graphs.tables.cells import Cells

SKIPPING = "If it is unknown, --skip-missing keeps the other as a vertex."
EITHER_WAY = "If so, pass --skip-missing. If it is one, pass --no-skip-missing."
NO_RESULT = "#NO RESULT!"  # stands for a formula that a workbook holds without its result
FAILED = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", NO_RESULT)


def bare_na(delimiter: str) -> re.Pattern[str]:
    """Also matches each quoted cell, so as to pass over it. Group 1 is set for a bare NA."""
    marks = re.escape(delimiter + "\t" * (delimiter == " ")) + "\n"
    return re.compile(rf'"[^"]*"|(?<![^{marks}]) ?(#N/A|NA)(?= ?[{marks}]| ?$)')


def with_na_emptied(text: str, delimiter: str) -> str:
    return bare_na(delimiter).sub(lambda found: '""' if found[1] else found[0], text)


def without_labels(parsed: Parsed, missing: Set[Hashable]) -> Parsed:
    if not missing or missing.isdisjoint(parsed.labels):
        return parsed
    is_kept = np.array([label not in missing for label in parsed.labels])
    is_whole = is_kept[parsed.edges].all(axis=1)
    return replace(
        parsed,
        labels=[label for label in parsed.labels if label not in missing],
        edges=(np.cumsum(is_kept) - 1)[parsed.edges[is_whole]],
        mutual=np.broadcast_to(parsed.mutual, len(parsed.edges))[is_whole],
        columns=parsed.columns and parsed.columns.only(is_whole),
    )


def check_for_missing(
    body: Cells, parsed: Parsed, delimiter: str, skipped: set[str], is_settled: bool
) -> None:
    """`parsed` has an edge for each row. A spreadsheet's error is refused, and a doubtful NA."""
    if skipped:
        check_last_row(body)
    for label in sorted(set(FAILED).intersection(parsed.labels) - skipped):
        row = int((parsed.edges == parsed.labels.index(label)).any(axis=1).argmax())
        if label == NO_RESULT:
            cause = (
                "an endpoint is a formula without a stored result. Open the workbook and save it."
            )
            raise body.error(row, cause)
        advice = SKIPPING if label == "#N/A" else "Mend its formula."
        raise body.error(row, f"an endpoint is the spreadsheet's error {label}. {advice}")
    if is_settled or "NA" not in parsed.labels:
        return
    is_na, text = parsed.edges == parsed.labels.index("NA"), body.source.text
    if text.count('"') >= 2 * len(body):  # R quotes its labels, but not NA
        is_doubtful = any(found[1] for found in bare_na(delimiter[0]).finditer(text))
    else:
        is_doubtful = not is_na.any(axis=0).all()
    if is_doubtful:
        row = int(is_na.any(axis=1).argmax())
        raise body.error(row, f"NA may stand for no vertex. {EITHER_WAY}")


def check_last_row(body: Cells) -> None:
    """Where a label needs no edge to be a vertex, a table's footer would become one."""
    last = body.row(len(body) - 1)
    if not any(character.isalnum() for cell in last for character in cell):
        raise body.unexpected(len(body) - 1, "a label")
    if not any(re.fullmatch(r"(?i)(grand )?(total|sum)s?:?", cell) for cell in last):
        return
    for column, cell in enumerate(last):
        cells = ("".join(row[column : column + 1]) for row in body[:-1].rows.to_pylist())
        try:
            is_sum = math.isclose(float(cell), sum(float(each or 0) for each in cells))
        except ValueError:
            continue
        if is_sum:
            raise body.error(len(body) - 1, "this row is the sum of the others. Take it out.")
