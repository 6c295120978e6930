"""What was read, as a simple graph with an account of what was left out."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ffp.errors import InputError
from ffp.graphs.builder import note_lookalikes
from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.parsed import Parsed, check_size
from ffp.graphs.places import with_places_of
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.simplification import dropped_in_words, note_dropped
from ffp.problem.graph import Attributes, Graph
from ffp.problem.positions import with_coordinates
from ffp.problem.rules import Rules
from ffp.support.memory import check_room
from ffp.support.text import Source


@dataclass(frozen=True)
class GraphFile:
    path: Path | None  # None for a graph from Python
    graph: Graph
    fires: tuple[int, ...] = ()  # those that the file marks
    format: str = ""
    how: str = ""
    dropped: str = ""
    attributes: Attributes = field(default_factory=dict)
    name: str = "graph"
    set_name: str = ""
    rules: Rules = field(default_factory=Rules)
    edge_columns: EdgeColumns | None = None
    drawn: tuple[int, ...] = ()  # those of its fires that are random

    def __post_init__(self) -> None:
        object.__setattr__(self, "attributes", with_coordinates(self.attributes))


def simplified(
    source: Source, format: str, parsed: Parsed, options: ReadOptions, uses_columns: bool = False
) -> GraphFile:
    """Unless it `uses_columns`, the user is told that the edges' numbers are left out."""
    if options.node_id is not None and options.nodes is None and parsed.features is None:
        raise InputError("--node-id names a column of a node table. Give one with --nodes.")
    if parsed.grid is not None:
        graph = parsed.grid.graph(options.neighbours or 8, options.directed)
        return GraphFile(source.path, graph, (), format, parsed.how, "", parsed.grid.attributes())
    if options.unburnable or (options.neighbours and parsed.features is None):
        source.doubt(f"it is {format}, not a raster, so --neighbours and --unburnable do nothing")
    labels, edges, directed = parsed.labels, parsed.edges, options.directed or bool(parsed.rules)
    check_size(source, None, len(labels), len(edges))
    check_room(source.path, 40 * len(edges) + 150 * len(labels) * (not isinstance(labels, range)))
    if not len(labels):
        raise source.error(None, f"read as {format}, it has no vertices")
    if directed:
        mutual = np.broadcast_to(parsed.mutual, len(edges))
        if len(mutual) and mutual.all():
            source.doubt("it marks every edge as undirected, so each goes both ways")
        edges = np.concatenate([edges, edges[mutual & (edges[:, 0] != edges[:, 1]), ::-1]])
    try:
        graph = Graph.from_edges(labels, edges, directed)
    except InputError as error:
        raise source.error(None, str(error)) from None
    note_lookalikes(source, labels)
    dropped = dropped_in_words(edges, graph, parsed.directed, "" if uses_columns else parsed.extras)
    note_dropped(str(source.path), graph, dropped, parsed.directed)
    attributes: Attributes = {
        name: {labels[position]: value for position, value in by_position.items()}
        for name, by_position in parsed.attributes.items()
    }
    if parsed.features is not None:
        attributes = with_places_of(attributes, parsed.features, labels)
    file = GraphFile(source.path, graph, parsed.fires, format, parsed.how, dropped, attributes)
    if (columns := parsed.columns) is None:
        return file
    if columns.edges is None:
        columns = replace(columns, edges=parsed.edges, mutual=parsed.mutual)
    columns = replace(columns, labels=labels, path=source.path)
    if parsed.rules is not None:
        file = replace(
            file, rules=replace(parsed.rules, times=columns.quickest(columns.names[0], graph))
        )
    return replace(file, edge_columns=columns)
