"""A second raster, in a file or an array, that gives each cell of a landscape a number."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ffp.errors import InputError
from ffp.graphs.geo.rasters import driver_for, read_grid
from ffp.graphs.geo.systems import gdal
from ffp.graphs.grid import Grid, Layer, codes_of, is_fill
from ffp.graphs.parts import BY_SUFFIX
from ffp.graphs.places import grid_of
from ffp.problem.graph import Attributes
from ffp.support.packing import Blob

_SMOOTH = ("wind", "ellipse")  # their NODATA is missing, and for all others it is 0
_MEASURES = ("values", "speed", *_SMOOTH)  # the others only choose cells


def is_layer_array(given: Any, attributes: Attributes) -> bool:
    return isinstance(given, np.ndarray) and given.ndim == 2 and grid_of(attributes) is not None


def layer_of_array(array: Any, attributes: Attributes, flag: str) -> Layer:
    try:
        return _layer(Grid.unplaced(codes_of(array)), grid_of(attributes), flag)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def layer_in(
    blob: Blob, band: str | None, attributes: Attributes, flag: str, encoding: str | None
) -> Layer | None:
    """None unless the file is a raster. A cell that it does not cover has NaN."""
    own = grid_of(attributes)
    if driver := driver_for(blob):
        grid = read_grid(blob, driver, band, encoding, BY_SUFFIX)
    elif own is None or (bare := _bare_grid(blob, *own.codes.shape)) is None:
        return None
    else:
        grid = bare
    try:
        return _layer(grid, own, flag)
    except InputError as error:
        raise blob.error(str(error)) from None


def _bare_grid(blob: Blob, height: int, width: int) -> Grid | None:
    """Numbers without a header, in the landscape's shape. Two columns may be labels and values."""
    text = blob.data.removeprefix(b"\xef\xbb\xbf").replace(b'"', b"")
    lines = [row for line in text.splitlines() if (row := line.rstrip(b",; \t"))]
    if width < 3 or len(lines) != height:
        return None
    for mark in (rb"\s+", rb"\s*,\s*", rb"\s*;\s*"):
        try:
            codes = np.array([re.split(mark, line.strip()) for line in lines], np.float64)
        except ValueError:
            continue
        if codes.shape == (height, width):
            return Grid.unplaced(np.where(codes == -9999, np.nan, codes))
    return None


def _layer(grid: Grid, own: Grid | None, flag: str) -> Layer:
    size, is_by_place = "{1} by {0}".format, own is not None and own.is_placed and grid.is_placed
    if own is None or not (is_by_place or grid.codes.shape == own.codes.shape):
        graph = "no raster" if own is None else size(*own.codes.shape)
        raise InputError(f"this raster is {size(*grid.codes.shape)}, but the graph is {graph}")
    codes = grid.codes if flag in _MEASURES else 1.0 * (np.nan_to_num(grid.codes) != 0)
    if flag not in _SMOOTH:
        codes = np.where(np.isnan(codes), 0, codes)
    marked = np.where(is_fill(grid.codes), grid.codes, 0)
    if is_by_place and not _is_on(grid, own):
        marked = _laid_on(own, replace(grid, codes=np.abs(marked)), "fills")
        codes = _laid_on(own, replace(grid, codes=codes), flag)
    if (np.nan_to_num(marked.ravel()[own.cells]) != 0).any():
        cause = f"some cells have {grid.codes[is_fill(grid.codes)][0]:.10g}, which is a fill value"
        raise InputError(f"{cause}. Declare it as the raster's NODATA.")
    return Layer(own, codes.ravel()[own.cells])


def _is_on(grid: Grid, own: Grid) -> bool:
    if grid.system and own.system and not grid.system.is_like(own.system):
        return False
    shifts = np.abs(grid.corners - own.corners) / [own.cell_width, own.cell_height]
    return grid.codes.shape == own.codes.shape and shifts.max() < 0.1


def _laid_on(own: Grid, grid: Grid, flag: str) -> Any:
    """Each cell takes the number at its middle. A finer raster gives its mean, or its largest."""
    from rasterio._err import CPLE_BaseError
    from rasterio.warp import Resampling, reproject

    if flag in _SMOOTH:  # a model of wind has its own coarse mesh, which may end just short
        left, top = grid.left - grid.cell_width, grid.top + grid.cell_height
        grid = replace(grid, codes=np.pad(grid.codes, 1, "edge"), left=left, top=top)
    corners, systems = own.corners, ["EPSG:3857"] * 2  # any will do, if it is the same for both
    if own.system and grid.system:
        corners = own.system.converted(corners, grid.system)
        systems = [grid.system.text, own.system.text]
    across = np.hypot(*np.diff(corners, axis=0)[0]) / np.hypot(*own.codes.shape)
    way = Resampling.nearest
    if max(grid.cell_width, grid.cell_height) < 0.7 * across and flag != "wind":
        way = Resampling.average if flag in _MEASURES else Resampling.max
    laid = np.full(own.codes.shape, np.nan)
    with gdal():
        try:
            reproject(
                grid.codes,
                laid,
                src_transform=grid.transform,
                src_crs=systems[0],
                src_nodata=np.nan,
                dst_transform=own.transform,
                dst_crs=systems[1],
                dst_nodata=np.nan,
                resampling=way,
            )
        except CPLE_BaseError as error:
            raise InputError(f"it cannot be laid on the landscape: {error}") from None
    if np.isnan(laid).all():
        advice = " If the two are in different systems, name the landscape's with --crs."
        raise InputError(f"it does not overlap the landscape.{advice * (not own.system)}")
    return laid
