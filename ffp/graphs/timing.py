"""From `--times`, or from `--speed`, `--wind` and `--ellipse`, to the time along each arc."""

from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ffp.errors import BadOption, InputError, blaming, quoted
from ffp.graphs.coordinates import places_of
from ffp.graphs.edge_columns import TIME, Allowed, EdgeColumns, Numbers
from ffp.graphs.finder import Finder
from ffp.graphs.forecasts import across_cells, along_edges
from ffp.graphs.geo.systems import UNKNOWN, System, may_be_degrees
from ffp.graphs.graph_file import GraphFile
from ffp.graphs.grid import Grid
from ffp.graphs.places import grid_of, own_system, system_of
from ffp.graphs.unburnable import without_unburnable
from ffp.graphs.vertex_numbers import ByVertex, by_vertex
from ffp.problem.draws.weather import USUAL_ERRORS, Weather
from ffp.problem.durations import LONGEST, SHORTEST, in_words
from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.problem.rule_options import DECLARATIONS, RuleOptions
from ffp.problem.times import COMPUTED_DIGITS, Times
from ffp.problem.weather.forecast import Forecast

Holder = TypeVar("Holder", GraphFile, Instance)
_ALLOWED = {
    "speed": Allowed("speed", 0, LONGEST, "finite, and 0 or more"),
    "wind": Allowed("wind", 0, 360, "from 0 to 360 degrees"),
    "ellipse": Allowed("ellipse", 1, 100, "from 1 to 100"),
}


def with_times(holder: Holder, options: RuleOptions, finder: Finder) -> Holder:
    _check_together(options)
    if options.speed is not None:
        return _with_speeds(holder, options, finder)
    if options.times is None:
        return holder
    with blaming("times"):
        least = options.least_time and DECLARATIONS["least_time"].parse(options.least_time)
        times = _times(holder, options.times, least)
    draw = None if isinstance(holder.rules.draw, Weather) else holder.rules.draw
    return replace(holder, rules=replace(holder.rules, times=times, draw=draw))


def _check_together(options: RuleOptions) -> None:
    if options.speed is not None and options.times is not None:
        raise BadOption("--speed takes the place of --times. Give one or the other.", "speed")
    if options.least_time is not None and not isinstance(options.times, str | Integral):
        raise BadOption("--least-time has no effect unless --times names a column.", "least_time")
    if options.spread is not None and options.speed is None:
        raise BadOption("--spread has no effect without --speed.", "spread")
    for name, other in (("wind", "ellipse"), ("ellipse", "wind")):
        if getattr(options, name) is not None and options.speed is None:
            raise BadOption(f"--{name} changes the speeds. Give them with --speed.", name)
        if getattr(options, name) is not None and getattr(options, other) is None:
            cause = f"--{name} needs --{other}, as in --wind 270 --ellipse 2 for a west wind."
            raise BadOption(cause, name)


def _times(holder: Holder, given: Any, least: float | None) -> Times:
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
    times = holder.edge_columns.quickest(str(given), holder.graph, least)
    return replace(times, stated={"times": str(given), "least_time": least})


def _by_pair(given: Mapping[Any, Any], graph: Graph, immune: tuple[int, ...]) -> Numbers:
    """Without directions, (u, v) holds both ways unless (v, u) is given too."""
    pairs, cells = [pair for pair, _ in given.items()], [cell for _, cell in given.items()]
    if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in pairs):
        raise InputError("a dict of times has a pair of labels as each key")
    ends = np.array([list(map(graph.vertex, pair)) for pair in pairs], np.int64).reshape(-1, 2)
    columns = EdgeColumns(
        ["time"], lambda _: cells, edges=ends, mutual=not graph.directed, labels=graph.labels
    )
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


