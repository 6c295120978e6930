"""A speed, a wind or an ellipse for each vertex, from any of the ways in which users give one."""

from collections.abc import Hashable, Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ffp.errors import InputError, quoted
from ffp.graphs.edge_columns import Allowed, Numbers
from ffp.graphs.finder import Finder
from ffp.graphs.grid import Layer
from ffp.graphs.layers import is_layer_array, layer_in, layer_of_array
from ffp.graphs.parts import file_and_part
from ffp.graphs.rule_files import attribute_named
from ffp.graphs.tables.numbers import NUMERIC, Column
from ffp.graphs.tables.opening import vertex_table_in, vertex_table_of
from ffp.graphs.tables.values import numbers_by_code, values_in
from ffp.problem.applying_rules import number_from
from ffp.problem.graph import Attributes, Graph

_MOST_LISTED = 12


class ByVertex(NamedTuple):
    numbers: Numbers  # NaN where a vertex has none
    stated: Any  # a number, an attribute's name or a Path; None for data from Python
    is_raster: bool = False

    def check(self, graph: Graph, allowed: Allowed) -> None:
        is_right = (allowed.least <= self.numbers) & (self.numbers <= allowed.most)
        if is_right.all():
            return
        vertex = int(is_right.argmin())
        whose = "" if isinstance(self.stated, float) else f" of {quoted(graph.name(vertex))}"
        cause = f"must be {allowed.in_words}, not {self.numbers[vertex]:g}"
        is_missing = "is missing: the raster has no data there" if self.is_raster else "is missing"
        cause = is_missing if np.isnan(self.numbers[vertex]) else cause
        if isinstance(self.stated, Path):
            raise InputError.at(self.stated, None, f"the {allowed.noun}{whose} {cause}")
        raise InputError(f"the {allowed.noun}{whose} {cause}")


def by_vertex(
    given: Any, graph: Graph, attributes: Attributes, finder: Finder, flag: str
) -> ByVertex:
    """A raster's NODATA is a speed of 0, and otherwise missing."""
    if isinstance(given, str) and (name := attribute_named(attributes, given)) in attributes:
        return ByVertex(_of_labels(attributes[name], graph, flag), name)
    if isinstance(given, Real) or (isinstance(given, str) and NUMERIC.fullmatch(given.strip())):
        try:
            number = number_from(given)
        except ValueError as error:
            raise InputError(f"--{flag} {error}") from None
        return ByVertex(np.full(graph.n, number), number)
    if is_layer_array(given, attributes):
        return ByVertex(layer_of_array(given, attributes, flag).numbers, None, is_raster=True)
    if isinstance(given, str | PathLike):
        return _in_file(finder.path(flag, given), graph, attributes, finder, flag)
    if hasattr(given, "itertuples"):
        return ByVertex(_in_table(vertex_table_of(given), graph, attributes, flag), None)
    if hasattr(given, "items"):
        return ByVertex(_of_labels(given, graph, flag), None)
    raise InputError(f"--{flag} takes a number, a file or a node attribute, not {quoted(given)}")


def _in_file(
    path: Path, graph: Graph, attributes: Attributes, finder: Finder, flag: str
) -> ByVertex:
    if not file_and_part(path)[0].exists():
        names = ", ".join(map(quoted, sorted(attributes)[:_MOST_LISTED])) or "none"
        cause = f"no such file for --{flag}, nor such a node attribute. The graph has: {names}."
        raise InputError.at(path, None, cause)
    blob, part = finder.open(path)
    if (layer := layer_in(blob, part, attributes, flag, finder.encoding)) is not None:
        return ByVertex(layer.numbers, path, is_raster=True)
    table = vertex_table_in(blob, graph, part, finder.encoding)
    return ByVertex(_in_table(table, graph, attributes, flag), path)


def _in_table(table: Any, graph: Graph, attributes: Attributes, flag: str) -> Numbers:
    numbers = numbers_by_code(table, graph, attributes, flag)
    return _of_labels(values_in(table, graph, flag), graph, flag) if numbers is None else numbers


def _of_labels(by_label: Mapping[Hashable, Any], graph: Graph, flag: str) -> Numbers:
    if isinstance(by_label, Layer) and len(by_label) == graph.n:
        return by_label.numbers
    if isinstance(by_label, Column):
        by_label = by_label.as_values(flag)
    numbers = np.full(graph.n, np.nan)
    for label, cell in by_label.items():
        vertex = graph.vertex(label)
        try:
            numbers[vertex] = number_from(cell)
        except ValueError as error:
            raise InputError(f"the {flag} of {quoted(label)} {error}") from None
    return numbers
