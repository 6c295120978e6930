"""GeoTIFF, through rasterio, which the extra `geotiff` installs."""

import warnings
from typing import Any

import numpy as np

from ffp.graphs.formats.raster import check_shape
from ffp.graphs.grid import Grid
from ffp.graphs.parts import pick
from ffp.support.packing import Blob
from ffp.support.text import Source


def is_tiff(blob: Blob) -> bool:
    return blob.data.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"))


def grid_in_tiff(blob: Blob, band: str | None = None) -> Grid:
    """`band` is a name or a number from 1, and is needed if there are several."""
    try:
        import rasterio
    except ImportError:
        raise blob.error(
            "reading a GeoTIFF needs rasterio, which ffp's extra `geotiff` holds. Run `pip install "
            "rasterio`, or save the raster as an ESRI ASCII grid (.asc)."
        ) from None
    try:
        with warnings.catch_warnings(), rasterio.MemoryFile(blob.data) as memory:
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with memory.open(driver="GTiff") as file:
                return _grid(Source(blob.path, ""), file, band)
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError):
        raise blob.error("the GeoTIFF is damaged or cut short") from None


def _grid(source: Source, file: Any, band: str | None) -> Grid:
    check_shape(source, None, file.height, file.width)
    index = pick(source, [name or "" for name in file.descriptions], band, "band")
    if "complex" in file.dtypes[index]:
        raise source.error(None, "its cells are complex numbers")
    codes = file.read(index + 1, masked=True).astype(np.float64).filled(np.nan)
    codes = codes * file.scales[index] + file.offsets[index]
    if file.transform.is_identity:
        return Grid.unplaced(codes)
    across, skew_x, left, skew_y, down, top = file.transform[:6]
    if skew_x or skew_y or not (across > 0 > down):
        raise source.error(None, "its rows do not run from north to south. Warp it to north up.")
    return Grid(codes, left, top, across, -down, file.crs and file.crs.to_epsg())
