"""A second raster, in a file or an array, that gives each cell of a landscape a number."""

from typing import Any

import numpy as np

from ffp.errors import InputError
from ffp.graphs.grid import Grid, Layer, codes_of
from ffp.problem.graph import Attributes
from ffp.support.packing import Blob
from ffp.support.text import Source, as_text


def grid_of(attributes: Attributes) -> Grid | None:
    """The raster that the graph was made from, if any."""
    return next((each.grid for each in attributes.values() if isinstance(each, Layer)), None)


def is_layer_array(given: Any, attributes: Attributes) -> bool:
    return isinstance(given, np.ndarray) and given.ndim == 2 and grid_of(attributes) is not None


def layer_of_array(array: Any, attributes: Attributes, flag: str, nodata: float = 0) -> Layer:
    try:
        return _layer(codes_of(array), grid_of(attributes), nodata)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def layer_in(blob: Blob, attributes: Attributes, nodata: float = 0) -> Layer | None:
    """None unless the file is a raster."""
    from ffp.graphs.formats.geotiff import grid_in_tiff, is_tiff
    from ffp.graphs.formats.raster import HEADER, grid_in

    if is_tiff(blob):
        grid = grid_in_tiff(blob)
    elif HEADER.search(blob.data[:2000].replace(b"\0", b"").decode("ascii", "ignore")):
        grid = grid_in(as_text(blob))
    else:
        return None
    try:
        layer = _layer(grid.codes, grid_of(attributes), nodata)
    except InputError as error:
        raise blob.error(str(error)) from None
    own = layer.grid
    if abs(grid.left - own.left) + abs(grid.top - own.top) > own.cell_width / 2:
        Source(blob.path, "").doubt("it has the graph's shape, but its header puts it elsewhere")
    return layer


def _layer(codes: Any, own: Grid | None, nodata: float) -> Layer:
    size = "{1} by {0}".format
    if own is None or codes.shape != own.codes.shape:
        graph = "no raster" if own is None else size(*own.codes.shape)
        raise InputError(f"this raster is {size(*codes.shape)}, but the graph is {graph}")
    numbers = codes.ravel()[own.cells]
    return Layer(own, np.where(np.isnan(numbers), nodata, numbers))
