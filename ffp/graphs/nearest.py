"""`--fire-at`: the vertex at a place."""

import math
import re
import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np

from ffp.errors import InputError, InputNote, InputWarning, quoted
from ffp.graphs.coordinates import numbers_in
from ffp.graphs.places import grid_of, is_in_degrees, shapes_of, system_of
from ffp.graphs.spread_rates import distances
from ffp.problem.graph import Attributes
from ffp.problem.positions import coordinate_names

_FAR = 0.5  # of the map's diagonal, beyond its frame


def nearest_to(place: Any, attributes: Attributes) -> Hashable:
    """The label of the vertex at "X,Y", or at a pair of numbers, or else of the nearest."""
    pair = coordinate_names(attributes)
    if pair is None:
        raise InputError("--fire-at needs coordinates: a raster, or attributes x, y or lon, lat")
    point, labels = _point(place), list(attributes[pair[0]])
    places = np.column_stack([numbers_in(attributes[name], labels) for name in pair])
    if np.isnan(places).any(axis=1).all():
        raise InputError(f"no vertex has numbers for {pair[0]} and {pair[1]}")
    if (label := _polygon_at(point, attributes)) is not None:
        return label
    grid, flag = grid_of(attributes), "--fire-at {:.10g},{:.10g}".format(*point)
    corners = (
        np.array([np.nanmin(places, 0), np.nanmax(places, 0)]) if grid is None else grid.corners
    )
    in_degrees = is_in_degrees(attributes)
    if in_degrees:  # 350° east is 10° west
        point[0] -= 360 * round((point[0] - corners[:, 0].mean()) / 360)
    beyond, diagonal = math.dist(point, point.clip(*corners)), math.dist(*corners)
    if beyond > _FAR * diagonal > 0:
        spans = (f"{name} {a:.10g} to {b:.10g}" for name, a, b in zip(pair, *corners, strict=True))
        is_swapped = (point[::-1] == point[::-1].clip(*corners)).all()
        advice = f" Give {pair[0]} first." * bool(is_swapped)
        raise InputError(
            f"{flag} is far from every vertex: they have {' and '.join(spans)}.{advice}"
        )
    lengths = distances(places, np.broadcast_to(point, places.shape), in_degrees)
    nearest = int(np.nanargmin(lengths))
    reach = 0 if grid is None else np.array([grid.cell_width, grid.cell_height]) * (0.5 + 1e-9)
    if (np.abs(places[nearest] - point) > reach).any():
        why = "is at no vertex" if grid is None else "is on a cell that is unburnable or NODATA"
        why = "is off the map" if beyond else why
        moved = f"the fire was moved {_in_words(lengths[nearest], attributes)}"
        kind = InputWarning if beyond else InputNote
        warnings.warn(f"{flag} {why}, so {moved}, to {quoted(labels[nearest])}", kind, stacklevel=2)
    return labels[nearest]


def _point(place: Any) -> Any:
    parts = re.split(r"\s*[,;]\s*|\s+", place.strip()) if isinstance(place, str) else place
    try:
        x, y = map(float, parts)
    except (TypeError, ValueError):
        x = y = math.nan
    if not abs(x) + abs(y) < 1e100:
        raise InputError(f"--fire-at takes two numbers, as in 4500,-12.5, not {quoted(place)}")
    return np.array([x, y])


def _polygon_at(point: Any, attributes: Attributes) -> Hashable | None:
    if not (shapes := shapes_of(attributes)):
        return None
    import shapely

    holds = shapely.intersects_xy(list(shapes.values()), *point)
    return list(shapes)[int(holds.argmax())] if holds.any() else None


def _in_words(length: float, attributes: Attributes) -> str:
    system = system_of(attributes)
    metres = system and (1 if system.is_degrees else system.metres)
    shown = length * (metres or 1)
    number = f"{shown:,.0f}" if shown >= 100 else f"{shown:.3g}"
    return f"{number} {'m' if metres else 'map units'}"
