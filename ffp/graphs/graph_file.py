"""What was read, as a simple graph with an account of what was left out."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ffp.errors import InputError
from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.lookalikes import check_lookalikes
from ffp.graphs.parsed import Parsed, check_size
from ffp.graphs.places import with_own_system, with_places_of
from ffp.graphs.read_options import ReadOptions
from ffp.problem.graph import Attributes, Graph, Ints
from ffp.problem.instance import Provenance
from ffp.problem.positions import with_coordinates
from ffp.problem.rules import Rules
from ffp.support.memory import check_room
from ffp.support.text import Source

_HAS_NO_EFFECT = {
    "unburnable": "no cell of a raster has any of those codes. If all can burn, say `none`",
    "neighbours": "it is neither a raster nor a layer of polygons",
    "edge": "only a raster has an edge",
    "edges": "it is no benchmark file",
    "fire_seed": "no fire is drawn at random",
    "crs": "it has no coordinates, or names a system of its own",
}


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
    options: ReadOptions = field(default_factory=ReadOptions)
    heeded: Collection[str] = ()  # as in `Parsed`
    undecided: str = ""
    provenance: Provenance = field(default_factory=Provenance)

    def __post_init__(self) -> None:
        object.__setattr__(self, "attributes", with_coordinates(self.attributes))

    @property
    def unheeded(self) -> set[str]:
        """The options of reading that had no effect on it."""
        return self.options.insisted_on.difference(self.heeded)

    def error(self, cause: str) -> InputError:
        return InputError.at(self.path or self.name, None, cause)


def why_unheeded(option: str) -> str:
    cause = _HAS_NO_EFFECT.get(option, "it is no table of edges")
    return f"--{option.replace('_', '-')} has no effect, since {cause}."


def heeding_all(file: GraphFile) -> GraphFile:
    """An option that has no effect is refused, since its user counts on one."""
    for option in sorted(file.unheeded):
        raise file.error(why_unheeded(option))
    return file


def simplified(
    source: Source, format: str, parsed: Parsed, options: ReadOptions, uses_columns: bool = False
) -> GraphFile:
    """Unless it `uses_columns`, the user is told that the edges' numbers are left out."""
    if options.node_id is not None and options.nodes is None and parsed.features is None:
        raise InputError("--node-id names a column of a node table. Give one with --nodes.")
    attributes: Attributes
    if parsed.grid is not None:
        graph = parsed.grid.graph(options.neighbours or 8, bool(options.directed))
        attributes, dropped = parsed.grid.attributes(), ""
    else:
        graph, listed = _graph(source, format, parsed, options)
        attributes = _attributes(parsed)
        dropped = _dropped(parsed, listed, graph, options, "" if uses_columns else parsed.extras)
        _note_reading(source, graph, dropped, options, is_game=parsed.rules is not None)
    file = GraphFile(
        source.path,
        graph,
        parsed.fires,
        format,
        parsed.how,
        dropped,
        with_own_system(with_coordinates(attributes), parsed.crs),
        options=options,
        heeded=parsed.heeded,
        undecided=parsed.undecided,
    )
    if (columns := parsed.columns) is None:
        return file
    lists_arcs = parsed.directed or columns.edges is not None  # as a matrix does
    has_arcs = graph.directed or (lists_arcs and options.directed is None)
    if columns.edges is None:
        columns = replace(columns, edges=parsed.edges, mutual=parsed.mutual)
    columns = replace(
        columns, labels=parsed.labels, path=source.path, mutual=columns.mutual if has_arcs else True
    )
    if parsed.rules is not None:
        times = columns.quickest(columns.names[0], graph)
        file = replace(file, rules=replace(parsed.rules, times=times))
    return replace(file, edge_columns=columns)


def _graph(source: Source, format: str, parsed: Parsed, options: ReadOptions) -> tuple[Graph, Ints]:
    """Also returns the edges or arcs that it was made of, with their repeats and loops."""
    labels, edges = parsed.labels, parsed.edges
    check_size(source, None, len(labels), len(edges))
    check_room(source.path, 40 * len(edges) + 150 * len(labels) * (not isinstance(labels, range)))
    if not len(labels):
        raise source.error(None, f"read as {format}, it has no vertices")
    if parsed.names_ends:
        check_lookalikes(source, labels, options)
    directed, arcs = parsed.directed if options.directed is None else options.directed, edges
    if directed:
        mutual = np.broadcast_to(parsed.mutual, len(edges))
        if len(mutual) and mutual.all() and options.directed:
            source.note("it marks every edge as undirected, so each goes both ways")
        arcs = np.concatenate([edges, edges[mutual & (edges[:, 0] != edges[:, 1]), ::-1]])
    try:
        graph = Graph.from_edges(labels, arcs, directed)
    except InputError as error:
        raise source.error(None, str(error)) from None
    if directed and not (options.directed or parsed.rules) and _is_symmetric(graph):
        return replace(graph, directed=False), edges
    return graph, arcs


def _is_symmetric(graph: Graph) -> bool:
    """Then it is the undirected graph, which more methods take. Its numbers keep their ways."""
    inward = graph.inward
    return np.array_equal(graph.indptr, inward.indptr) and np.array_equal(
        graph.indices, inward.indices
    )


def _attributes(parsed: Parsed) -> Attributes:
    labels = parsed.labels
    attributes = {
        name: {labels[position]: value for position, value in by_position.items()}
        for name, by_position in parsed.attributes.items()
    }
    if parsed.features is None:
        return attributes
    return with_places_of(attributes, parsed.features, labels)


def _dropped(parsed: Parsed, listed: Ints, graph: Graph, options: ReadOptions, extras: str) -> str:
    loops = int((listed[:, 0] == listed[:, 1]).sum())
    counts = ((len(listed) - loops - graph.m, "repeated edge"), (loops, "self-loop"))
    parts = [f"{count:,} {noun}{'s' * (count > 1)}" for count, noun in counts if count]
    directions = "directions" * (parsed.directed and options.directed is False)
    return ", ".join(filter(None, [*parts, directions, extras]))


def _note_reading(
    source: Source, graph: Graph, dropped: str, options: ReadOptions, is_game: bool
) -> None:
    text = f"read as a simple {'directed' if graph.directed else 'undirected'} graph"
    text += f", without its {dropped}" * bool(dropped)
    if graph.directed and options.directed is None and not is_game:
        source.note(f"{text}. It declares its directions; --no-directed takes arcs as edges.")
    elif dropped:
        source.note(text)
