"""Lists of edges, one a row: SNAP, KONECT, networkx's own, CSV and TSV."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ffp.errors import InputError, quoted
from ffp.graphs.edge_columns import WEIGHT, EdgeColumns, networkx_columns
from ffp.graphs.formats.matrix import labelled_matrix, matrix_in, may_be_matrix, numbered_matrix
from ffp.graphs.parsed import Parsed, check_whole
from ffp.graphs.read_options import OF_TABLES, ReadOptions
from ffp.graphs.tables.cells import INTEGER, NUMBER, WHITESPACE, Cells, matches
from ffp.graphs.tables.columns import (
    Layout,
    customary_layout,
    is_default,
    line_list_endpoints,
    named_endpoints,
    stated_layout,
    with_row_names,
)
from ffp.graphs.tables.comments import Table, leading_comments, table_in
from ffp.graphs.tables.dialect import DELIMITER_NAMES
from ffp.graphs.tables.directions import with_directions
from ffp.graphs.tables.evidence import Evidence
from ffp.graphs.tables.missing import SKIPPING, check_for_missing, without_labels
from ffp.graphs.tables.placeholders import without_placeholders
from ffp.problem.graph import Ints
from ffp.support.memory import check_room
from ffp.support.text import Source

_DECLARES_ARCS = re.compile(r"(?i)^\W*(asym|directed)\b|(?<!not )\bdirected (graph|network)")
_QUOTED_BY_R = re.compile(r'\s*"[^\n]*"[ \t]*\n\s*"')


def read_table(source: Source, options: ReadOptions) -> Parsed:
    return graph_in(table_in(source, options), options)


def graph_in(table: Table, options: ReadOptions) -> Parsed:
    cells, source = table.cells, table.cells.source
    if not len(cells):
        raise source.error(None, "there are no edges, only comments or empty rows")
    if options.format == "matrix":
        return replace(matrix_in(cells), heeded=OF_TABLES)
    guessing = options.format is None and options.columns is None
    if guessing and (matrix := labelled_matrix(cells) or numbered_matrix(cells)):
        return replace(matrix, heeded=OF_TABLES)
    comments = leading_comments(source)
    cells = with_row_names(cells, options, bool(_QUOTED_BY_R.match(source.text, 0, 2**16)))
    layout = stated_layout(cells, options, comments)
    if layout is None and guessing:
        _check_not_a_matrix(cells)
    guessed, layout = layout is None, layout or customary_layout(cells, options)
    body = cells[layout.first_row :]
    if not len(body):
        raise cells.error(len(cells) - 1, "there is a header, but no edge below it")
    if options.columns is None:
        _check_widths(body, layout, table, guessed)
    two_sided = any(re.match(r"%\s*bip\b", line) for line in comments)
    body = _without_repeated_header(body, layout, skips := bool(options.skip_missing))
    parsed = _edges(body, layout, two_sided, skips)
    parsed = replace(parsed, columns=_other_columns(table, body, layout, comments))
    # Only a text can tell a bare NA from a quoted one, and there the bare ones are empty by now.
    missing = ({""} if table.dialect else {"", "NA", "#N/A"}) if skips else set()
    check_for_missing(body, parsed, table.delimiter, missing, options.skip_missing is not None)
    _check_declared_sizes(source, comments, parsed, options)
    parsed = _settled(source, parsed, layout, body.padded_column, options, body.lines.item)
    parsed = without_labels(parsed, missing)
    if options.labels is None:
        _check_strays(body, layout, parsed)
    one, two = (column + 1 for column in layout.endpoints)
    how = f"columns {one} and {two}"
    if table.dialect:
        how += f", parted by {DELIMITER_NAMES.get(table.delimiter, table.delimiter)}"
    mutual: Any = any(re.search(r"(?i)^\W*(undirected|sym)\b", line) for line in comments[:5])
    return replace(
        parsed,
        directed=any(map(_DECLARES_ARCS.search, comments[:5])) or parsed.directed,
        mutual=mutual or parsed.mutual,
        extras=_extras(layout, int(body.widths.max())),
        how=how + (", below a header" if layout.names else ""),
    )


def from_records(
    source: Source,
    parsed: Parsed,
    layout: Layout,
    column: Callable[[int], Any],
    options: ReadOptions,
    line_of: Callable[[int], Any] | None = None,
) -> Parsed:
    """For a table that is no text. `parsed` has an edge for each row, with "" for no endpoint."""
    width = len(layout.names)
    columns = _named_columns(layout.names, layout.endpoints, width, column)
    columns = columns and replace(columns, line_of=line_of)
    parsed = replace(parsed, columns=columns, extras=_extras(layout, width))
    return _settled(source, parsed, layout, column, options, line_of)


def _settled(
    source: Source,
    parsed: Parsed,
    layout: Layout,
    column: Callable[[int], Any],
    options: ReadOptions,
    line_of: Callable[[int], Any] | None,
) -> Parsed:
    """With its directions, and without the endpoints that are no vertices."""
    infector = (line_list_endpoints(layout.names) or [None])[0]
    infectors = layout.endpoints.index(infector) if infector in layout.endpoints else None
    parsed = with_directions(source, parsed, layout, column, options)
    parsed = without_placeholders(source, parsed, options, infectors, line_of)
    return replace(parsed, heeded=OF_TABLES, names_ends=True)


def columns_of(
    source: Source, names: list[str], sample: list[list[Any]], options: ReadOptions
) -> tuple[int, int]:
    """The endpoint columns of a table that knows its header."""
    if len(names) < 2 or not sample:
        raise source.error(None, "a table of edges needs two columns and a row")
    rows = (
        [str(cell).encode(errors="replace").decode() for cell in row] for row in [names, *sample]
    )
    cells, options = Cells.of(source, enumerate(rows, 1)), replace(options, header=True)
    if options.columns is None and len(names) > 3 and may_be_matrix(cells[1:]):
        raise source.error(
            None,
            "this could be an adjacency matrix. Label its rows like its columns, or name the "
            "endpoints with --columns.",
        )
    layout = stated_layout(cells, options, [], most_titles=1) or customary_layout(cells, options)
    if max(layout.endpoints) >= len(names):
        raise source.error(None, f"--columns: there are only {len(names)} columns")
    return layout.endpoints


def _named_columns(
    header: list[str], endpoints: tuple[int, int], width: int, column: Callable[[int], Any]
) -> EdgeColumns | None:
    """Each goes by its heading and by its number. Without headings, the first is the weight."""
    others = [place for place in range(width) if place not in endpoints]
    places = {str(place + 1): place for place in others}
    if header and not is_default(header):
        headed = [place for place in others if "".join(header[place : place + 1])]
        places |= {header[place]: place for place in headed if header.count(header[place]) == 1}
    elif later := [place for place in others if place > max(endpoints)]:
        places[WEIGHT] = later[0]
    return EdgeColumns(list(places), lambda name: column(places[name])) if places else None


def _other_columns(
    table: Table, body: Cells, layout: Layout, comments: list[str]
) -> EdgeColumns | None:
    if table.dialect and table.dialect.by_networkx:
        return networkx_columns(body.source.text, body.lines)
    width = max(int(body.widths.max()), len(layout.names))
    words = (re.split(r"[\s,;]+", comment.strip("#%/ \t")) for comment in comments)
    headers = (row for row in words if len(row) == width and named_endpoints(row, []))
    header = layout.names or next(headers, [])

    def column(place: int) -> Any:
        if layout.names and place < len(layout.names) and width > len(layout.names):
            raise _wider_than_header(body, layout)
        return body.padded_column(place)

    columns = _named_columns(header, layout.endpoints, width, column)
    return columns and replace(columns, line_of=body.lines.item, delimiter=table.delimiter)


def _wider_than_header(body: Cells, layout: Layout) -> InputError:
    row = int(body.widths.argmax())
    cause = f"this row has {body.widths[row]} cells, and the header {len(layout.names)}"
    advice = "Put a number like 1,5 in quotes, or write 1.5. Or else give each column a heading."
    return body.error(row, f"{cause}. {advice}")


def _extras(layout: Layout, width: int) -> str:
    one, two = (column + 1 for column in layout.endpoints)
    others = width - 2 - (layout.names[:1] == [""])
    return f"weights or other columns besides {one} and {two} (see --columns)" * (others > 0)


def _check_declared_sizes(
    source: Source, comments: list[str], parsed: Parsed, options: ReadOptions
) -> None:
    """SNAP's `# Nodes: n Edges: m`, where m may count an edge once that is listed both ways."""
    found = re.search(r"(?i)\bnodes: ?(\d{1,15})\s+edges: ?(\d{1,15})\b", "\n".join(comments))
    if not found:
        return
    n, m, listed = int(found[1]), int(found[2]), len(parsed.edges)
    loops = int((parsed.edges[:, 0] == parsed.edges[:, 1]).sum())
    sizes = f"a comment declares {n:,} vertices and {m:,} edges"
    sizes += f", but {len(parsed.labels):,} and {listed:,} were read"
    if len(parsed.labels) > n and options.format is None and options.columns is None:
        advice = "Check --columns, or pass --format edgelist to read it as it is."
        raise source.error(source.line_at(max(0, source.text.find(found[0]))), f"{sizes}. {advice}")
    if listed < m and not (2 * listed == m and len(parsed.labels) == n):
        check_whole(source, sizes, options)
    elif len(parsed.labels) != n or listed not in (m, 2 * m, 2 * m - loops, m / 2):
        source.note(sizes)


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


