"""What a picture of a strategy shows, where, and in which colours."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.colors import Colormap, LinearSegmentedColormap, to_rgba_array
from numpy.typing import NDArray

from ffp.graphs.coordinates import places_of
from ffp.graphs.geo.ground import EARTH_RADIUS, distortion_at
from ffp.graphs.grid import Grid
from ffp.graphs.places import grid_of, is_in_degrees, shapes_of, system_of
from ffp.problem.durations import in_words
from ffp.problem.fates import BURNED, DEFENDED, FATES, SAVED, fates_of
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.objectives import SAVED as NUMBER_SAVED
from ffp.problem.positions import coordinate_names
from ffp.problem.referee import Verdict
from ffp.problem.strategy import Strategy
from ffp.problem.summary import firefighters_in_words
from ffp.problem.weather.margins import FireLine
from ffp.problem.weather.scenarios import weather_of
from ffp.report.drawing.layout import layout, shown_vertices
from ffp.report.drawing.time_steps import steps_of_time
from ffp.report.drawing.wording import OF_FIRE, Wording
from ffp.report.formats import printable
from ffp.report.style import BLACK

STATES = (*FATES, "untouched")
UNTOUCHED = len(FATES)
COLOURS = ("#1a1a1a", "#e8601c", "#0072B2", "#bfdcb8", "#e0e0e0")
# Both run from dark in the first round to light in the last, and differ for colour-blind readers.
RAMPS: dict[int, Colormap] = {
    BURNED: LinearSegmentedColormap.from_list("burned", ["#7f0000", "#e8601c", "#fed976"]),
    DEFENDED: LinearSegmentedColormap.from_list("defended", ["#08205b", "#0072B2", "#5fd0f0"]),
}
SHADES = {
    state: LinearSegmentedColormap.from_list("", [COLOURS[state], dark], 8)(range(8), bytes=True)
    for state, dark in ((SAVED, "#2f7d32"), (UNTOUCHED, "#808080"))
}
# Rings around a vertex: their colour, and whether they are dashed.
RINGS = {"protected": ("#c51b8a", False), "undefendable": (BLACK, True), "weakest": (BLACK, False)}
BARREN = "#a9b4c2"  # the cells that cannot burn
_LEAST_PLACED = 0.8  # the share of the vertices that must have coordinates, for a map


@dataclass(frozen=True)
class Scale:
    """What the colours of the burned and the defended stand for."""

    when: str  # the words before one of the moments
    moments: list[str]  # for each step from 0
    is_rounds: bool = False
    is_chance: bool = False  # the defended then have no step of their own
    wording: Wording = OF_FIRE

    @property
    def legend(self) -> tuple[str, ...]:
        """For each of the STATES."""
        words = self.wording
        if self.is_chance:
            return (
                words.start,
                words.burns,
                words.defended,
                f"{words.burns} in under 1%",
                "less likely",
            )
        return words.start, words.burned, words.defended, words.spared, "not yet reached"


@dataclass(frozen=True)
class Scene:
    """Arrays have an entry for each vertex shown.

    A *round* is one step of the `scale`, which may as well be of time or of chance.
    """

    instance: Instance
    title: str
    remark: str
    counts: list[str]  # for each round from 0, a line about the whole graph
    vertices: Ints
    fates: Ints  # FIRE, BURNED, DEFENDED or SAVED
    since: Ints  # the round from which the fate is known
    places: NDArray[np.float64]
    axes: tuple[str, str] | None  # on a map, the names of the coordinates
    grid: Grid | None  # if the vertices are the cells of a raster
    scale: Scale
    weakest: tuple[int, ...] = ()  # the vertex, if there are weathers

    @property
    def rounds(self) -> int:
        return len(self.counts) - 1

    def name(self, index: int) -> str:
        return printable(self.instance.graph.name(self.vertices[index]))

    def states(self, round_: int) -> Ints:
        return np.where(self.since <= round_, self.fates, UNTOUCHED)

    def colours(self, round_: int) -> NDArray[np.uint8]:
        """Red, green, blue and opacity."""
        unreached = _bytes(COLOURS[-1:]) if self.grid is None else SHADES[UNTOUCHED][self.levels]
        return np.where((self.since <= round_)[:, None], self._final_colours, unreached)

    @cached_property
    def levels(self) -> Ints:
        """A cell's value in sevenths of the highest, which picks its shade."""
        values = self.values
        if values is None or self.grid is None or values.min() == values.max():
            return np.zeros(len(self.vertices), np.int8)
        return np.rint(7 * values / values.max()).astype(np.int8)

    def ramp(self, fate: int) -> NDArray[np.uint8]:
        """The colour of BURNED or DEFENDED, for each round from 0."""
        return RAMPS[fate]((np.arange(self.rounds + 1) - 1) / max(1, self.rounds - 1), bytes=True)

    @cached_property
    def _final_colours(self) -> NDArray[np.uint8]:
        colours = _bytes(COLOURS)[self.fates]
        colours[self.fates == SAVED] = SHADES[SAVED][self.levels[self.fates == SAVED]]
        for fate in [BURNED] if self.scale.is_chance else RAMPS:
            colours[self.fates == fate] = self.ramp(fate)[self.since[self.fates == fate]]
        return colours

    @cached_property
    def edges(self) -> Ints:
        """Among the vertices shown. A raster needs none."""
        if self.grid is not None:
            return np.zeros((0, 2), np.int32)
        index = np.full(self.instance.n, -1, np.int32)
        index[self.vertices] = np.arange(len(self.vertices))
        ends = index[self.instance.graph.edges()]
        return ends[(ends >= 0).all(axis=1)]

    @cached_property
    def rings(self) -> dict[str, NDArray[np.bool_]]:
        """Those of RINGS that some vertex has."""
        rules = self.instance.rules
        ringed = {
            "protected": rules.protect,
            "undefendable": rules.undefendable,
            "weakest": self.weakest,
        }
        return {name: self.instance.flags(vs)[self.vertices] for name, vs in ringed.items() if vs}

    @cached_property
    def values(self) -> NDArray[np.float64] | None:
        values = self.instance.rules.values
        return None if values is None else values.numbers[self.vertices]

    @cached_property
    def areas(self) -> NDArray[np.float64]:
        """Of each vertex's mark, beside the usual one."""
        values = self.values
        if values is None or self.grid is not None or values.min() == values.max():
            return np.ones(len(self.vertices))
        return 0.6 + 2 * values / values.max()

    @cached_property
    def squeeze(self) -> float:
        """How long a unit of x is beside one of y. A degree of longitude is the shorter."""
        is_globe = self.axes is not None and is_in_degrees(self.instance.attributes)
        return max(0.05, math.cos(math.radians(self.places[:, 1].mean()))) if is_globe else 1

    @cached_property
    def shapes(self) -> list[Any] | None:
        """The polygon of each vertex, if they have them."""
        by_label, labels = shapes_of(self.instance.attributes), self.instance.graph.labels
        if self.axes is None or by_label is None:
            return None
        return [by_label[labels[vertex]] for vertex in self.vertices]

    @property
    def has_barren(self) -> bool:
        barren = None if self.grid is None else self.grid.barren
        return barren is not None and bool(barren.any())

    @cached_property
    def unit_of_x(self) -> tuple[float, str] | None:
        """How long it is, and in what. None where the coordinates may mean nothing."""
        system = system_of(self.instance.attributes) if self.axes else None
        if system is not None and system.is_degrees:
            return math.radians(EARTH_RADIUS) * self.squeeze, "m"
        if system is not None:
            middle = self.places.mean(axis=0, keepdims=True)
            return math.hypot(*distortion_at(middle, system)[0, :, 0]), "m"
        return None if self.grid is None and self.shapes is None else (1.0, "map units")

    def window(self, among: NDArray[np.bool_] | None = None) -> NDArray[np.float64]:
        """The lowest and the highest corner of a frame around all vertices, or `among` them."""
        grid = self.grid
        if grid is not None and among is None:
            return grid.corners
        places = self.places if among is None else self.places[among]
        if self.shapes is not None:
            bounds = np.array([each.bounds for each in self.shapes])
            places = (bounds if among is None else bounds[among]).reshape(-1, 2)
        low, high = places.min(0), places.max(0)
        side = float(((high - low) * [self.squeeze, 1]).max()) or 1.0
        margin = 0.07 * side + (0 if grid is None else 2 * grid.cell_width)
        half = np.maximum((high - low) * [self.squeeze, 1], 0.35 * side) / 2 + margin
        return (low + high) / 2 + np.outer([-1, 1], half / [self.squeeze, 1])