def _with_speeds(holder: Holder, options: RuleOptions, finder: Finder) -> Holder:
    given: dict[str, ByVertex] = {}
    for name in _ALLOWED:
        if (source := getattr(options, name)) is not None:
            with blaming(name):
                given[name] = by_vertex(source, holder.graph, holder.attributes, finder, name)
    with blaming("speed"):
        if (given["speed"].numbers == 0).any():
            _check_most_can_burn(given["speed"])
            holder, left = without_unburnable(holder, given["speed"].numbers != 0)
            given = {
                name: each._replace(numbers=each.numbers[left]) for name, each in given.items()
            }
    for name, each in given.items():
        with blaming(name):
            each.check(holder.graph, _ALLOWED[name])
    with blaming("speed"):
        forecast = _forecast(holder, given, options.spread)
        times = Times.of(holder.graph, _computed(holder.graph, forecast), COMPUTED_DIGITS)
    stated = {name: each.stated for name, each in given.items()}
    words = [_in_words(name, stated[name]) for name in stated]
    unburnable = tuple(np.flatnonzero(given["speed"].numbers == 0).tolist())
    times = replace(
        times,
        words="; ".join(words),
        stated=stated | {"spread": options.spread},
        unburnable=unburnable,
        lacks_round_length=True,
        forecast=forecast,
    )
    draw = holder.rules.draw or USUAL_ERRORS
    return replace(holder, rules=replace(holder.rules, times=times, draw=draw))


def _check_most_can_burn(speed: ByVertex) -> None:
    still, cells = int((speed.numbers == 0).sum()), len(speed.numbers)
    if speed.is_raster and 2 * still > cells:
        cause = (
            f"its speed is 0 or NODATA on {still:,} of the {cells:,} burnable cells, which takes "
            "them out of play. A simulator's is so outside its own fire: give the rate at which "
            "each cell would burn. If they truly cannot, name their codes with --unburnable."
        )
        raise InputError.at(speed.stated or "speed", None, cause)


def _checked_system(holder: Holder, places: Numbers) -> System | None:
    system, grid = system_of(holder.attributes), grid_of(holder.attributes)
    own = own_system(holder.attributes)
    if system is not None and system.is_degrees and not may_be_degrees(places):
        cause = "its coordinates cannot be degrees"
    elif system is None and own is None and _look_like_degrees(places, grid):
        cause = "its coordinates look like degrees, as with EPSG:4326"
    elif own == UNKNOWN:
        cause = "its coordinate system cannot be read, or does not fit its coordinates"
    else:
        return system
    advice = "Name their system with --crs, or pass --crs none for flat map units."
    raise InputError(f"{holder.name}: {cause}. {advice}")


def _look_like_degrees(places: Numbers, grid: Grid | None) -> bool:
    """A drawing lies around the origin, or has whole numbers. A region of the earth does not."""
    places = places[~np.isnan(places).any(axis=1)]
    if not len(places) or not may_be_degrees(places):
        return False
    if grid is not None:
        return grid.cell_width < 1
    is_far = np.hypot(*places.T).min() > np.hypot(*np.ptp(places, axis=0)) / 2
    return bool(is_far and (places % 1).any())


def _forecast(holder: Holder, given: dict[str, ByVertex], spread: str | None) -> Forecast:
    graph, places, grid = holder.graph, places_of(holder), grid_of(holder.attributes)
    if places is None:
        raise InputError("--speed needs coordinates: a raster, or attributes x, y or lon, lat")
    system, spread = (
        _checked_system(holder, places),
        spread and DECLARATIONS["spread"].parse(spread),
    )
    if grid is not None and len(grid.cells) == graph.n and spread != "edges":
        ground = across_cells(graph, grid, places, system)
    elif spread == "cells":
        raise InputError(f"--spread cells is for a raster, and {holder.name} is none")
    else:
        ground = along_edges(graph, places, system)
    calm = {"wind": np.zeros(graph.n), "ellipse": np.ones(graph.n)}
    numbers = calm | {name: each.numbers for name, each in given.items()}
    return Forecast.of(numbers["speed"], numbers["wind"], numbers["ellipse"], *ground)


def _computed(graph: Graph, forecast: Forecast) -> Numbers:
    with np.errstate(over="ignore"):
        times = forecast.times(graph)
    if not ((times >= SHORTEST) & (times <= LONGEST)).all():
        raise InputError(f"--speed gives times from {times.min():g} to {times.max():g}")
    return times


def _in_words(name: str, stated: Any) -> str:
    if isinstance(stated, float):
        return f"{name} {in_words(stated)}"
    return f"{name} by {stated.name if isinstance(stated, Path) else stated or 'vertex'}"
