"""From a file to a graph or an instance."""

import os
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Unpack

from ffp.errors import InputError, unknown
from ffp.graphs.archives import innermost, is_workbook
from ffp.graphs.detect import FORMATS, detect_format
from ffp.graphs.formats.adjacency import adjacency_in
from ffp.graphs.formats.edge_table import graph_in
from ffp.graphs.formats.parquet import as_parquet, is_parquet, read_parquet
from ffp.graphs.formats.polygons import polygons_in
from ffp.graphs.formats.tntp import node_table_in
from ffp.graphs.formats.xml import declared_encoding
from ffp.graphs.geo.features import kind_of_layer, may_hold_polygons, read_features
from ffp.graphs.geo.rasters import KINDS, driver_for, read_grid
from ffp.graphs.geo.side_files import side_paths
from ffp.graphs.graph_file import GraphFile, heeding_all, simplified
from ffp.graphs.landscape import landscape
from ffp.graphs.making import make_instance
from ffp.graphs.parsed import MAX_LINES, Parsed
from ffp.graphs.parts import file_and_part, pick
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.graphs.tables.columns import named_endpoints
from ffp.graphs.tables.nodes import joined, with_nodes
from ffp.graphs.tables.workbook import sheet_in
from ffp.keywords import InstanceKeywords
from ffp.problem.instance import Instance, Provenance, checked_firefighters
from ffp.problem.rule_options import RuleOptions, uses_edge_columns
from ffp.support.declarations import check_keywords, options_in, with_keywords
from ffp.support.memory import check_room
from ffp.support.packing import Blob, read_blob
from ffp.support.text import Source, as_text, read_text

_BYTES_FOR_A_LINE = 60


def read_graph(
    path: str | PathLike[str], options: ReadOptions | None = None, uses_columns: bool = False
) -> GraphFile:
    (path, part), options = file_and_part(Path(path)), options or ReadOptions()
    if part is not None:
        options = replace(options, part=part)
    if options.format is not None and options.format.lower() not in (known := [*FORMATS, "asc"]):
        raise InputError(unknown("format", options.format, known))
    try:
        source, format, parsed = _parse(path, options)
        file = simplified(source, format, parsed, options, uses_columns)
        read = [each.absolute() for each in (path, *side_files_of(path))]
        file = replace(file, provenance=Provenance(tuple(read), options.encoding))
        if format == "tntp" and (beside := _node_file_of(path)):
            file = _with_node_file(file, beside)
        file = joined(file, options)
    except MemoryError:
        raise InputError.at(path, None, "it is too large for the memory that is free") from None
    name = path.name if options.part is None else f"{path.name}:{options.part}"
    return replace(file, path=path, name=name, set_name=path.absolute().parent.resolve().name)


def side_files_of(path: Path) -> list[Path]:
    """Those that may be read along with a graph's file."""
    return list(filter(None, [_node_file_of(path), *side_paths(path)]))


def _node_file_of(path: Path) -> Path | None:
    """X_node.tntp has the coordinates of X_net.tntp."""
    if "_net" not in path.name:
        return None
    beside = path.with_name("_node".join(path.name.rsplit("_net", 1)))
    return beside if os.path.isfile(beside) else None  # noqa: PTH113


def _with_node_file(file: GraphFile, path: Path) -> GraphFile:
    """The network is of use without it, and whatever needs its coordinates stops."""
    try:
        table = node_table_in(read_text(path, file.options.encoding))
        return with_nodes(file, table, "1", adding=False)
    except InputError as error:
        Source(path, "").note(f"its coordinates were not read, because of this: {error}")
        return file


def _parse(path: Path, options: ReadOptions) -> tuple[Source, str, Parsed]:
    blob, part = innermost(read_blob(path), options.part)
    source, options = Source(blob.path, ""), replace(options, part=part)
    stated = options.format and options.format.lower()
    if is_workbook(blob):
        sheet = sheet_in(blob, part)
        if stated == "adjlist":
            return source, "xlsx", adjacency_in(sheet.cells, options)
        return source, "xlsx", graph_in(sheet, options)
    driver = driver_for(blob) or ("AAIGrid" if stated == "asc" else None)
    if driver == "GTiff" or (driver and stated in (None, "asc")):
        grid = read_grid(blob, driver, part, options.encoding)
        return source, KINDS[driver].lower(), landscape(source, grid, options, usual_edge="open")
    kind = kind_of_layer(blob) if stated is None else None
    if kind and (parsed := _layer(blob, kind, options)):
        return source, kind.lower(), parsed
    if is_parquet(blob):
        pick(source, [""], part)
        return source, "parquet", read_parquet(blob, options)
    text = as_text(blob, options.encoding or declared_encoding(blob))
    del blob  # to free its memory
    if (lines := text.text.count("\n")) > MAX_LINES:
        raise source.error(None, f"it has more than the limit of {MAX_LINES:,} lines")
    check_room(source.path, _BYTES_FOR_A_LINE * lines)
    name = stated or detect_format(text, options)
    if not FORMATS[name].has_parts:
        pick(source, [""], part)
    check_room(source.path, FORMATS[name].bytes_per_character * len(text.text))
    return source, name, FORMATS[name].read(text, options)


def _layer(blob: Blob, kind: str, options: ReadOptions) -> Parsed | None:
    """Polygons, or else a table of edges. None for one in Parquet, which needs no extra."""
    source = Source(blob.path, "")
    if kind == "GeoParquet" and (options.columns or not may_hold_polygons(blob)):
        return None
    features = read_features(blob, kind, options.part, options.encoding)
    if features.are_polygons and not options.columns:
        return polygons_in(source, features, options)
    if options.columns or named_endpoints(features.table.column_names, []):
        return read_parquet(as_parquet(blob, features.table), options)
    cause = "as a graph, a layer must hold polygons, or name each edge's ends with --columns"
    raise source.error(None, f"{cause}. If these are the vertices, give it as --nodes.")


@with_keywords(FireOptions, ReadOptions, RuleOptions)
def read_instance(
    path: str | PathLike[str],
    firefighters: int | None = None,
    **options: Unpack[InstanceKeywords],
) -> Instance:
    """Read a graph file, and say where it burns and under which rules.

    Args:
        path: A file in any of the formats that ffp knows, packed or not.
        firefighters: D, the vertices defended in each round; 1 by default.
        **options: The fires, how the file is read, and the rules. Only the files of the
            benchmarks mark their own fires.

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
    check_keywords(read_instance, options)
    if not isinstance(path, str | PathLike):
        cause = f"read_instance takes a file's path, not a {type(path).__name__}"
        raise InputError(f"{cause}. A graph in memory goes straight to ffp.solve.")
    checked_firefighters(1 if firefighters is None else firefighters)
    file = read_graph(path, options_in(options, ReadOptions), uses_edge_columns(options))
    return make_instance(heeding_all(file), options, firefighters)