def _bytes(colours: tuple[str, ...]) -> NDArray[np.uint8]:
    return (to_rgba_array(colours) * 255).round().astype(np.uint8)


def arrowheads(ends: NDArray[np.float64], length: float) -> NDArray[np.float64]:
    """Three corners for each arc (tail, head), two thirds of the way along it."""
    tails, along = ends[:, 0], ends[:, 1] - ends[:, 0]
    back = along * length / np.linalg.norm(along, axis=1, keepdims=True).clip(1e-12)
    tip, side = tails + 2 / 3 * along + back / 2, back[:, ::-1] * [0.35, -0.35]
    return np.stack([tip, tip - back + side, tip - back - side], axis=1)


def make_scene(instance: Instance, verdict: Verdict, wording: Wording = OF_FIRE) -> Scene:
    fates, since = fates_of(instance, verdict)
    if instance.is_timed:
        step, since, counts = steps_of_time(instance, verdict, wording)
        moments = [in_words(step * each) for each in range(len(counts))]
        scale = Scale("by time", moments, wording=wording)
    else:
        counts = _counts(verdict, wording)
        moments = list(map(str, range(verdict.rounds + 1)))
        scale = Scale("in round", moments, is_rounds=True, wording=wording)
    objective = instance.objective
    score = "" if objective is NUMBER_SAVED else f"{objective.name} {verdict.score:,}, "
    outcome = f"{score}{verdict.saved:,} of {instance.n:,} saved"
    return placed_scene(instance, verdict.strategy, fates, since, scale, outcome, counts)


