"""A second raster, in a file or an array, that gives each cell of a landscape a number."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ffp.errors import InputError
from ffp.graphs.grid import Grid, Layer, codes_of
from ffp.graphs.parts import BY_SUFFIX, file_and_part
from ffp.graphs.places import grid_of
from ffp.problem.graph import Attributes
from ffp.support.packing import Blob, read_blob
from ffp.support.text import Source, as_text

# Programs and experiment files that give these a raster with a careless header must keep working.
_ONLY_WARNED = ("values", "undefendable", "protect", "fire")


def is_layer_array(given: Any, attributes: Attributes) -> bool:
    return isinstance(given, np.ndarray) and given.ndim == 2 and grid_of(attributes) is not None


def layer_of_array(array: Any, attributes: Attributes, flag: str, nodata: float = 0) -> Layer:
    try:
        return _layer(codes_of(array), grid_of(attributes), nodata)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def layer_or_blob(path: Path, attributes: Attributes, flag: str, nodata: float = 0) -> Layer | Blob:
    """The layer if the file is a raster. The path may end in ::BAND."""
    file, band = file_and_part(path)
    blob, own = read_blob(file), grid_of(attributes)
    if (grid := _grid_in(blob, band, own)) is None:
        return blob
    try:
        layer = _layer(grid.codes, own, nodata)
    except InputError as error:
        raise blob.error(str(error)) from None
    _check_grid(Source(blob.path, ""), grid, layer.grid, flag)
    return layer


def _grid_in(blob: Blob, band: str | None, own: Grid | None) -> Grid | None:
    from ffp.graphs.formats.raster import HEADER, grid_in
    from ffp.graphs.geo.rasters import driver_for, read_grid, with_side_files

    if driver := driver_for(blob):
        return read_grid(blob, driver, band, BY_SUFFIX)
    if band not in (None, "1"):
        raise blob.error(f"it has no bands, so leave out ::{band}")
    if HEADER.search(blob.data[:2000].replace(b"\0", b"").decode("ascii", "ignore")):
        return with_side_files(grid_in(as_text(blob)), blob)
    return None if own is None else _bare_grid(blob, *own.codes.shape)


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


def _check_grid(source: Source, grid: Grid, own: Grid, flag: str) -> None:
    if grid.system and own.system and not grid.system.is_like(own.system):
        cause = f"it is in {grid.system.name}, and the landscape in {own.system.name}"
        raise source.error(None, f"{cause}. Warp it onto the landscape's grid.")
    shifts = np.abs(grid.corners - own.corners) / [own.cell_width, own.cell_height]
    if not grid.is_placed or shifts.max() < 0.1:
        return
    this, other = (
        f"cells of {each.cell_width:.10g} from {each.left:.10g}, {each.top:.10g}"
        for each in (grid, own)
    )
    cause = f"it has the graph's shape, but its header puts it elsewhere: it has {this}"
    cause += f", and the landscape has {other}. Warp it onto the landscape's grid."
    if flag in _ONLY_WARNED or not own.is_placed:
        source.doubt(cause)
    else:
        raise source.error(None, cause)


def _layer(codes: Any, own: Grid | None, nodata: float) -> Layer:
    size = "{1} by {0}".format
    if own is None or codes.shape != own.codes.shape:
        graph = "no raster" if own is None else size(*own.codes.shape)
        raise InputError(f"this raster is {size(*codes.shape)}, but the graph is {graph}")
    numbers = codes.ravel()[own.cells]
    return Layer(own, np.where(np.isnan(numbers), nodata, numbers))
