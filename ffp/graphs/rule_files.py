"""Rules that name files: lists of labels, tables of values and rasters. And ATTRIBUTE=VALUE."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ffp.errors import InputError, quoted, unknown
from ffp.graphs.grid import Layer
from ffp.graphs.layers import grid_of, is_layer_array, layer_in, layer_of_array
from ffp.graphs.tables.numbers import LABEL_NAMES, Column
from ffp.problem.graph import Attributes, Graph
from ffp.problem.instance import Instance, under_rules
from ffp.problem.rule_options import RuleOptions
from ffp.support.packing import read_blob
from ffp.support.text import Source, as_text


def with_rule_options(
    instance: Instance, rule_options: RuleOptions, firefighters: int | None
) -> Instance:
    return under_rules(instance, from_files(rule_options, instance), firefighters)


def from_files(
    rule_options: RuleOptions, instance: Instance, folders: dict[str, Path] | None = None
) -> RuleOptions:
    """With what the files hold in place of their names. `folders` says where each rule's are."""
    graph, attributes = instance.graph, instance.attributes
    folders, changes = folders or {}, dict[str, Any]()
    column = attributes.get(rule_options.values) if isinstance(rule_options.values, str) else None
    if isinstance(column, Column):
        changes["values"] = column.as_values()
    elif is_layer_array(rule_options.values, attributes):
        changes["values"] = layer_of_array(rule_options.values, attributes, "values")
    elif column is None and isinstance(rule_options.values, str | PathLike):
        path = folders.get("values", Path()) / Path(rule_options.values).expanduser()
        if isinstance(rule_options.values, str) and not path.exists():
            names = ", ".join(map(quoted, sorted(attributes)[:12])) or "none"
            cause = f"no such file of values, nor such a node attribute. The graph has: {names}."
            raise InputError.at(path, None, cause)
        from ffp.graphs.tables.values import read_values

        blob = read_blob(path)
        layer = layer_in(blob, attributes)
        changes["values"] = read_values(blob, graph) if layer is None else layer
    for rule in ("undefendable", "protect"):
        given = getattr(rule_options, rule)
        items = given if isinstance(given, list) else [given]
        if any(
            isinstance(item, str | PathLike) or is_layer_array(item, attributes) for item in items
        ):
            changes[rule] = spelled_out(items, graph, attributes, folders.get(rule, Path()), rule)
    return replace(rule_options, **changes)


def spelled_out(
    items: list[Any], graph: Graph, attributes: Attributes, folder: Path, flag: str
) -> list[Hashable]:
    """With labels in place of each @FILE and ATTRIBUTE=VALUE. A label of that very text wins."""
    labels: list[Hashable] = []
    for item in items:
        text = item if isinstance(item, str) and graph.find(item) is None else ""
        name, equals, value = (part.strip() for part in text.partition("="))
        is_raster = grid_of(attributes) is not None and (folder / text).is_file()
        if is_layer_array(item, attributes):
            mask = layer_of_array(item, attributes, flag)
            labels += mask.labels_where(mask.numbers != 0)
        elif isinstance(item, PathLike) or text.startswith("@") or is_raster:
            blob = read_blob(folder / Path(text.removeprefix("@") or item).expanduser())
            if (layer := layer_in(blob, attributes)) is None:
                labels += _labels_in(as_text(blob), graph)
            else:
                labels += layer.labels_where(layer.numbers != 0)
        elif equals and attributes:
            labels += _having(attributes, name, value, flag)
        else:
            labels.append(item)
    return labels


def _having(attributes: Attributes, name: str, value: str, flag: str) -> list[Hashable]:
    if name not in attributes:
        raise InputError(f"--{flag}: {unknown('node attribute', name, attributes)}")
    wanted, cells = _comparable(value), attributes[name]
    if isinstance(cells, Layer):
        distinct = np.unique(cells.numbers).tolist()
        matching = [number for number in distinct if _comparable(number) == wanted]
        labels = cells.labels_where(np.isin(cells.numbers, matching))
    else:
        distinct = list(cells.values())
        labels = [label for label, cell in cells.items() if _comparable(cell) == wanted]
    if labels:
        return labels
    known = ", ".join(map(quoted, sorted(set(map(str, distinct)))[:12]))
    raise InputError(
        f"--{flag}: no vertex has {quoted(value)} for {quoted(name)}. Some have {known}."
    )


def _comparable(cell: Any) -> str:
    """1.0 is 1, and TRUE is true."""
    return re.sub(r"(?<=\d)\.0+$", "", str(cell).strip().casefold())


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
                raise source.error(number, str(error)) from None
        first = False