def placed_scene(
    instance: Instance,
    strategy: Strategy,
    fates: Ints,
    since: Ints,
    scale: Scale,
    outcome: str,
    counts: list[str],
) -> Scene:
    axes, grid, places = None, None, places_of(instance)
    shown: Ints = np.flatnonzero([] if places is None else ~np.isnan(places).any(axis=1))
    if places is not None and _is_map(instance, places[shown]):
        axes, places = coordinate_names(instance.attributes), places[shown]
        grid = grid_of(instance.attributes)
        grid = grid if grid is not None and len(grid.cells) == instance.n else None
        part = f"{instance.n - len(shown):,} vertices have no coordinates, and are not shown"
    else:
        shown = shown_vertices(instance, strategy, fates <= BURNED, since)
        places = layout(instance.graph, shown)
        part = f"{len(shown):,} of {instance.n:,} vertices are shown, "
        part += f"around the {scale.wording.burned} and the {scale.wording.defended}"
    rules, burned = instance.rules, int((fates <= BURNED).sum())
    weakest = FireLine(instance, strategy, burned).weakest() if weather_of(instance) else None
    valued = (
        "cells of more value are deeper in colour" if grid else "vertices of more value are larger"
    )
    remarks = [part * (len(shown) < instance.n), valued * bool(rules.values)]
    remarks.append("a defended vertex burns too, and only delays the fire" * bool(rules.delay))
    remarks.append("the line breaks first at its weakest point" * (weakest is not None))
    return Scene(
        instance,
        printable(f"{instance.name}, {firefighters_in_words(instance)}: {outcome}"),
        "; ".join(filter(None, remarks)),
        counts,
        vertices=shown,
        fates=fates[shown],
        since=since[shown],
        places=places,
        axes=axes,
        grid=grid,
        scale=scale,
        weakest=() if weakest is None else (weakest,),
    )


def _counts(verdict: Verdict, words: Wording) -> list[str]:
    burned = np.cumsum([len(group) for group in verdict.burned_in])
    defended = np.cumsum([0, *map(len, verdict.strategy)])
    return [
        f"Round {t} of {verdict.rounds}: "
        f"{burned[t]:,} {words.burned}, {defended[t]:,} {words.defended}"
        for t in range(verdict.rounds + 1)
    ]


def _is_map(instance: Instance, places: NDArray[np.float64]) -> bool:
    """Not if many vertices lack a place, or all have the same one."""
    if len(places) < _LEAST_PLACED * instance.n or np.abs(places).max() > 1e30:
        return False
    return grid_of(instance.attributes) is not None or bool(np.ptp(places, axis=0).any())
