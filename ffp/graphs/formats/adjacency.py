"""Adjacency lists: a vertex and then its neighbours, in one row or in networkx's several."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ffp.errors import InputError, quoted
from ffp.graphs.builder import GraphBuilder
from ffp.graphs.edge_columns import networkx_columns
from ffp.graphs.formats.edge_table import encode
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import WHITESPACE, Cells, matches, split_table
from ffp.graphs.tables.comments import MARKED_LINES
from ffp.graphs.tables.dialect import NETWORKX_DATA, with_tuples_quoted
from ffp.graphs.tables.missing import FAILED
from ffp.support.text import Source

BY_NETWORKX = re.compile(r"\A\s*#.*\n\s*# GMT \w{3} \w{3} .*\n\s*#.*")


def read_adjacency(source: Source, options: ReadOptions) -> Parsed:
    source.check_lines(2**26)
    text, header = source.text, BY_NETWORKX.match(source.text, 0, 2**16)
    if header:  # networkx writes no other comments
        text = "\n" * header[0].count("\n") + text[header.end() :]
    elif options.comments is not False:
        text = re.sub(r"[ \t][#%] .*", "", MARKED_LINES.sub("", text))
    if NETWORKX_DATA.search(text):
        return _multiline(source, text)
    text = with_tuples_quoted(text)
    if not header:
        text = re.sub(r"(?m)^([ \t]*[^\s:]+?) ?(?::|->)(?=\s|$)", r"\1 ", text)
    readings = []
    if options.mark is not None and len(cells_given := split_table(source, text, options.mark)):
        return adjacency_in(cells_given, options)
    for mark in (mark for mark in "\t;,|" if mark in text):
        with suppress(InputError):
            readings.append(split_table(source, text, mark))
    if not any(map(_is_closed, readings)):
        readings.append(split_table(source, text, WHITESPACE))
    if not len(readings[-1]):
        raise source.error(None, "there are no vertices, only comments or empty rows")
    cells = next((each for each in readings if _is_closed(each)), None)
    if cells is None and header:
        cause = "some neighbours have no row of their own. Either the file is cut short, or its "
        raise source.error(None, f"{cause}labels hold the delimiter: save it as GraphML.")
    if cells is None:
        cells = _by_majority(source, text, readings)
    return adjacency_in(cells, options)


def adjacency_in(cells: Cells, options: ReadOptions) -> Parsed:
    values, owners = cells.flat()
    if (failed := matches(values, "|".join(f"^{re.escape(each)}$" for each in FAILED))).any():
        raise cells.unexpected(int(owners[failed.argmax()]), "labels, and no formula that failed")
    filled = pc.binary_length(values).to_numpy() > 0
    starts = np.cumsum(cells.widths) - cells.widths
    if len(headless := np.flatnonzero(~filled[starts])):
        raise cells.unexpected(int(headless[0]), "a vertex, and then its neighbours")
    labels, codes = encode(values.filter(filled))
    heads = (np.cumsum(filled) - 1)[starts][owners[filled]]
    edges = np.column_stack([codes[heads], codes])[heads != np.arange(len(codes))]
    if not options.directed:  # an edge may be listed from both ends, which is no repeat
        edges = np.unique(np.sort(edges, axis=1), axis=0)
    return Parsed(
        labels.to_pylist(), edges, how="an adjacency list", heeded=["delimiter"], names_ends=True
    )


def _is_closed(cells: Cells) -> bool:
    """Whether every vertex has one row."""
    if not len(cells):
        return False
    heads = cells.column(0)
    if len(pc.unique(heads)) < len(heads):
        return False
    if cells.widths.max() == 1:  # whole lines, unless no vertex has a neighbour
        return not matches(heads, r"[\s,;|]").any()
    return bool(pc.all(pc.is_in(cells.flat()[0], heads)).as_py())


def _by_majority(source: Source, text: str, readings: list[Cells]) -> Cells:
    spaced = readings[-1]
    if re.search(r"\S, ", text) and not re.search(r'"[^"\n]*, ', text):  # "a: b, c"
        return split_table(source, text.replace(",", " "), WHITESPACE)
    return max(
        (each for each in readings if len(each)),
        key=lambda each: ((each.widths > 1).sum(), each is not spaced),
    )


def _multiline(source: Source, text: str) -> Parsed:
    """A vertex and its degree, then a line for each neighbour."""
    builder, vertex, left = GraphBuilder(), "", 0
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        if left and (data := NETWORKX_DATA.search(line)):
            builder.join(vertex, line[: data.start()].strip(), False, "'weight'" in data[0])
            lines.append(number)
            left -= 1
        elif not left and (head := re.fullmatch(r"(.+)[ ,;|\t](\d{1,9})", line.strip())):
            vertex, left = head[1], int(head[2])
            builder.add(vertex)
        else:
            expected = "a neighbour and its data" if left else "a vertex and its degree"
            raise source.error(number, f"expected {expected}, found {quoted(line)}")
    if left:
        raise source.error(None, f"the file ends before the last neighbours of {quoted(vertex)}")
    return replace(builder.parsed(marks_directions=False), columns=networkx_columns(text, lines))
