"""How a graph is read, and where it burns, as users state it. Each option is declared here, once.

`ffp --help` reads this file, so it imports no library.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from os import PathLike, fspath
from typing import Any

from ffp.errors import InputError, quoted
from ffp.support.declarations import one_of, option, parse_fields

EDGE_MODES = ("all", "declared")
NONE = "none"
OF_TABLES = ("columns", "header", "delimiter", "skip_missing")
_SPELLED_MARKS = {"tab": "\t", "\\t": "\t", "space": " "}


def _is_several(given: Any) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str)


def _joined(given: Any) -> str:
    return ",".join(map(str, given if _is_several(given) else [given]))


def _lower_if_none(given: Any) -> str:
    return NONE if str(given).strip().lower() == NONE else str(given)


def _codes(given: Any) -> str:
    return _lower_if_none(_joined(given) or NONE)


def _delimiter(given: Any) -> str:
    mark = _SPELLED_MARKS.get(str(given).lower(), str(given))
    if len(mark) != 1 or mark.isalnum() or mark in '"\r\n':
        raise InputError(f"--delimiter is one sign, or tab or space, not {quoted(mark)}")
    return str(given)


def _neighbours(given: Any) -> int:
    if given not in (4, 8):
        raise InputError(f"--neighbours is 4 or 8, not {quoted(given)}")
    return given


@dataclass(frozen=True)
class ReadOptions:
    """A solution file records them, so that later commands read the graph the same way."""

    format: str | None = option(
        "text",
        "Overrule the detected format: benchmark, edgelist, csv, tsv, matrix, adjlist, mtx, "
        "dimacs, pace, metis, pajek, gml, graphml, gexf, dot, json, graph6, sparse6, tgf, "
        "lgl, gdf, asc, tntp, gal, gwt or wsp.",
        in_python='A file\'s format, if it is not to be detected. `"raster"` says that a square '
        "array is a landscape rather than an adjacency matrix.",
    )
    edges: str | None = option(
        "text",
        "Where a file declares another number of edges than it lists: read all that it lists, or "
        "only a benchmark file's first so many.",
        "all|declared",
        parse=one_of("edges", *EDGE_MODES),
        for_files=True,
    )
    columns: str | None = option(
        "text", "A table's endpoint columns, by name or number from 1.", "A,B", parse=_joined
    )
    header: bool | None = option(
        "either", "Whether a table's first row is a header.", for_files=True
    )
    encoding: str | None = option(
        "text", "The code page of the files that are not Unicode.", for_files=True
    )
    directed: bool | None = option(
        "either",
        "Whether the fire goes from an edge's first endpoint only. By default it follows the "
        "directions that the graph declares.",
    )
    comments: bool | None = option(
        "either", "Whether # and % begin comments in a table.", for_files=True
    )
    part: str | None = option(
        "text",
        "One graph, sheet or member of a file with several.",
        "NAME_OR_NUMBER",
        parse=str,
        for_files=True,
    )
    delimiter: str | None = option(
        "text", "What parts a table's cells.", parse=_delimiter, for_files=True
    )
    skip_missing: bool | None = option(
        "either", "Whether an endpoint such as NA or `unknown` stands for no vertex."
    )
    labels: str | None = option(
        "text",
        "Labels are meant as they are typed, also those that look alike or odd.",
        "exact",
        parse=one_of("labels", "exact"),
    )
    nodes: Any = option(
        "source",
        "A table with a row of attributes for each vertex.",
        "FILE",
        parse=lambda given: fspath(given) if isinstance(given, PathLike) else given,
    )
    node_id: str | None = option(
        "text", "The column of labels in the node table, or in a layer of polygons.", "COLUMN"
    )
    neighbours: int | None = option(
        "whole",
        "Of a raster's cell, 8 by default. With 8, polygons that share a corner too.",
        "4|8",
        parse=_neighbours,
    )
    unburnable: str | None = option(
        "text",
        "A raster's codes that cannot burn, and are no vertices.",
        "0,100-105|none",
        parse=_codes,
    )
    edge: str | None = option(
        "text",
        "Open, the default for a raster file: the land goes on, so the fire must be held on the "
        "map. Closed: only what burns on the map counts.",
        "open|closed",
        parse=one_of("edge", "open", "closed"),
    )
    crs: str | None = option(
        "text",
        "The coordinates' system, where the file names none. With `none` they are flat map units.",
        "EPSG:32611|none",
        parse=_lower_if_none,
    )

    def __post_init__(self) -> None:
        parse_fields(self)

    @property
    def mark(self) -> str | None:
        """The delimiter as a character."""
        return _SPELLED_MARKS.get(str(self.delimiter).lower(), self.delimiter)

    @property
    def insisted_on(self) -> set[str]:
        """The options that only some files can heed. Others, as `--no-directed`, hold for any."""
        given = {name for name in (*OF_TABLES, "neighbours") if getattr(self, name)}
        given |= {name for name in ("unburnable", "crs") if getattr(self, name) not in (None, NONE)}
        return given | {
            name for name in ("edges", "edge") if getattr(self, name) in ("declared", "open")
        }


def _seed(given: Any) -> int:
    if given < 0:
        raise InputError(f"the seed of the fires must be 0 or more, not {given}")
    return given


def _places(given: Any) -> list[Any]:
    """From one place or several."""
    items = list(given) if _is_several(given) else [given]
    return [items] if items and all(isinstance(item, Real) for item in items) else items


@dataclass(frozen=True)
class FireOptions:
    """They take the place of the fires that a file marks."""

    fires: Any = option(
        "several",
        "Where the fire starts: a label, @FILE, ATTRIBUTE=VALUE, degree[:K] or random[:K]. "
        "May be repeated. In a batch, `each` makes a run for every vertex.",
        "V",
        flag="fire",
        in_python='Where the fire starts: labels, `"degree"`, `"random:3"`, `"@FILE"` or '
        '`"ATTRIBUTE=VALUE"`. In a batch, `"each"` makes a run for every vertex.',
    )
    fire_seed: int = option("whole", "The seed of random fires.", default=0, parse=_seed)
    fire_at: Any = option(
        "several",
        "A fire nearest this place. May be repeated.",
        "X,Y",
        parse=_places,
        in_python="A place `(x, y)`, or several. The vertex nearest each is a fire.",
    )

    def __post_init__(self) -> None:
        parse_fields(self)
