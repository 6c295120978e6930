"""Rules that name files: lists of labels, and tables of values."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ffp.errors import InputError, quoted
from ffp.problem.asking import Asked, Attributes
from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.support.text import read_text

LABEL_NAMES = ("label", "vertex", "node", "name", "id")


def ruled(
    instance: Instance,
    asked: Asked,
    firefighters: int | None,
    attributes: Attributes,
) -> Instance:
    return from_files(asked, instance.graph, attributes).put_to(instance, firefighters, attributes)


def from_files(
    asked: Asked, graph: Graph, attributes: Attributes, folders: dict[str, Path] | None = None
) -> Asked:
    """With what the files hold in place of their names. `folders` says where each rule's are."""
    folders, changes = folders or {}, dict[str, Any]()
    if isinstance(asked.values, str | PathLike) and asked.values not in attributes:
        path = folders.get("values", Path()) / Path(asked.values).expanduser()
        if isinstance(asked.values, str) and not path.exists():
            names = ", ".join(map(quoted, sorted(attributes)[:12])) or "none"
            cause = f"no such file of values, nor such a node attribute. The graph has: {names}."
            raise InputError.at(path, None, cause)
        from ffp.graphs.tables.values import read_values

        changes["values"] = read_values(path, graph)
    for rule in ("undefendable", "protect"):
        given = getattr(asked, rule)
        items = given if isinstance(given, list) else [given]
        if any(_is_file(item, graph) for item in items):
            changes[rule] = list(_spelled_out(items, graph, folders.get(rule, Path())))
    return replace(asked, **changes)


def _is_file(item: object, graph: Graph) -> bool:
    """A label wins over a file's name."""
    marked = isinstance(item, str) and item.startswith("@") and graph.find(item) is None
    return marked or isinstance(item, PathLike)


def _spelled_out(items: list[Any], graph: Graph, folder: Path) -> Iterator[Hashable]:
    for item in items:
        if _is_file(item, graph):
            path = Path(item[1:] if isinstance(item, str) else item)
            yield from _labels_in(folder / path.expanduser(), graph)
        else:
            yield item


def _labels_in(path: Path, graph: Graph) -> Iterator[str]:
    source, first = read_text(path), True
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
