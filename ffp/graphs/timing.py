"""From `--times`, or from `--speed`, `--wind` and `--ellipse`, to the time along each arc."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ffp.errors import BadOption, InputError, InputWarning, blaming, quoted
from ffp.graphs.coordinates import places_of
from ffp.graphs.edge_columns import TIME, Allowed, EdgeColumns, Numbers
from ffp.graphs.graph_file import GraphFile
from ffp.graphs.places import grid_of, is_in_degrees, system_of
from ffp.graphs.rule_files import Folders
from ffp.graphs.spread_rates import Wind, times_along
from ffp.graphs.unburnable import without_unburnable
from ffp.graphs.vertex_numbers import ByVertex, by_vertex
from ffp.problem.durations import LONGEST, SHORTEST, in_words
from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.problem.rule_options import RuleOptions
from ffp.problem.times import Times

Holder = TypeVar("Holder", GraphFile, Instance)
_ALLOWED = {
    "speed": Allowed("speed", 0, LONGEST, "finite, and 0 or more"),
    "wind": Allowed("wind", -360, 360, "from 0 to 360 degrees"),
    "ellipse": Allowed("ellipse", 1, 100, "from 1 to 100"),
}
_COMPUTED_DIGITS = 7


def with_times(holder: Holder, options: RuleOptions, folders: Folders) -> Holder:
    _check_together(options)
    if options.speed is not None:
        return _with_speeds(holder, options, folders)
    if options.times is None:
        return holder
    with blaming("times"):
        return replace(holder, rules=replace(holder.rules, times=_times(holder, options.times)))


def _check_together(options: RuleOptions) -> None:
    if options.speed is not None and options.times is not None:
        raise BadOption("--speed takes the place of --times. Give one or the other.", "speed")
    for name, other in (("wind", "ellipse"), ("ellipse", "wind")):
        if getattr(options, name) is not None and options.speed is None:
            raise BadOption(f"--{name} changes the speeds. Give them with --speed.", name)
        if getattr(options, name) is not None and getattr(options, other) is None:
            cause = f"--{name} needs --{other}, as in --wind 270 --ellipse 2 for a west wind."
            raise BadOption(cause, name)


def _times(holder: Holder, given: Any) -> Times:
    if isinstance(given, Times):
        return given
    if hasattr(given, "items"):
        return Times.of(holder.graph, _by_pair(given, holder.graph, holder.rules.immune))
    if isinstance(given, bool) or not isinstance(given, str | Integral):
        raise InputError(f"--times names a column or an edge attribute, not {quoted(given)}")
    if not len(holder.graph.indices):
        return replace(Times.of(holder.graph, np.zeros(0)), stated={"times": str(given)})
    if holder.edge_columns is None:
        advice = "For times from the distances, give --speed."
        if isinstance(holder, Instance):
            advice = "If its file had them, give `times` when you make the Instance."
        raise InputError(f"--times: {holder.name} has no numbers on its edges. {advice}")
    times = holder.edge_columns.quickest(str(given), holder.graph)
    return replace(times, stated={"times": str(given)})


def _by_pair(given: Mapping[Any, Any], graph: Graph, immune: tuple[int, ...]) -> Numbers:
    """Without directions, (u, v) holds both ways unless (v, u) is given too."""
    pairs, cells = [pair for pair, _ in given.items()], [cell for _, cell in given.items()]
    if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in pairs):
        raise InputError("a dict of times has a pair of labels as each key")
    ends = np.array([list(map(graph.vertex, pair)) for pair in pairs], np.int64).reshape(-1, 2)
    columns = EdgeColumns(["time"], lambda _: cells, edges=ends, labels=graph.labels)
    places, times = columns.by_arc("time", graph, TIME)
    is_stray = (graph.places_of(ends) < 0) & (ends[:, 0] != ends[:, 1])
    if (is_stray := is_stray & ~np.isin(ends, immune).any(axis=1)).any():
        raise InputError(f"{quoted(pairs[int(is_stray.argmax())])} has a time, but is no edge")
    numbers = np.full(len(graph.indices), np.nan)
    places, first = np.unique(places, return_index=True)
    numbers[places] = times[first]
    if np.isnan(numbers).any():
        arc = int(np.isnan(numbers).argmax())
        tail, head = int(np.searchsorted(graph.indptr, arc, "right")) - 1, graph.indices[arc]
        edge = f"from {quoted(graph.name(tail))} to {quoted(graph.name(head))}"
        raise InputError(f"the time of the edge {edge} is missing")
    return numbers


def _with_speeds(holder: Holder, options: RuleOptions, folders: Folders) -> Holder:
    given: dict[str, ByVertex] = {}
    for name in _ALLOWED:
        if (source := getattr(options, name)) is not None:
            with blaming(name):
                given[name] = by_vertex(
                    source, holder.graph, holder.attributes, folders(name), name
                )
    with blaming("speed"):
        if (given["speed"].numbers == 0).any():
            holder, left = without_unburnable(holder, given["speed"].numbers != 0)
            given = {
                name: ByVertex(each.numbers[left], each.stated) for name, each in given.items()
            }
    for name, each in given.items():
        with blaming(name):
            each.check(holder.graph, _ALLOWED[name])
    with blaming("speed"):
        times = Times.of(holder.graph, _computed(holder, given), _COMPUTED_DIGITS)
    stated = {name: each.stated for name, each in given.items()}
    words = [_in_words(name, stated[name]) for name in stated]
    unburnable = tuple(np.flatnonzero(given["speed"].numbers == 0).tolist())
    times = replace(times, words="; ".join(words), stated=stated, unburnable=unburnable)
    return replace(holder, rules=replace(holder.rules, times=times))


def _computed(holder: Holder, given: dict[str, ByVertex]) -> Numbers:
    places = places_of(holder)
    if places is None:
        raise InputError("--speed needs coordinates: a raster, or attributes x, y or lon, lat")
    wind = Wind.of(given["wind"].numbers, given["ellipse"].numbers) if "wind" in given else None
    in_degrees = is_in_degrees(holder.attributes)
    grid = grid_of(holder.attributes)
    is_small = grid is not None and grid.cell_width < 0.1 and (np.abs(places) <= [360, 90]).all()
    if is_small and system_of(holder.attributes) is None:
        cause = f"{holder.name}: its cells look like degrees, and were measured as if flat"
        warnings.warn(f"{cause}. If they are, pass --crs EPSG:4326.", InputWarning, stacklevel=2)
    with np.errstate(over="ignore"):
        times = times_along(holder.graph, places, in_degrees, given["speed"].numbers, wind)
    if not ((times >= SHORTEST) & (times <= LONGEST)).all():
        raise InputError(f"--speed gives times from {times.min():g} to {times.max():g}")
    return times


def _in_words(name: str, stated: Any) -> str:
    if isinstance(stated, float):
        return f"{name} {in_words(stated)}"
    return f"{name} by {stated.name if isinstance(stated, Path) else stated or 'vertex'}"
