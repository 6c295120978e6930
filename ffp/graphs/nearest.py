"""`--fire-at`: the vertex at a place."""

import math
import re
import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np

from ffp.errors import InputError, InputNote, quoted
from ffp.graphs.coordinates import numbers_in
from ffp.graphs.geo.ground import steps_among
from ffp.graphs.places import grid_of, is_in_degrees, shapes_of, system_of
from ffp.problem.graph import Attributes
from ffp.problem.positions import coordinate_names

_FAR = 0.5  # of a network's diagonal, beyond its frame


def nearest_to(place: Any, attributes: Attributes, flag: str = "--fire-at") -> Hashable:
    """The label of the vertex at "X,Y", or at a pair of numbers, or else of the nearest."""
    pair = coordinate_names(attributes)
    if pair is None:
        raise InputError(f"{flag} needs coordinates: a raster, or attributes x, y or lon, lat")
    point, labels = _point(place), list(attributes[pair[0]])
    places = np.column_stack([numbers_in(attributes[name], labels) for name in pair])
    if np.isnan(places).any(axis=1).all():
        raise InputError(f"no vertex has numbers for {pair[0]} and {pair[1]}")
    if (label := _polygon_at(point, attributes)) is not None:
        return label
    grid, said = grid_of(attributes), "{} {:.10g},{:.10g}".format(flag, *point)
    corners = (
        np.array([np.nanmin(places, 0), np.nanmax(places, 0)]) if grid is None else grid.corners
    )
    if in_degrees := is_in_degrees(attributes):  # 350° east is 10° west
        point[0] -= 360 * round((point[0] - corners[:, 0].mean()) / 360)
    beyond, diagonal = math.dist(point, point.clip(*corners)), math.dist(*corners)
    if beyond > _FAR * diagonal > 0 or (beyond and grid is not None):
        spans = (f"{name} {a:.10g} to {b:.10g}" for name, a, b in zip(pair, *corners, strict=True))
        is_swapped = (point[::-1] == point[::-1].clip(*corners)).all()
        advice = f" Give {pair[0]} first." * bool(is_swapped)
        raise InputError(f"{said} is off the map, which has {' and '.join(spans)}.{advice}")
    system, every = system_of(attributes), np.arange(len(places))
    steps = steps_among(np.vstack([places, point]), system if in_degrees else None)
    nearest = int(np.nanargmin(steps(every, np.full(len(every), -1))[0]))
    reach = 0 if grid is None else np.array([grid.cell_width, grid.cell_height]) * (0.5 + 1e-9)
    if (np.abs(places[nearest] - point) > reach).any():
        why = "is at no vertex" if grid is None else "is on a cell that is unburnable or NODATA"
        steps = steps_among(np.array([point, places[nearest]]), system)
        (length,), _, _ = steps(np.array([0]), np.array([1]))
        away = f"{length:,.0f}" if length >= 100 else f"{length:.3g}"
        away += " m" if system else " map units"
        taken = f"the nearest was taken: {quoted(labels[nearest])}, {away} away"
        warnings.warn(f"{said} {why}, so {taken}", InputNote, stacklevel=2)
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
