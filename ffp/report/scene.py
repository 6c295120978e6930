"""What a picture of a strategy shows, and where."""

from dataclasses import dataclass

import networkx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path

from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict
from ffp.problem.strategy import defended_in
from ffp.problem.summary import firefighters_in_words
from ffp.report.style import BLACK, BLUE, GREEN, VERMILION

WHOLE_UP_TO, MOST_SHOWN = 300, 600
# Each kind has its own shape as well as its colour.
COLOURS = {
    "fire": "#7a2400",
    "burned": VERMILION,
    "defended": BLUE,
    "saved": "#F0E442",
    "untouched": "#e0e0e0",
}
LEGEND = {
    "fire": "where the fire starts",
    "burned": "burned",
    "defended": "defended",
    "saved": "saved indirectly",
    "untouched": "not yet reached",
}
# Rings around a vertex: their colour, and whether they are dashed.
RINGS = {"protected": (GREEN, False), "undefendable": (BLACK, True)}


@dataclass(frozen=True)
class Scene:
    """Arrays have an entry for each vertex shown."""

    title: str
    remark: str
    names: list[str]
    fates: NDArray[np.str_]  # fire, burned, defended or saved
    since: Ints  # the round from which the fate is known
    places: NDArray[np.float64]  # in the unit square
    edges: Ints
    counts: list[str]  # for each round from 0, a line about the whole graph
    directed: bool
    rings: dict[str, NDArray[np.bool_]]  # those of RINGS that some vertex has
    values: NDArray[np.float64] | None

    @property
    def areas(self) -> NDArray[np.float64]:
        """Of each vertex's mark, beside the usual one."""
        if self.values is None or self.values.min() == self.values.max():
            return np.ones(len(self.names))
        return 0.45 + 2.2 * self.values / self.values.max()

    @property
    def arrowheads(self) -> NDArray[np.float64]:
        """Three corners for each arc, two thirds of the way along it."""
        tails, heads = self.places[self.edges[: len(self.edges) * self.directed].T]
        along = heads - tails
        length = min(0.022, 0.006 + 0.1 / len(self.names) ** 0.5)
        back = along * length / np.linalg.norm(along, axis=1, keepdims=True).clip(1e-9)
        tip, side = tails + 2 / 3 * along + back / 2, back[:, ::-1] * [0.35, -0.35]
        return np.stack([tip, tip - back + side, tip - back - side], axis=1)

    @property
    def rounds(self) -> int:
        return len(self.counts) - 1

    def states(self, round_: int) -> NDArray[np.str_]:
        return np.where(self.since <= round_, self.fates, "untouched")


def make_scene(instance: Instance, verdict: Verdict) -> Scene:
    fates = np.full(instance.n, "saved", dtype="U8")
    since = np.full(instance.n, verdict.rounds)
    for fate, groups, first in (
        ("burned", verdict.burned_in, 0),
        ("defended", verdict.strategy, 1),
    ):
        for round_, group in enumerate(groups, first):
            fates[list(group)], since[list(group)] = fate, round_
    fates[list(instance.fires)] = "fire"
    shown = _region(instance, verdict, np.isin(fates, ("fire", "burned")), since)
    matrix = instance.graph.matrix()[shown][:, shown]
    ends = np.column_stack(matrix.nonzero())
    burned = np.cumsum([len(group) for group in verdict.burned_in])
    defended = np.cumsum([0, *map(len, verdict.strategy)])
    part = f"{len(shown):,} of {instance.n:,} vertices are shown, around the fire and the defences"
    rules, directed = instance.rules, instance.graph.directed
    ringed = {"protected": rules.protect, "undefendable": rules.undefendable}
    score = "" if rules.objective == "saved" else f"{rules.objective} {verdict.score:,}, "
    remarks = [part * (len(shown) < instance.n), "dearer vertices are larger" * bool(rules.values)]
    return Scene(
        f"{instance.name}, {firefighters_in_words(instance)}: "
        f"{score}{verdict.saved:,} of {instance.n:,} saved",
        "; ".join(filter(None, remarks)),
        [instance.graph.name(vertex) for vertex in shown],
        fates[shown],
        since[shown],
        _layout(shortest_path(matrix, directed=False, unweighted=True)),
        ends[(ends[:, 0] < ends[:, 1]) | directed],
        [
            f"Round {t} of {verdict.rounds}: {burned[t]:,} burned, {defended[t]:,} defended"
            for t in range(verdict.rounds + 1)
        ],
        directed,
        {name: np.isin(shown, vertices) for name, vertices in ringed.items() if vertices},
        None if rules.values is None else rules.values.numbers[shown],
    )


def _region(instance: Instance, verdict: Verdict, burns: NDArray[np.bool_], since: Ints) -> Ints:
    """By importance: the fires, each defence and the fire's way to it, and what is near."""
    if instance.n <= WHOLE_UP_TO:
        return np.arange(instance.n)
    graph = instance.graph
    chosen = dict.fromkeys(instance.fires[: MOST_SHOWN // 2])
    for vertex in [*instance.rules.protect[: MOST_SHOWN // 4], *defended_in(verdict.strategy)]:
        while vertex not in chosen and len(chosen) < MOST_SHOWN:
            chosen[vertex] = None
            sources = (other for other in graph.inward.neighbours(vertex) if burns[other])
            vertex = min(sources, key=lambda v: (since[v], v not in chosen), default=vertex)
    room = MOST_SHOWN if verdict.burned + len(chosen) <= MOST_SHOWN else WHOLE_UP_TO
    if room == MOST_SHOWN:
        chosen.update(dict.fromkeys(np.flatnonzero(burns).tolist()))
    ring, room = np.array(list(chosen)), min(room, max(120, 2 * len(chosen)))
    for _ in range(3):
        near = np.setdiff1d(graph.arcs_from(ring)[1], list(chosen))
        ring = near[np.argsort(burns[near], kind="stable")][: max(0, room - len(chosen))]
        chosen.update(dict.fromkeys(ring.tolist()))
    return np.array(sorted(chosen))


def _layout(distances: NDArray[np.float64]) -> NDArray[np.float64]:
    """Kamada and Kawai's layout, started from classical scaling so that it does not tangle."""
    count = len(distances)
    if count < 3:
        return np.column_stack([np.linspace(0.3, 0.7, count), np.full(count, 0.5)])
    finite = np.isfinite(distances)
    distances = np.where(finite, distances, 0.7 * distances[finite].max() + 1)
    squares = distances**2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    start = vectors[:, :-3:-1] * np.sqrt(np.abs(values[:-3:-1]))
    start += np.random.default_rng(0).normal(0, 0.05, start.shape)
    placed = networkx.kamada_kawai_layout(
        networkx.empty_graph(count),
        dist={vertex: dict(enumerate(row)) for vertex, row in enumerate(distances.tolist())},
        pos=dict(enumerate(start)),
    )
    places = np.array([placed[vertex] for vertex in range(count)])
    places -= (places.min(0) + places.max(0)) / 2
    return 0.5 + 0.47 * places / np.abs(places).max()
