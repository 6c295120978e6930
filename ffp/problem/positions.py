"""Which of a graph's attributes are coordinates."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

_POSITIONS = ("pos", "position", "graphics", "viz")
_PLANE = (("x", "y"), ("easting", "northing"), ("x_coord", "y_coord"), ("xcoord", "ycoord"))
_GLOBE = (("lon", "lat"), ("long", "lat"), ("lng", "lat"), ("longitude", "latitude"))


def coordinate_names(attributes: Iterable[str]) -> tuple[str, str] | None:
    names = {name.casefold(): name for name in attributes}
    pairs = ((names[x], names[y]) for x, y in _PLANE + _GLOBE if x in names and y in names)
    return next(pairs, None)


def with_coordinates(attributes: Mapping[str, Mapping[Any, Any]]) -> Mapping[str, Any]:
    """Adds x and y from a position: DOT's or networkx's `pos`, or GML's `graphics`.

    An x or y of the user's own is never replaced.
    """
    if coordinate_names(attributes) is None and not {"x", "y"} & attributes.keys():
        for name in filter(attributes.__contains__, _POSITIONS):
            pairs = {vertex: _pair(cell) for vertex, cell in attributes[name].items()}
            if known := {vertex: pair for vertex, pair in pairs.items() if pair}:
                x, y = ({vertex: pair[i] for vertex, pair in known.items()} for i in (0, 1))
                return {**attributes, "x": x, "y": y}
    return attributes


def _pair(position: Any) -> list[float] | None:
    if isinstance(position, Mapping):
        inner = position.get("position", position)  # networkx keeps GEXF's under viz
        position = [inner.get("x"), inner.get("y")] if isinstance(inner, Mapping) else inner
    if isinstance(position, np.ndarray):
        position = position.tolist()
    if isinstance(position, str):
        position = re.split(r"[,\s]+", position.strip(" !()[]"))
    pair = list(map(as_coordinate, position))[:2] if isinstance(position, Iterable) else []
    return pair if len(pair) == 2 and not math.isnan(sum(pair)) else None


def as_coordinate(cell: Any) -> float:
    """NaN if it is no finite number. A decimal comma is read too."""
    try:
        number = float(str(cell).replace(",", "."))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan
