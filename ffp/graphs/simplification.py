"""Saying what a simple graph leaves out of its input."""

import warnings

from ffp.errors import InputNote
from ffp.problem.graph import Graph, Ints


def dropped_in_words(edges: Ints, graph: Graph, had_directions: bool, extras: str) -> str:
    loops = int((edges[:, 0] == edges[:, 1]).sum())
    counts = ((len(edges) - loops - graph.m, "repeated edge"), (loops, "self-loop"))
    parts = [f"{count:,} {noun}{'s' * (count > 1)}" for count, noun in counts if count]
    directions = "directions" * (had_directions and not graph.directed)
    return ", ".join(filter(None, [*parts, directions, extras]))


def note_dropped(name: str, graph: Graph, dropped: str, had_directions: bool) -> None:
    if dropped:
        kind = "directed" if graph.directed else "undirected"
        text = f"{name}: read as a simple {kind} graph, without its {dropped}"
        if had_directions and not graph.directed:
            text += ". To keep directions, pass --directed or directed=True."
        warnings.warn(text, InputNote, stacklevel=3)