def _check_widths(body: Cells, layout: Layout, table: Table, guessed: bool) -> None:
    """A row with more cells than the others may hold a name that the delimiter has split."""
    dialect, widths = table.dialect, body.widths
    if dialect is None:
        return
    spaced, name = dialect.delimiter == WHITESPACE, DELIMITER_NAMES.get(dialect.delimiter, "it")
    usual = max(2, len(layout.names) or int(np.bincount(widths).argmax()))
    if not spaced and not layout.names:
        usual = max(usual, dialect.padded_width)
    usual = dialect.true_width or usual
    uneven = np.flatnonzero(widths != usual if spaced else widths > usual)
    if layout.names and not spaced and widths.min() > usual:
        raise _wider_than_header(body, layout)
    if not len(uneven) or (len(set(widths.tolist())) == 1 and not dialect.true_width):
        is_bare = spaced and guessed and not layout.names and usual > 2
        if is_bare and not matches(body.column(2), NUMBER).any():
            advice = "If names hold spaces, put them in quotes. If not, pass --columns 1,2."
            raise body.error(0, f"this row has {usual} words, and an edge has two ends. {advice}")
        return
    first, evidence = int(uneven[0]), Evidence(body[:5000].rows.to_pylist(), layout.names)
    if guessed and not dialect.true_width and evidence.is_adjacency and len(body) > 2:
        advice = "If each row is a vertex and its neighbours, pass --format adjlist."
    elif widths[first] == 1:
        return  # it is refused for its missing endpoint
    else:
        one, two = (column + 1 for column in layout.endpoints)
        advice = f"If a name holds {name}, put it in quotes."
        if not dialect.true_width:
            advice += f" If the extra cells do not matter, pass --columns {one},{two}."
    raise body.error(
        first, f"this row has {widths[first]} cells, and others have {usual}. {advice}"
    )


