"""What was read, as a simple graph with an account of what was left out."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ffp.errors import InputError, quoted
from ffp.graphs.builder import note_lookalikes
from ffp.graphs.coordinates import nearest_to
from ffp.graphs.fires import choose_fires
from ffp.graphs.options import Parsed, ReadOptions, check_size
from ffp.graphs.rule_files import spelled_out
from ffp.problem.graph import Attributes, Graph
from ffp.problem.instance import Instance
from ffp.problem.positions import with_coordinates
from ffp.problem.simplification import dropped_in_words, note_dropped
from ffp.support.memory import check_room
from ffp.support.text import Source


@dataclass(frozen=True)
class GraphFile:
    path: Path
    graph: Graph
    fires: tuple[int, ...]  # those that the file marks
    format: str
    how: str
    dropped: str
    attributes: Attributes
    name: str = "graph"
    set_name: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "attributes", with_coordinates(self.attributes))

    def instance(
        self,
        firefighters: int = 1,
        fires: Sequence[Hashable] = (),
        fire_seed: int = 0,
        fire_at: Sequence[Any] = (),
        folder: Path = Path(),
    ) -> Instance:
        """`fires` and places take the place of the file's own. Lists of fires are in `folder`."""
        fires = spelled_out(list(fires), self.graph, self.attributes, folder, "fire")
        try:
            fires += [nearest_to(place, self.attributes) for place in fire_at]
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
        return Instance(
            self.graph, chosen, firefighters, self.name, self.set_name, attributes=self.attributes
        )


def simplified(source: Source, format: str, parsed: Parsed, options: ReadOptions) -> GraphFile:
    if parsed.grid is not None:
        graph = parsed.grid.graph(options.neighbours or 8, options.directed)
        return GraphFile(source.path, graph, (), format, parsed.how, "", parsed.grid.attributes())
    if options.neighbours or options.unburnable:
        source.doubt(f"it is {format}, not a raster, so --neighbours and --unburnable do nothing")
    labels, edges, directed = parsed.labels, parsed.edges, options.directed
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
    dropped = dropped_in_words(edges, graph, parsed.directed, parsed.extras)
    note_dropped(str(source.path), graph, dropped)
    attributes = {
        name: {labels[position]: value for position, value in by_position.items()}
        for name, by_position in parsed.attributes.items()
    }
    return GraphFile(source.path, graph, parsed.fires, format, parsed.how, dropped, attributes)
