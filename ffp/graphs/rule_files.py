"""Rules that name files: lists of labels, tables of values and rasters. And ATTRIBUTE=VALUE."""

import os
import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ffp.errors import InputError, blaming, quoted, unknown
from ffp.graphs.grid import Grid, Layer
from ffp.graphs.layers import is_layer_array, layer_of_array, layer_or_blob
from ffp.graphs.parts import file_and_part
from ffp.graphs.places import grid_of
from ffp.graphs.tables.numbers import LABEL_NAMES, Column, comparable
from ffp.problem.chances import Chances
from ffp.problem.graph import Attributes, Graph
from ffp.problem.instance import Instance
from ffp.problem.rule_options import RuleOptions, checked_chance
from ffp.support.text import Source, as_text

Folders = Callable[[str], Path]  # by an option's name, where the files that it names are


def from_files(options: RuleOptions, instance: Instance, folders: Folders) -> RuleOptions:
    """With what the files hold in place of their names."""
    changes = {}
    for name, read in _READERS.items():
        if (given := getattr(options, name)) is not None:
            with blaming(name):
                changes[name] = read(given, instance, folders(name), name)
    return replace(options, **changes)


def _values(given: Any, instance: Instance, folder: Path, flag: str) -> Any:
    attributes = instance.attributes
    if isinstance(given, str) and not os.path.lexists(folder / given):
        given = attribute_named(attributes, given)
    column = attributes.get(given) if isinstance(given, str) else None
    if isinstance(column, Column):
        return column.as_values()
    if is_layer_array(given, attributes):
        return layer_of_array(given, attributes, flag)
    if column is not None or not isinstance(given, str | PathLike):
        return given
    path = folder / Path(given).expanduser()
    if isinstance(given, str) and not file_and_part(path)[0].exists():
        names = ", ".join(map(quoted, sorted(attributes)[:12])) or "none"
        cause = f"no such file of values, nor such a node attribute. The graph has: {names}."
        raise InputError.at(path, None, cause)
    from ffp.graphs.tables.opening import vertex_table_in
    from ffp.graphs.tables.values import values_in

    if isinstance(held := layer_or_blob(path, attributes, flag), Layer):
        return held
    return values_in(vertex_table_in(held, instance.graph), instance.graph, flag)


def _vertices(given: Any, instance: Instance, folder: Path, flag: str) -> Any:
    items, attributes = given if isinstance(given, list) else [given], instance.attributes
    if any(isinstance(item, str | PathLike) or is_layer_array(item, attributes) for item in items):
        return spelled_out(items, instance.graph, attributes, folder, flag)
    return given


def _chance(given: Any, instance: Instance, folder: Path, flag: str) -> Any:
    """A batch has a list of them."""
    if isinstance(given, list):
        return [_chance(each, instance, folder, flag) for each in given]
    if isinstance(given, Chances) or not isinstance(given := checked_chance(given), str):
        return given
    if instance.edge_columns is None:
        cause = f"--chance {quoted(given)} is no number, and {instance.name} has none on its edges."
        raise InputError(f"{cause} If its file had them, give `chance` when you read it.")
    return instance.edge_columns.likeliest(given, instance.graph)


def labels_of_immune(given: Any, holder: Any, folders: Folders) -> Any:
    return _vertices(given, holder, folders("immune"), "immune")


_READERS = {"values": _values, "undefendable": _vertices, "protect": _vertices, "chance": _chance}


def spelled_out(
    items: list[Any], graph: Graph, attributes: Attributes, folder: Path, flag: str
) -> list[Hashable]:
    """With labels in place of each @FILE and ATTRIBUTE=VALUE. A label of that very text wins."""
    labels, grid = list[Hashable](), grid_of(attributes)
    for item in items:
        text = item if isinstance(item, str) and graph.find(item) is None else ""
        name, equals, value = (part.strip() for part in text.partition("="))
        is_raster = grid is not None and os.path.isfile(file_and_part(folder / text)[0])  # noqa: PTH113
        if is_layer_array(item, attributes):
            mask = layer_of_array(item, attributes, flag)
            labels += mask.labels_where(mask.numbers != 0)
        elif text == "edge" and flag == "protect" and not is_raster:
            if grid is None:
                raise InputError("--protect edge needs a raster, or a vertex of that name")
            labels += (grid.cells[grid.on_edge] + 1).tolist()
        elif isinstance(item, PathLike) or text.startswith("@") or is_raster:
            path = folder / Path(text.removeprefix("@") or item).expanduser()
            if isinstance(held := layer_or_blob(path, attributes, flag), Layer):
                labels += held.labels_where(held.numbers != 0)
            else:
                labels += _labels_in(as_text(held), graph)
        elif equals and attributes:
            labels += _having(attributes, name, value, flag)
        else:
            if grid is not None and graph.find(item) is None:
                _check_cell(str(item), grid, flag)
            labels.append(item)
    return labels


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
