"""Rules that name files: lists of labels, tables of values and rasters. And ATTRIBUTE=VALUE."""

import os
import re
from collections.abc import Hashable, Iterator
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from ffp.errors import BadOption, InputError, blaming, quoted, unknown
from ffp.graphs.finder import Finder
from ffp.graphs.geo.features import kind_of_layer, read_features
from ffp.graphs.grid import Grid, Layer
from ffp.graphs.layers import is_layer_array, layer_in, layer_of_array
from ffp.graphs.parts import BY_SUFFIX, file_and_part
from ffp.graphs.places import grid_of
from ffp.graphs.tables.numbers import LABEL_NAMES, Column, comparable
from ffp.graphs.tables.opening import vertex_table_in
from ffp.graphs.tables.values import labels_by_code, numbers_by_code, values_in
from ffp.graphs.under_features import labels_under
from ffp.problem.applying_rules import unlisted_value, without_value
from ffp.problem.chances import Chances
from ffp.problem.graph import Attributes, Graph
from ffp.problem.instance import Instance
from ffp.problem.rule_options import DECLARATIONS, RuleOptions, checked_chance, is_column
from ffp.support.packing import Blob
from ffp.support.text import Source, as_text


def from_files(options: RuleOptions, instance: Instance, finder: Finder) -> RuleOptions:
    """With what the files hold in place of their names."""
    changes = {}
    if options.values is not None:
        with blaming("values"):
            changes["values"] = _values(options.values, instance, finder, unlisted_value(options))
    for name in ("undefendable", "protect"):
        if (given := getattr(options, name)) is not None:
            with blaming(name):
                changes[name] = labels_named(given, instance, finder, name)
    with blaming("chance"):
        changes["chance"] = _chance(options.chance, instance, options.repeats)
    return replace(options, **changes)


def _values(given: Any, instance: Instance, finder: Finder, unlisted: float | None) -> Any:
    attributes, graph = instance.attributes, instance.graph
    if isinstance(given, str) and not os.path.lexists(finder.path("values", given)):
        given = attribute_named(attributes, given)
    column = attributes.get(given) if isinstance(given, str) else None
    if isinstance(column, Column):
        return _all_listed(column.as_values(otherwise=unlisted), graph, column.path, unlisted)
    if is_layer_array(given, attributes):
        return layer_of_array(given, attributes, "values")
    if column is not None or not isinstance(given, str | PathLike):
        return given
    path = finder.path("values", given)
    if isinstance(given, str) and not file_and_part(path)[0].exists():
        names = ", ".join(map(quoted, sorted(attributes)[:12])) or "none"
        cause = f"no such file of values, nor such a node attribute. The graph has: {names}."
        raise InputError.at(path, None, cause)
    blob, part = finder.open(path)
    if (layer := layer_in(blob, part, attributes, "values", finder.encoding)) is not None:
        if unlisted is None and (is_outside := np.isnan(layer.numbers)).any():
            raise blob.error(
                f"it does not cover the map, and leaves {without_value(graph, is_outside)}"
            )
        return layer
    table = vertex_table_in(blob, graph, part, finder.encoding)
    if (numbers := numbers_by_code(table, graph, attributes, "values", unlisted)) is None:
        return _all_listed(values_in(table, graph, "values", unlisted), graph, path, unlisted)
    grid = grid_of(attributes)
    return Layer(grid, numbers) if grid else dict(zip(graph.labels, numbers, strict=True))


def _all_listed(values: dict[Hashable, float], graph: Graph, path: Any, unlisted: Any) -> Any:
    is_unlisted = np.ones(graph.n, np.bool_)
    is_unlisted[[graph.vertex(label) for label in values]] = False
    if unlisted is None and is_unlisted.any():
        raise InputError.at(path, None, f"it leaves {without_value(graph, is_unlisted)}")
    return values


def labels_named(given: Any, holder: Any, finder: Finder, flag: str) -> Any:
    """For a GraphFile or an Instance."""
    items, attributes = given if isinstance(given, list) else [given], holder.attributes
    if any(isinstance(item, str | PathLike) or is_layer_array(item, attributes) for item in items):
        return spelled_out(items, holder.graph, attributes, finder, flag)
    return given


def _chance(given: Any, instance: Instance, repeats: str | None) -> Any:
    """A batch has a list of them."""
    several = given if isinstance(given, list) else [given]
    if repeats and not any(isinstance(each, Chances) or is_column(each) for each in several):
        raise BadOption("--repeats has no effect unless --chance names a column.", "repeats")
    if isinstance(given, list):
        return [_chance(each, instance, repeats if is_column(each) else None) for each in given]
    if given is None or isinstance(given, Chances):
        return given
    if not is_column(given):
        return checked_chance(given)
    if instance.edge_columns is None:
        cause = f"--chance {quoted(given)} is no number, and {instance.name} has none on its edges."
        raise InputError(f"{cause} If its file had them, give `chance` when you read it.")
    repeats = repeats and DECLARATIONS["repeats"].parse(repeats)
    return instance.edge_columns.chances(given, instance.graph, repeats)


