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
from ffp.graphs.formats.geotiff import grid_in_tiff, is_tiff
from ffp.graphs.formats.parquet import is_parquet, read_parquet
from ffp.graphs.formats.raster import landscape
from ffp.graphs.graph_file import GraphFile, simplified
from ffp.graphs.making import make_instance
from ffp.graphs.parsed import MAX_LINES, Parsed
from ffp.graphs.parts import pick
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.graphs.tables.nodes import joined, with_nodes
from ffp.graphs.tables.workbook import sheet_in
from ffp.keywords import InstanceKeywords
from ffp.problem.instance import Instance, checked_firefighters
from ffp.problem.positions import coordinate_names
from ffp.problem.rule_options import RuleOptions, uses_edge_columns
from ffp.support.declarations import check_keywords, options_in, with_keywords
from ffp.support.memory import check_room
from ffp.support.packing import read_blob
from ffp.support.text import Source, as_text

_BYTES_FOR_A_LINE = 60


def read_graph(
    path: str | PathLike[str], options: ReadOptions | None = None, uses_columns: bool = False
) -> GraphFile:
    path, options = Path(path), options or ReadOptions()
    if options.format is not None and options.format.lower() not in FORMATS:
        raise InputError(unknown("format", options.format, FORMATS))
    try:
        source, format, parsed = _parse(path, options)
        file = simplified(source, format, parsed, options, uses_columns)
        file = joined(file, options)
        is_placed = coordinate_names(file.attributes) is not None
        if format == "tntp" and not is_placed and (beside := _node_file_of(path)):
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
    checked_firefighters(1 if firefighters is None else firefighters)
    file = read_graph(path, options_in(options, ReadOptions), uses_edge_columns(options))
    return make_instance(file, options, firefighters)
