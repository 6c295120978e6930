"""From a file to a graph or an instance."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ffp.errors import InputError, quoted, unknown
from ffp.graphs.detect import READERS, detect_format
from ffp.graphs.fires import choose_fires
from ffp.graphs.named import note_lookalikes
from ffp.graphs.options import MAX_LINES, Parsed, ReadOptions, check_size
from ffp.graphs.vertex_lists import ruled
from ffp.problem.asking import Asked, Attributes
from ffp.problem.graph import Graph, Ints
from ffp.problem.instance import Instance, checked_firefighters
from ffp.support.text import Source, read_text


@dataclass(frozen=True)
class GraphFile:
    path: Path
    graph: Graph
    fires: tuple[int, ...]  # those that the file marks
    format: str
    how: str
    dropped: str
    attributes: Attributes

    def instance(
        self, firefighters: int = 1, fires: Sequence[Hashable] = (), fire_seed: int = 0
    ) -> Instance:
        """`fires`, if any are given, take the place of the file's own."""
        try:
            chosen = choose_fires(self.graph, fires, fire_seed) or self.fires
        except InputError as error:
            raise InputError.at(self.path, None, f"no fire can start there: {error}") from None
        if not chosen:
            example = quoted(self.graph.name(int(self.graph.degrees.argmax())))
            cause = (
                f"the file marks no fire. Name one with --fire {example}, or use --fire degree "
                "for the highest degree, or --fire random:3 for three at random. In an "
                'experiment file, write fires = ["degree"].'
            )
            raise InputError.at(self.path, None, cause)
        folder = self.path.absolute().parent.resolve().name
        return Instance(self.graph, chosen, firefighters, self.path.name, folder)


def read_graph(path: str | PathLike[str], options: ReadOptions | None = None) -> GraphFile:
    options = options or ReadOptions()
    if options.format is not None and options.format.lower() not in READERS:
        raise InputError(unknown("format", options.format, READERS))
    source = read_text(path, options.encoding)
    if source.text.count("\n") > MAX_LINES:
        raise source.error(None, f"it has more than the limit of {MAX_LINES:,} lines")
    name = (options.format or detect_format(source)).lower()
    parsed = READERS[name](source, options)
    check_size(source, None, len(parsed.labels), len(parsed.edges))
    if not parsed.labels:
        raise source.error(None, f"read as {name}, the file has no vertices")
    edges = _as_arcs(source, parsed) if options.directed else parsed.edges
    try:
        graph = Graph.from_edges(parsed.labels, edges, options.directed)
    except InputError as error:
        raise source.error(None, str(error)) from None
    note_lookalikes(source, parsed.labels)
    dropped = _dropped(parsed, edges, graph)
    if dropped:
        kind = "directed" if graph.directed else "undirected"
        source.note(f"read as a simple {kind} graph, without its {dropped}")
    attributes = {
        name: {parsed.labels[position]: value for position, value in by_position.items()}
        for name, by_position in parsed.attributes.items()
    }
    return GraphFile(source.path, graph, parsed.fires, name, parsed.how, dropped, attributes)


def _as_arcs(source: Source, parsed: Parsed) -> Ints:
    mutual = np.broadcast_to(parsed.mutual, len(parsed.edges))
    if len(mutual) and mutual.all():
        source.note("the file marks every edge as undirected, so each goes both ways")
    return np.concatenate([parsed.edges, parsed.edges[mutual, ::-1]])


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
    **rules: Any,
) -> Instance:
    """Read a graph file. `fires` holds labels, or the rules `degree[:K]` and `random[:K]`.

    D is 1 unless it is given. `rules` are those of `Instance.with_rules`, and may name files.
    """
    checked_firefighters(1 if firefighters is None else firefighters)
    asked = Asked(**rules)
    if fires is None:
        fires = ()
    choices = list(fires) if isinstance(fires, Iterable) and not isinstance(fires, str) else [fires]
    file = read_graph(path, ReadOptions(format, edges, columns, header, encoding, directed))
    return ruled(file.instance(1, choices, fire_seed), asked, firefighters, file.attributes)


def _dropped(parsed: Parsed, edges: Ints, graph: Graph) -> str:
    loops = int((parsed.edges[:, 0] == parsed.edges[:, 1]).sum())
    repeats = int((edges[:, 0] != edges[:, 1]).sum()) - graph.m
    counts = ((repeats, "repeated edge"), (loops, "self-loop"))
    parts = [f"{count:,} {noun}{'s' * (count > 1)}" for count, noun in counts if count]
    directions = "directions" * (parsed.directed and not graph.directed)
    return ", ".join(filter(None, [*parts, directions, parsed.extras]))
