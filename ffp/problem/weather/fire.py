"""The fire of one weather. Its wind may turn as it burns, so no table of times can hold it.

On a raster it goes along straight lines of several cells, which follow an ellipse far more closely
than the eight steps of the forecast. No method's search shares this code.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ffp.problem.graph import Graph
from ffp.problem.weather.forecast import Forecast
from ffp.problem.weather.lines import REACH, lines
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel, records
from ffp.support.heap import Heap, pop, push
from ffp.support.structs import struct

HOUR = 60  # in the user's time, which is taken to be minutes
_NARROW = 0.07  # 1 less the eccentricity, for an ellipse of about 2.7
_AT_ONCE = 50_000  # vertices, between which Ctrl-C is heard


@dataclass(frozen=True)
class Conditions:
    """How one weather differs from the forecast."""

    turns: Sequence[float] = (0.0,)  # of the wind in each hour, in degrees clockwise. They repeat
    factor: float = 1.0  # on all speeds
    by_sender: bool = False  # on a raster, a step is timed by the cell that it leaves
    # For the *envelope* of weathers: each line takes its least time in winds so many degrees off.
    leeway: float | None = None


@struct
class _Land(NamedTuple):
    graph: Adjacency
    fuel: Array  # for each vertex
    steps: Array  # as in the forecast
    place: Array  # of each vertex in `vertex_at`
    vertex_at: Array  # the raster, row by row and with a rim; -1 where nothing burns
    width: int


@struct
class _Day(NamedTuple):
    """Times are in ticks."""

    land: _Land
    lines: Array
    crossings: Array
    turns: Array  # their cosines and sines
    is_envelope: bool
    leeway: tuple[float, float]  # its cosine and sine
    hour: float
    scale: float  # from the forecast's time to this weather's ticks
    horizon: int
    delay: int
    defended_at: Array
    arrival: Array
    heap: Heap


def arrivals_in(
    conditions: Conditions,
    graph: Graph,
    forecast: Forecast,
    fires: Any,
    clock: Any,
    defended_at: Any,
) -> Array:
    """A defence that comes after the fire is lost. `defended_at` has the horizon for no defence."""
    turns, leeway = np.radians(conditions.turns), np.radians(conditions.leeway or 0)
    day = _Day(
        _land(graph, forecast),
        *lines(conditions.by_sender),
        turns=np.column_stack([np.cos(turns), np.sin(turns)]).round(12),
        is_envelope=conditions.leeway is not None,
        leeway=(float(np.cos(leeway).round(12)), float(np.sin(leeway).round(12))),
        hour=float(HOUR / clock.unit),
        scale=float(1 / clock.unit) / conditions.factor,
        horizon=clock.horizon,
        delay=clock.delay,
        defended_at=defended_at,
        arrival=np.full(graph.n, clock.horizon, np.int64),
        heap=Heap.of(graph.n),
    )
    _ignite(day, np.array(fires))
    while day.heap.size[0]:
        _burn(day)
    return day.arrival


@lru_cache(maxsize=1)
def _land(graph: Graph, forecast: Forecast) -> _Land:
    fuel = records(graph.n, "pace", "eccentricity", "east", "north", "slack", kind=np.float64)
    burns = graph.degrees > 0
    fuel["pace"][burns] = 1 / (forecast.speed * (1 - forecast.eccentricity))[burns]
    fuel["eccentricity"] = forecast.eccentricity
    fuel["east"], fuel["north"] = forecast.east, forecast.north
    fuel["slack"] = (_NARROW / (1 - forecast.eccentricity)).clip(1, 4)  # a sharp head needs more
    width = int(forecast.columns.max(initial=0)) + 1 + 2 * REACH
    place = (forecast.rows + REACH) * width + forecast.columns + REACH
    vertex_at = np.full((int(forecast.rows.max(initial=0)) + 1 + 2 * REACH) * width, -1, np.int32)
    if forecast.is_raster:
        vertex_at[place[burns]] = np.flatnonzero(burns)
    steps = np.array(forecast.steps)
    return _Land(Adjacency.of(graph), fuel, steps, place.astype(np.int64), vertex_at, width)


@kernel
def _ignite(day: _Day, fires: Array) -> None:
    for fire in fires:
        day.arrival[fire] = 0
        push(day.heap, fire, 0)


@kernel
def _burn(day: _Day) -> None:
    for _ in range(_AT_ONCE):
        if not day.heap.size[0]:
            return
        vertex = pop(day.heap)
        now = day.arrival[vertex] + day.delay * (day.defended_at[vertex] <= day.arrival[vertex])
        if now >= day.horizon:
            continue
        turn = int(now / day.hour) % len(day.turns)
        if len(day.land.place):
            _along_lines(day, vertex, now, day.turns[turn, 0], day.turns[turn, 1])
        else:
            _along_edges(day, vertex, now, day.turns[turn, 0], day.turns[turn, 1])


@inlined
def _along_edges(day: _Day, vertex: int, now: int, cosine: float, sine: float) -> None:
    """To turn the wind one way is to turn each step the other."""
    land = day.land
    for arc in arcs(land.graph, vertex):
        other, east, north = land.graph.heads[arc], land.steps[1, arc], land.steps[2, arc]
        east, north = east * cosine - north * sine, east * sine + north * cosine
        pace = _pace(day, vertex, east, north, 0.0) + _pace(day, other, east, north, 0.0)
        _reach(day, other, now, land.steps[0, arc] * pace / 2)


@inlined
def _along_lines(day: _Day, vertex: int, now: int, cosine: float, sine: float) -> None:
    land, place = day.land, day.land.place[vertex]
    for line in day.lines:
        other = land.vertex_at[place + int(line.down) * land.width + int(line.right)]
        # A line to a cell that burns may end early at a defence, and so the envelope follows it.
        if other < 0 or (day.arrival[other] <= now and not day.is_envelope):
            continue
        east = line.right * land.steps[0, vertex] + line.down * land.steps[2, vertex]
        north = line.right * land.steps[1, vertex] + line.down * land.steps[3, vertex]
        length = np.sqrt(east * east + north * north)
        east, north = east * cosine - north * sine, east * sine + north * cosine
        end, pace = _follow(day, line, place, now, length, east / length, north / length)
        if end >= 0:
            _reach(day, end, now, length * pace)


@inlined
def _follow(
    day: _Day, line: Any, place: int, now: int, length: float, east: float, north: float
) -> tuple[int, float]:
    """Where a line ends, or -1, and its time for a unit of its whole length.

    It may cut the corner of a cell that is to be defended, as a step does. If it would go through,
    it ends there. So that defence is late if any part of the fire could have passed before it.
    """
    cell, total, free_down, free_right, free_pace = -1, 0.0, 0, 0, 0.0
    for crossing in range(int(line.first), int(line.end)):
        down, right = int(day.crossings[crossing, 0]), int(day.crossings[crossing, 1])
        if abs(down - free_down) > 1 or abs(right - free_right) > 1:
            break
        cell = day.land.vertex_at[place + down * day.land.width + right]
        if cell < 0:
            break
        pace = _pace(day, cell, east, north, line.slack)
        left_at = now + (total + day.crossings[crossing, 2] * pace) * length * day.scale
        if day.defended_at[cell] == day.horizon:
            free_down, free_right, free_pace = down, right, pace
        elif day.defended_at[cell] <= left_at and crossing + 1 < line.end:  # its fuel is gone
            pace = max(pace, free_pace)
        total += day.crossings[crossing, 2] * pace
    return cell, total


@inlined
def _pace(day: _Day, vertex: int, east: float, north: float, slack: float) -> float:
    """The time for a unit of distance. It is never less than the head's for the part downwind."""
    fuel = day.land.fuel[vertex]
    downwind, shortened = east * fuel.east + north * fuel.north, 1 - slack * fuel.slack
    if day.is_envelope:
        cosine, sine = day.leeway
        across = np.sqrt(max(0.0, 1 - downwind * downwind))
        nearest = 1.0 if downwind >= cosine else downwind * cosine + across * sine
        downwind = min(nearest, shortened)  # the time is least at `shortened`
    return float(fuel.pace * (max(shortened, downwind) - fuel.eccentricity * downwind))


@inlined
def _reach(day: _Day, vertex: int, now: int, time: float) -> None:
    tick = now + int(min(max(1.0, np.ceil(time * day.scale)), day.horizon))
    if tick < day.arrival[vertex]:
        day.arrival[vertex] = tick
        push(day.heap, vertex, tick)
