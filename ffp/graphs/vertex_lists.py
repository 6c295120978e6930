"""Rules that name files: lists of labels, tables of values and rasters. And ATTRIBUTE=VALUE."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ffp.errors import InputError, quoted, unknown
from ffp.graphs.grid import Grid, Layer
from ffp.graphs.tables.numbers import LABEL_NAMES, Column
from ffp.problem.asking import Asked, Attributes
from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.support.packing import Blob, read_blob
from ffp.support.text import Source, as_text


def ruled(
    instance: Instance,
    asked: Asked,
    firefighters: int | None,
    attributes: Attributes,
) -> Instance:
    instance = replace(instance, attributes=attributes)
    return from_files(asked, instance.graph, attributes).put_to(instance, firefighters, attributes)


def from_files(
    asked: Asked, graph: Graph, attributes: Attributes, folders: dict[str, Path] | None = None
) -> Asked:
    """With what the files hold in place of their names. `folders` says where each rule's are."""
    folders, changes = folders or {}, dict[str, Any]()
    column = attributes.get(asked.values) if isinstance(asked.values, str) else None
    if isinstance(column, Column):
        changes["values"] = column.as_values()
    elif column is None and isinstance(asked.values, str | PathLike):
        path = folders.get("values", Path()) / Path(asked.values).expanduser()
        if isinstance(asked.values, str) and not path.exists():
            names = ", ".join(map(quoted, sorted(attributes)[:12])) or "none"
            cause = f"no such file of values, nor such a node attribute. The graph has: {names}."
            raise InputError.at(path, None, cause)
        from ffp.graphs.tables.values import read_values

        blob = read_blob(path)
        layer = _layer_in(blob, attributes)
        changes["values"] = read_values(blob, graph) if layer is None else layer
    for rule in ("undefendable", "protect"):
        given = getattr(asked, rule)
        items = given if isinstance(given, list) else [given]
        if any(isinstance(item, str | PathLike) for item in items):
            changes[rule] = spelled_out(items, graph, attributes, folders.get(rule, Path()), rule)
    return replace(asked, **changes)


def spelled_out(
    items: list[Any], graph: Graph, attributes: Attributes, folder: Path, flag: str
) -> list[Hashable]:
    """With labels in place of each @FILE and ATTRIBUTE=VALUE. A label of that very text wins."""
    labels: list[Hashable] = []
    for item in items:
        text = item if isinstance(item, str) and graph.find(item) is None else ""
        name, equals, value = (part.strip() for part in text.partition("="))
        is_raster = _grid_of(attributes) is not None and (folder / text).is_file()
        if isinstance(item, PathLike) or text.startswith("@") or is_raster:
            blob = read_blob(folder / Path(text.removeprefix("@") or item).expanduser())
            if (layer := _layer_in(blob, attributes)) is None:
                labels += _labels_in(as_text(blob), graph)
            else:
                labels += [label for label, number in layer.items() if number]
        elif equals and attributes:
            labels += _having(attributes, name, value, flag)
        else:
            labels.append(item)
    return labels


def _having(attributes: Attributes, name: str, value: str, flag: str) -> list[Hashable]:
    if name not in attributes:
        raise InputError(f"--{flag}: {unknown('node attribute', name, attributes)}")
    wanted, cells = _comparable(value), attributes[name]
    if labels := [label for label, cell in cells.items() if _comparable(cell) == wanted]:
        return labels
    known = ", ".join(map(quoted, sorted({str(cell) for _, cell in cells.items()})[:12]))
    raise InputError(
        f"--{flag}: no vertex has {quoted(value)} for {quoted(name)}. Some have {known}."
    )


def _comparable(cell: Any) -> str:
    """1.0 is 1, and TRUE is true."""
    return re.sub(r"(?<=\d)\.0+$", "", str(cell).strip().casefold())


def _grid_of(attributes: Attributes) -> Grid | None:
    return next((each.grid for each in attributes.values() if isinstance(each, Layer)), None)


def _layer_in(blob: Blob, attributes: Attributes) -> Layer | None:
    """None unless the file is a raster. NODATA counts as 0."""
    from ffp.graphs.formats.raster import HEADER, grid_in

    own = _grid_of(attributes)
    if not HEADER.search(blob.data[:2000].replace(b"\0", b"").decode("ascii", "ignore")):
        return None
    grid = grid_in(as_text(blob))
    if own is None or grid.codes.shape != own.codes.shape:
        shapes = [" by ".join(map(str, each.codes.shape[::-1])) for each in (grid, own) if each]
        raise blob.error(
            f"this raster is {shapes[0]}, but the graph is {(*shapes, 'no raster')[1]}"
        )
    if abs(grid.left - own.left) + abs(grid.top - own.top) > own.cell_width / 2:
        Source(blob.path, "").doubt("it has the graph's shape, but its header puts it elsewhere")
    return Layer(own, np.nan_to_num(grid.codes.ravel()[own.cells], posinf=np.inf, neginf=-np.inf))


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
