"""Coordinates that know their system and their shapes. They travel as the attribute `x`."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ffp.graphs.geo.systems import UNKNOWN, WGS84, System, system_in
from ffp.graphs.grid import Grid, Layer
from ffp.problem.graph import Attributes
from ffp.problem.positions import coordinate_names


class Eastings(dict[Hashable, Any]):
    """The first coordinate, by label."""

    system: System | None = None
    shapes: Mapping[Hashable, Any] | None = None  # shapely's polygons, by label


def grid_of(attributes: Attributes) -> Grid | None:
    """The raster that the graph was made from, if any."""
    return next((each.grid for each in attributes.values() if isinstance(each, Layer)), None)


def _first_coordinate(attributes: Attributes) -> Any:
    pair = coordinate_names(attributes)
    return pair and attributes[pair[0]]


def shapes_of(attributes: Attributes) -> Mapping[Hashable, Any] | None:
    return getattr(_first_coordinate(attributes), "shapes", None)


def own_system(attributes: Attributes) -> System | None:
    """What its file, or --crs, says. That may be `FLAT` or `UNKNOWN`."""
    first = _first_coordinate(attributes)
    return first.grid.system if isinstance(first, Layer) else getattr(first, "system", None)


def system_of(attributes: Attributes) -> System | None:
    """Longitudes and latitudes are taken for WGS84 unless something says otherwise."""
    pair, own = coordinate_names(attributes), own_system(attributes)
    return WGS84 if own is None and pair and pair[1].casefold().startswith("lat") else own or None


def is_in_degrees(attributes: Attributes) -> bool:
    system = system_of(attributes)
    return system is not None and system.is_degrees


def with_places_of(
    attributes: Attributes, features: Any, rows: Mapping[Hashable, int] | Sequence[Hashable]
) -> Attributes:
    """With x and y from a layer's features. `rows` has each label's, or each one's label."""
    by_label = rows if isinstance(rows, Mapping) else {label: i for i, label in enumerate(rows)}
    places = features.places()
    placed = {label: row for label, row in by_label.items() if not np.isnan(places[row, 0])}
    if not placed:
        return attributes
    x = Eastings({label: places[row, 0].item() for label, row in placed.items()})
    x.system = features.system
    if features.are_polygons:
        x.shapes = {label: features.shapes[row] for label, row in placed.items()}
    others = {
        name + "_attribute" * (name.casefold() in ("x", "y")): cells
        for name, cells in attributes.items()
    }
    return {**others, "x": x, "y": {label: places[row, 1].item() for label, row in placed.items()}}


def with_own_system(attributes: Attributes, crs: str | None) -> Attributes:
    """With the one that a graph names for itself, as those of OSMnx do."""
    return with_system(attributes, system_in(str(crs)) or UNKNOWN) if crs else attributes


def with_system(attributes: Attributes, system: System) -> Attributes:
    pair, first = coordinate_names(attributes), _first_coordinate(attributes)
    if pair is None:
        return attributes
    if isinstance(first, Layer):
        grid = replace(first.grid, system=system)
        return {
            name: Layer(grid, cells.numbers) if isinstance(cells, Layer) else cells
            for name, cells in attributes.items()
        }
    x = Eastings(first)
    x.system, x.shapes = system, shapes_of(attributes)
    return {**attributes, pair[0]: x}