def spelled_out(
    items: list[Any], graph: Graph, attributes: Attributes, finder: Finder, flag: str
) -> list[Hashable]:
    """With labels in place of each @FILE and ATTRIBUTE=VALUE. A label of that very text wins."""
    labels, grid = list[Hashable](), grid_of(attributes)
    for item in items:
        text = item if isinstance(item, str) and graph.find(item) is None else ""
        name, equals, value = (part.strip() for part in text.partition("="))
        is_map = bool(text and grid) and os.path.isfile(file_and_part(finder.path(flag, text))[0])  # noqa: PTH113
        if is_layer_array(item, attributes):
            mask = layer_of_array(item, attributes, flag)
            labels += mask.labels_where(mask.numbers > 0)
        elif text == "edge" and flag == "protect" and not is_map:
            if grid is None:
                raise InputError("--protect edge needs a raster, or a vertex of that name")
            labels += (grid.cells[grid.on_edge] + 1).tolist()
        elif isinstance(item, PathLike) or text.startswith("@") or is_map:
            path = finder.path(flag, text.removeprefix("@") or item)
            labels += _chosen_by(*finder.open(path), graph, attributes, flag, finder.encoding)
        elif equals and attributes:
            labels += _having(attributes, name, value, flag)
        else:
            if grid is not None and graph.find(item) is None:
                _check_cell(str(item), grid, flag)
            labels.append(item)
    return labels


def _chosen_by(
    blob: Blob, part: str | None, graph: Graph, attributes: Attributes, flag: str, encoding: Any
) -> list[Hashable]:
    """By a raster, a layer of features, or a list of codes or of labels."""
    if (mask := layer_in(blob, part, attributes, flag, encoding)) is not None:
        return mask.labels_where(mask.numbers > 0)
    if kind := kind_of_layer(blob):
        features = read_features(blob, kind, part, encoding, BY_SUFFIX)
        try:
            return labels_under(features, attributes, flag)
        except InputError as error:
            raise blob.error(str(error)) from None
    source = as_text(blob, encoding)
    by_code = labels_by_code(source, graph, attributes)
    return list(_labels_in(source, graph)) if by_code is None else by_code


def _check_cell(label: str, grid: Grid, flag: str) -> None:
    """Of a label that is no vertex's."""
    if re.fullmatch("[0-9]{1,11}", label) and 0 < int(label) <= grid.codes.size:
        why = "cannot burn" if grid.has_data.flat[int(label) - 1] else "is NODATA"
        raise InputError(f"--{flag}: cell {label} {why}, so it is not in the graph")


def attribute_named(attributes: Attributes, name: str) -> str:
    """In any letter case, if only one fits."""
    fitting = [each for each in attributes if each.casefold() == name.casefold()]
    return fitting[0] if len(fitting) == 1 else name


def _having(attributes: Attributes, name: str, value: str, flag: str) -> list[Hashable]:
    if (name := attribute_named(attributes, name)) not in attributes:
        raise InputError(f"--{flag}: {unknown('node attribute', name, attributes)}")
    wanted, cells = comparable(value), attributes[name]
    if isinstance(cells, Layer):
        distinct = np.unique(cells.numbers).tolist()
        matching = [number for number in distinct if comparable(number) == wanted]
        labels = cells.labels_where(np.isin(cells.numbers, matching))
    else:
        distinct = list(cells.values())
        labels = [label for label, cell in cells.items() if comparable(cell) == wanted]
    if labels:
        return labels
    known = ", ".join(map(quoted, sorted(set(map(str, distinct)))[:12]))
    raise InputError(
        f"--{flag}: no vertex has {quoted(value)} for {quoted(name)}. Some have {known}."
    )


def _labels_in(source: Source, graph: Graph) -> Iterator[str]:
    first = True
    for number, line in enumerate(source.text.split("\n"), 1):
        label = line.strip()
        if graph.find(label) is None:  # as a spreadsheet saves it
            label = label.rstrip(",; \t")
            label = label[1:-1].replace('""', '"') if label[:1] == label[-1:] == '"' else label
        if graph.find(label) is not None:
            yield label
        elif not label or label.startswith(("#", "%", "sep=")):
            continue
        elif not (first and label.lower() in (*LABEL_NAMES, "x")):
            try:
                graph.vertex(label)
            except InputError as error:
                is_row = re.search("[,;\t]", label) is not None
                cause = f"{quoted(label)} is no vertex. This file must have one label a line."
                raise source.error(number, cause if is_row else str(error)) from None
        first = False