def _ends(body: Cells, layout: Layout, may_be_missing: bool) -> list[Any]:
    if may_be_missing:
        return [body.padded_column(column) for column in layout.endpoints]
    if len(short := np.flatnonzero(body.widths <= max(layout.endpoints))):
        raise _lacking(body, int(short[0]), bool(layout.names))
    return [body.column(column) for column in layout.endpoints]


def _lacking(body: Cells, row: int, is_table: bool) -> InputError:
    """Without a header, a row of one cell is more likely cut short than a case without a source."""
    error = body.unexpected(row, "an edge's two endpoints")
    return InputError(f"{error}. One is missing. {SKIPPING}") if is_table else error


def _without_repeated_header(body: Cells, layout: Layout, may_be_missing: bool) -> Cells:
    """Files that were joined have it more than once."""
    if layout.names and not any(map(str.isdigit, layout.names)):
        ends = _ends(body, layout, may_be_missing)
        names = [layout.names[c] if c < len(layout.names) else "" for c in layout.endpoints]
        data = pc.or_(pc.not_equal(ends[0], names[0]), pc.not_equal(ends[1], names[1]))
        body = body[data.to_numpy(zero_copy_only=False)]
    if not len(body):
        raise body.source.error(None, "there is a header, but no edge below it")
    return body


def _edges(body: Cells, layout: Layout, two_sided: bool, may_be_missing: bool) -> Parsed:
    ends = _ends(body, layout, may_be_missing)
    labels, codes = encode(pa.concat_arrays(_by_side(body, ends) if two_sided else ends))
    edges = codes.reshape(2, -1).T
    if len(bad := np.flatnonzero(matches(labels, r"\n" if may_be_missing else r"^$|\n"))):
        row = int(np.isin(edges, bad).any(axis=1).argmax())
        raise _lacking(body, row, "" in body.row(row))
    check_room(body.source.path, 200 * len(labels))
    return Parsed(labels.to_pylist(), edges)


def _check_strays(body: Cells, layout: Layout, parsed: Parsed) -> None:
    """Among whole numbers, a word that stands in one row only is as likely a footer or a slip."""
    texts = pa.array(parsed.labels, pa.large_string())
    odd = np.flatnonzero(~matches(texts, r"^-?\d+(\.0*)?$"))
    for place in odd.tolist() if len(odd) <= 4 and 2 * len(odd) < len(texts) else ():
        ends = (pc.equal(body.padded_column(each), texts[place]) for each in layout.endpoints)
        if len(rows := np.flatnonzero(pc.or_(*ends))) == 1:
            cause = f"{quoted(parsed.labels[place])} is no whole number, as the other labels are"
            advice = "Take the row out if it is no edge. If it is one, pass --labels exact."
            raise body.error(int(rows[0]), f"{cause}. {advice}")


def _by_side(body: Cells, ends: list[Any]) -> list[Any]:
    body.source.note("each side numbers its vertices from 1, so they are named L1, R1, ...")
    return [pc.utf8_replace_slice(end, 0, 0, side) for end, side in zip(ends, "LR", strict=True)]


def encode(cells: Any) -> tuple[Any, Ints]:
    """The distinct labels, and each cell's position among them. Plain numbers hash fastest."""
    lengths = pc.binary_length(cells).to_numpy()
    padded = pc.starts_with(cells, "0").to_numpy(zero_copy_only=False) & (lengths > 1)
    if pc.all(pc.ascii_is_decimal(cells)).as_py() and lengths.max() < 10 and not padded.any():
        cells = cells.cast(pa.int32())
    coded = pc.dictionary_encode(cells)
    return coded.dictionary.cast(pa.large_string()), coded.indices.to_numpy()
