"""Where the vertices lie, if their attributes say so."""

import math
import re
import warnings
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffp.errors import InputError, InputWarning, quoted
from ffp.graphs.graph_file import GraphFile
from ffp.graphs.grid import Layer
from ffp.graphs.layers import grid_of
from ffp.problem.graph import Attributes
from ffp.problem.instance import Instance
from ffp.problem.positions import as_coordinate, coordinate_names


def places_of(instance: Instance | GraphFile) -> NDArray[np.float64] | None:
    """A row (x, y) for each vertex, with NaN where it has none."""
    pair = coordinate_names(instance.attributes)
    return pair and np.column_stack(
        [_numbers(instance.attributes[name], instance.graph.labels) for name in pair]
    )


def is_latitude(name: str) -> bool:
    return name.casefold().startswith("lat")


def is_in_degrees(attributes: Attributes) -> bool:
    pair, grid = coordinate_names(attributes), grid_of(attributes)
    return bool(pair and is_latitude(pair[1])) or (grid is not None and grid.epsg == 4326)


def nearest_to(place: Any, attributes: Attributes) -> Hashable:
    """The label of the vertex nearest to "X,Y", or to a pair of numbers."""
    pair = coordinate_names(attributes)
    if pair is None:
        raise InputError("--fire-at needs coordinates: a raster, or attributes x, y or lon, lat")
    parts = re.split(r"\s*[,;]\s*|\s+", place.strip()) if isinstance(place, str) else place
    try:
        x, y = map(float, parts)
    except (TypeError, ValueError):
        x = y = math.nan
    if not math.isfinite(x + y):
        raise InputError(f"--fire-at takes two numbers, as in 4500,-12.5, not {quoted(place)}")
    labels = list(attributes[pair[0]])
    across, up = (_numbers(attributes[name], labels) for name in pair)
    squeeze = math.cos(math.radians(y)) if is_latitude(pair[1]) else 1  # of a degree of longitude
    distances = np.hypot((across - x) * squeeze, up - y)
    if np.isnan(distances).all():
        raise InputError(f"no vertex has numbers for {pair[0]} and {pair[1]}")
    spans = [(np.nanmin(each), np.nanmax(each)) for each in (across, up)]
    if np.nanmin(distances) > 0.25 * math.hypot(*(high - low for low, high in spans)):
        extent = " and ".join(
            f"{n} {a:.10g} to {b:.10g}" for n, (a, b) in zip(pair, spans, strict=True)
        )
        warnings.warn(
            f"--fire-at {x:.10g},{y:.10g} is far from every vertex: they have {extent}",
            InputWarning,
            2,
        )
    return labels[int(np.nanargmin(distances))]


def _numbers(attribute: Mapping[Hashable, Any], labels: Sequence[Hashable]) -> NDArray[np.float64]:
    """NaN where a vertex has none."""
    if isinstance(attribute, Layer) and len(attribute) == len(labels):
        return attribute.numbers
    return np.array([as_coordinate(attribute.get(label)) for label in labels])
