"""From a file to a graph or an instance."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from ffp.errors import InputError, unknown
from ffp.graphs.archives import innermost, is_workbook
from ffp.graphs.coordinates import Places, places_in
from ffp.graphs.detect import FORMATS, detect_format
from ffp.graphs.formats.adjacency import adjacency_in
from ffp.graphs.formats.edge_table import graph_in
from ffp.graphs.formats.geotiff import grid_in_tiff, is_tiff
from ffp.graphs.formats.parquet import is_parquet, read_parquet
from ffp.graphs.formats.raster import landscape
from ffp.graphs.graph_file import GraphFile, simplified
from ffp.graphs.options import MAX_LINES, Parsed, ReadOptions, listed_codes
from ffp.graphs.parts import pick
from ffp.graphs.rule_files import with_rule_options
from ffp.graphs.tables.nodes import NodeTable, joined, with_nodes
from ffp.graphs.tables.workbook import sheet_in
from ffp.problem.instance import Instance, checked_firefighters
from ffp.problem.rule_options import Budget, ObjectiveName, VertexValues, Vertices, rule_options_in
from ffp.support.memory import check_room
from ffp.support.packing import read_blob
from ffp.support.text import Source, as_text

_BYTES_FOR_A_LINE = 60


def read_graph(path: str | PathLike[str], options: ReadOptions | None = None) -> GraphFile:
    path, options = Path(path), options or ReadOptions()
    if options.format is not None and options.format.lower() not in FORMATS:
        raise InputError(unknown("format", options.format, FORMATS))
    try:
        source, format, parsed = _parse(path, options)
        file = simplified(source, format, parsed, options)
        if options.nodes is not None:
            file = with_nodes(file, options.nodes, options.node_id)
        elif format == "tntp" and (beside := _node_file_of(path)):
            file = with_nodes(file, beside, None, adding=False)
    except MemoryError:
        raise InputError.at(path, None, "it is too large for the memory that is free") from None
    name = path.name if options.part is None else f"{path.name}:{options.part}"
    return replace(file, path=path, name=name, set_name=path.absolute().parent.resolve().name)


def side_files_of(path: Path) -> list[Path]:
    """Those that may be read along with a graph's file."""
    return list(filter(None, [_node_file_of(path)]))


def _node_file_of(path: Path) -> Path | None:
    """X_node.tntp has the coordinates of X_net.tntp."""
    if "_net" not in path.name:
        return None
    beside = path.with_name("_node".join(path.name.rsplit("_net", 1)))
    return beside if os.path.isfile(beside) else None  # noqa: PTH113


def _parse(path: Path, options: ReadOptions) -> tuple[Source, str, Parsed]:
    blob, part = innermost(read_blob(path), options.part)
    source, options = Source(blob.path, ""), replace(options, part=part)
    if is_workbook(blob):
        sheet = sheet_in(blob, part)
        if str(options.format).lower() == "adjlist":
            return source, "xlsx", adjacency_in(sheet.cells, options)
        return source, "xlsx", graph_in(sheet, options)
    if is_tiff(blob):
        return source, "geotiff", landscape(source, grid_in_tiff(blob, part), options)
    if is_parquet(blob):
        pick(source, [""], part)
        return source, "parquet", read_parquet(blob, options)
    text = as_text(blob, options.encoding)
    del blob
    if (lines := text.text.count("\n")) > MAX_LINES:
        raise source.error(None, f"it has more than the limit of {MAX_LINES:,} lines")
    check_room(source.path, _BYTES_FOR_A_LINE * lines)
    name = (options.format or detect_format(text, options)).lower()
    if not FORMATS[name].has_parts:
        pick(source, [""], part)
    check_room(source.path, FORMATS[name].swelling * len(text.text))
    return source, name, FORMATS[name].read(text, options)


def read_instance(
    path: str | PathLike[str],
    firefighters: int | None = None,
    *,
    fires: Hashable | Iterable[Hashable] | None = None,
    fire_seed: int = 0,
    format: str | None = None,
    edges: str = "all",
    columns: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    directed: bool = False,
    comments: bool | None = None,
    part: str | int | None = None,
    delimiter: str | None = None,
    skip_missing: bool = False,
    nodes: NodeTable | None = None,
    node_id: str | None = None,
    neighbours: int | None = None,
    unburnable: str | int | Iterable[int] | None = None,
    fire_at: Places | None = None,
    budget: Budget | None = None,
    cycle: bool | None = None,
    values: VertexValues | None = None,
    undefendable: Vertices | None = None,
    protect: Vertices | None = None,
    save: int | str | None = None,
    objective: ObjectiveName | None = None,
) -> Instance:
    """Read a graph file, and say where it burns and under which rules.

    Args:
        path: A file in any of the formats that ffp knows, packed or not.
        firefighters: D, the vertices defended in each round; 1 by default.
        fires: Labels, `"degree"`, `"random:3"`, `"@FILE"` or `"ATTRIBUTE=VALUE"`. Only a benchmark
            file marks its own.
        fire_seed: For random fires.
        format: The file's format, if it is not to be detected.
        edges: For a benchmark file, `"all"` that it lists or only the first that are `"declared"`.
        columns: A table's two endpoint columns, by name or number, as in `"from,to"`.
        header: Whether a table's first row names its columns.
        encoding: The file's code page, if it is not Unicode.
        directed: Whether the fire follows an edge from its first endpoint only.
        comments: Whether lines of a table that begin with `#` or `%` are comments.
        part: One graph, sheet, band or member of a file with several, by name or number from 1.
        delimiter: What parts a table's cells.
        skip_missing: Whether an endpoint that is empty or `NA` is no vertex.
        nodes: A table with a row for each vertex, whose columns become node attributes.
        node_id: That table's column of labels, if it is not plain.
        neighbours: Of a raster's cell: 4, or by default 8.
        unburnable: A raster's codes that are no vertices, as in `"0,100-105"`.
        fire_at: A place `(x, y)`, or several. The vertex nearest each is a fire.
        budget: As for `solve`.
        cycle: As for `solve`.
        values: As for `solve`.
        undefendable: As for `solve`.
        protect: As for `solve`.
        save: As for `solve`.
        objective: As for `solve`.

    Returns:
        The instance, with the file's labels and node attributes.

    Raises:
        InputError: If the file is damaged or could be read in two ways. The message names the line.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("contacts.csv").write_text("source,target\\nAnn,Bo\\nBo,Cy\\n")
        >>> contacts = ffp.read_instance("contacts.csv", fires="Ann")
        >>> contacts.n, contacts.m
        (3, 2)
    """
    checked_firefighters(1 if firefighters is None else firefighters)
    rule_options = rule_options_in(locals())
    if fires is None:
        fires = ()
    choices = list(fires) if isinstance(fires, Iterable) and not isinstance(fires, str) else [fires]
    which = None if part is None else str(part)
    options = ReadOptions(
        *(format, edges, columns, header, encoding, directed, comments, which),
        delimiter=delimiter,
        skip_missing=skip_missing,
        neighbours=neighbours,
        unburnable=listed_codes(unburnable),
    )
    file = read_graph(path, options)
    file = joined(file, nodes, node_id)
    return with_rule_options(
        file.instance(1, choices, fire_seed, places_in(fire_at)), rule_options, firefighters
    )
