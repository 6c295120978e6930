"""The vertices that lie under a layer's points, lines or polygons."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ffp.errors import InputError
from ffp.graphs.coordinates import numbers_in
from ffp.graphs.geo.features import Features
from ffp.graphs.geo.systems import gdal
from ffp.graphs.grid import Grid
from ffp.graphs.nearest import nearest_to
from ffp.graphs.places import grid_of, shapes_of, system_of
from ffp.problem.graph import Attributes
from ffp.problem.positions import coordinate_names


def labels_under(features: Features, attributes: Attributes, flag: str) -> list[Hashable]:
    """A point takes the nearest vertex. On a raster, only a fire's point moves to one."""
    import shapely

    if (pair := coordinate_names(attributes)) is None:
        raise InputError("a layer needs a graph with coordinates")
    shapes = shapely.get_parts(features.shapes)
    shapes, own, theirs = shapes[~shapely.is_empty(shapes)], system_of(attributes), features.system
    if own and theirs and not own.is_like(theirs):
        shapes = shapely.transform(shapes, lambda places: theirs.converted(places, own))
    grid, labels = grid_of(attributes), list[Hashable]()
    if grid is None or flag == "fire":
        is_point = shapely.get_dimensions(shapes) == 0
        points = shapely.get_coordinates(shapes[is_point]).tolist()
        labels = [nearest_to(point, attributes, "its point") for point in points]
        shapes = shapes[~is_point]
    if len(shapes):
        labels += _cells(shapes, grid) if grid else _vertices(shapes, attributes, pair)
    if not labels:
        advice = " If the two are in different systems, name the graph's with --crs." * (not own)
        raise InputError(f"no vertex lies under its features.{advice}")
    return labels


def _cells(shapes: Any, grid: Grid) -> list[Hashable]:
    """All that a line touches, and those whose middles a polygon holds, but one at least."""
    import shapely
    from rasterio.features import rasterize

    is_area = shapely.get_dimensions(shapes) == 2
    touching = [*shapes[~is_area], *shapely.point_on_surface(shapes[is_area])]
    with gdal():
        marks = rasterize(touching, grid.codes.shape, transform=grid.transform, all_touched=True)
        if is_area.any():
            rasterize(shapes[is_area], out=marks, transform=grid.transform)
    return (grid.cells[marks.ravel()[grid.cells] > 0] + 1).tolist()


def _vertices(shapes: Any, attributes: Attributes, pair: tuple[str, str]) -> list[Hashable]:
    """A polygon counts if it shares more than its border with one of the shapes."""
    import shapely

    if polygons := shapes_of(attributes):
        labels, own = list(polygons), np.array(list(polygons.values()))
    else:
        labels = list(attributes[pair[0]])
        own = shapely.points(*(numbers_in(attributes[name], labels) for name in pair))
    theirs, ours = shapely.STRtree(own).query(shapes, "intersects")
    if polygons:
        ours = ours[~shapely.touches(shapes[theirs], own[ours])]
    return [labels[place] for place in np.unique(ours)]
