"""Lists of edges, one a row: SNAP, KONECT, networkx's own, CSV and TSV."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ffp.graphs.formats.matrix import labelled_matrix, may_be_matrix
from ffp.graphs.options import Parsed, ReadOptions
from ffp.graphs.tables.cells import INTEGER, WHITESPACE, Cells, matches
from ffp.graphs.tables.columns import Layout, customary_layout, stated_layout
from ffp.graphs.tables.dialect import DELIMITER_NAMES, leading_comments, table_cells
from ffp.problem.graph import Ints
from ffp.support.text import Source


def read_table(source: Source, options: ReadOptions) -> Parsed:
    cells, delimiter = table_cells(source)
    if not len(cells):
        raise source.error(None, "there are no edges, only comments or empty rows")
    comments = leading_comments(source)
    layout = stated_layout(cells, options, comments)
    if layout is None and options.format is None:
        if matrix := labelled_matrix(cells):
            return matrix
        _check_not_a_matrix(cells)
    layout = layout or customary_layout(cells, options)
    body = cells[layout.first_row :]
    if not len(body):
        raise cells.error(len(cells) - 1, "there is a header, but no edge below it")
    if options.columns is None:
        _check_widths(body, layout, delimiter)
    parsed = _edges(body, layout, any(re.match(r"%\s*bip\b", line) for line in comments))
    one, two = (column + 1 for column in layout.endpoints)
    how = f"columns {one} and {two}, parted by {DELIMITER_NAMES.get(delimiter, delimiter)}"
    extras = f"weights or other columns besides {one} and {two} (see --columns)"
    return replace(
        parsed,
        directed=any(re.search(r"(?i)\b(directed|asym)\b", line) for line in comments[:5]),
        mutual=any(re.search(r"(?i)^\W*(undirected|sym)\b", line) for line in comments[:5]),
        extras=extras if (body.widths > 2).any() else "",
        how=how + (", below a header" if layout.names else ""),
    )


def _check_not_a_matrix(cells: Cells) -> None:
    names = {name.casefold() for name in cells.row(0)}
    if 3 < len(cells) <= len(names) + 2 and cells.widths[1:].min() > 3:
        for column in zip(*cells[1:].rows.to_pylist(), strict=False):
            labels = {cell.casefold() for cell in column if not cell.isdigit()} & names
            if len(labels) >= max(3, len(column) - 1):
                raise cells.error(
                    0,
                    "this looks like an adjacency matrix, but its first row and first column do "
                    "not list the same labels in the same order. If it is a list of edges, name "
                    "the endpoints with --columns.",
                )
    for first in range(min(3, len(cells))):
        titled = first == 0 or not matches(cells[:first].flat()[0], INTEGER).all()
        if titled and may_be_matrix(cells[first:]):
            raise cells.error(
                first,
                "this could be an adjacency matrix or a list of edges. Pass --format matrix for "
                "the one, or --columns 1,2 for the other.",
            )


def _check_widths(body: Cells, layout: Layout, delimiter: str) -> None:
    """A row with more cells than the others may hold a name that the delimiter has split."""
    if delimiter != WHITESPACE and body.widths.max() <= max(len(layout.names), 2):
        return
    usual = max(2, len(layout.names) or int(np.bincount(body.widths).argmax()))
    uneven = np.flatnonzero(
        body.widths != usual if delimiter == WHITESPACE else body.widths > usual
    )
    uneven = uneven[body.widths[uneven] > 1]
    if len(uneven) and len(set(body.widths.tolist())) > 1:
        raise body.error(
            int(uneven[0]),
            f"this row has {body.widths[uneven[0]]} cells, and others have {usual}. If a name "
            f"holds {DELIMITER_NAMES.get(delimiter, delimiter)}, put it in quotes. If the extra "
            "cells do not matter, name the endpoints, as in --columns 1,2.",
        )


def _edges(body: Cells, layout: Layout, two_sided: bool) -> Parsed:
    expected = "an edge's two endpoints"
    ends = [body.column(column, expected) for column in layout.endpoints]
    if layout.names:  # files joined end to end repeat their header
        names = [layout.names[c] if c < len(layout.names) else "" for c in layout.endpoints]
        data = pc.or_(pc.not_equal(ends[0], names[0]), pc.not_equal(ends[1], names[1]))
        body = body[data.to_numpy(zero_copy_only=False)]
        ends = [column.filter(data) for column in ends]
    labels, codes = _encode(pa.concat_arrays(_by_side(body, ends) if two_sided else ends))
    edges = codes.reshape(2, -1).T
    if len(bad := np.flatnonzero(matches(labels, r"^$|\n"))):
        raise body.unexpected(int(np.isin(edges, bad).any(axis=1).argmax()), expected)
    odd = np.flatnonzero(~matches(labels, r"^-?\d+$"))
    if 0 < len(odd) <= 4 and len(odd) * 2 < len(labels):
        row = int(np.isin(edges, odd).any(axis=1).argmax())
        body.source.note(
            f"line {body.lines[row]} was read as an edge between {body.row(row)[:2]}, "
            "though nearly all other labels are whole numbers"
        )
    return Parsed(labels.to_pylist(), edges)


def _by_side(body: Cells, ends: list[Any]) -> list[Any]:
    body.source.note("each side numbers its vertices from 1, so they are named L1, R1, ...")
    return [pc.utf8_replace_slice(end, 0, 0, side) for end, side in zip(ends, "LR", strict=True)]


def _encode(cells: Any) -> tuple[Any, Ints]:
    """The distinct labels, and each cell's position among them. Plain numbers hash fastest."""
    lengths = pc.binary_length(cells).to_numpy()
    padded = pc.starts_with(cells, "0").to_numpy(zero_copy_only=False) & (lengths > 1)
    if pc.all(pc.ascii_is_decimal(cells)).as_py() and lengths.max() < 10 and not padded.any():
        cells = cells.cast(pa.int32())
    coded = pc.dictionary_encode(cells)
    return coded.dictionary.cast(pa.large_string()), coded.indices.to_numpy()
