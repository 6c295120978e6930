"""Rasters that GDAL reads, with the masks, places and systems of their side files."""

import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from uuid import uuid4

import numpy as np

from ffp.graphs.geo.side_files import plain_name, prj_text, side_files
from ffp.graphs.geo.systems import UNKNOWN, System, gdal, system_in
from ffp.graphs.geo.text_rasters import HEADERS, checked_text
from ffp.graphs.grid import Grid, check_shape, is_same
from ffp.graphs.parts import BY_PART, pick
from ffp.support.packing import Blob
from ffp.support.text import Source, as_text

# By GDAL's driver. Only these are let open a file, since others can name addresses to fetch.
KINDS = {
    "AAIGrid": "asc",
    "GTiff": "GeoTIFF",
    "GPKG": "GeoPackage",
    "GRASSASCIIGrid": "GRASS raster",
    "HFA": "ERDAS raster",
    "EHdr": "ESRI binary raster",
    "LCP": "FARSITE landscape",
}
_BY_SUFFIX = {".bil": "EHdr", ".flt": "EHdr", ".lcp": "LCP"}
_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_LEAST_SKEW = 0.01  # cells, over the whole raster, that count as a rotation


def driver_for(blob: Blob) -> str | None:
    """None unless it is one of the KINDS."""
    if blob.data.startswith(_TIFF_MARKS):
        return "GTiff"
    if blob.data.startswith(b"EHFA_HEADER_TAG"):
        return "HFA"
    if blob.data.startswith(b"SQLite format 3\0"):
        return "GPKG" if _holds_only_tiles(blob) else None
    head = blob.data[:4000].replace(b"\0", b"").replace(b"\r", b"\n").decode("ascii", "ignore")
    by_suffix = _BY_SUFFIX.get(Path(plain_name(blob.path)).suffix.lower())
    return next((driver for driver, header in HEADERS.items() if header.search(head)), by_suffix)


def _holds_only_tiles(blob: Blob) -> bool:
    with suppress(sqlite3.Error, UnicodeError), closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(blob.data)
        kinds = {kind for (kind,) in database.execute("SELECT data_type FROM gpkg_contents")}
        return bool(kinds) and kinds <= {"tiles", "2d-gridded-coverage"}
    return False


def read_grid(
    blob: Blob, driver: str, band: str | None, encoding: str | None, how: str = BY_PART
) -> Grid:
    """`band` is needed if there are several, and `how` says how to name it."""
    source, sides = Source(blob.path, ""), side_files(blob)
    if driver in HEADERS:
        blob = replace(blob, data=checked_text(as_text(blob, encoding), driver))
    with _opened(blob, driver, sides) as file:
        check_shape(source, None, file.height, file.width)
        names = [name or "" for name in file.descriptions]
        index = pick(source, names[:1] if _is_grey(file) else names, band, "band", how)
        if "complex" in file.dtypes[index]:
            raise source.error(None, "its cells are complex numbers")
        codes = file.read(index + 1, masked=True).astype(np.float64).filled(np.nan)
        if (nodata := file.nodatavals[index]) is not None:  # GDAL's mask misses it beside a .msk
            codes[is_same(codes, nodata)] = np.nan
        grid = _placed(source, codes * file.scales[index] + file.offsets[index], file.transform)
        return replace(grid, system=System.of(file.crs) or _system_beside(sides))


def _is_grey(file: Any) -> bool:
    """Whether it is one band in the form of a picture, as a GeoPackage stores bytes."""
    has_alpha = file.count > 1 and file.colorinterp[-1].name == "alpha"
    return has_alpha and bool((file.read()[:-1] == file.read(1)).all())


@contextmanager
def _opened(blob: Blob, driver: str, sides: dict[str, bytes]) -> Iterator[Any]:
    """From a folder in GDAL's memory, so that archives and packed files serve too."""
    from rasterio._err import CPLE_BaseError

    kind, folder = KINDS[driver], uuid4().hex
    name = Path(plain_name(blob.path))
    with gdal() as rasterio, ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        files = [
            stack.enter_context(
                rasterio.MemoryFile(data, dirname=folder, filename="r" + own[len(name.stem) :])
            )
            for own, data in {name.name: blob.data, **sides}.items()
        ]
        try:
            yield stack.enter_context(files[0].open(driver=driver))
        except (
            rasterio.errors.RasterioError,
            rasterio.errors.CRSError,
            CPLE_BaseError,
            UnicodeError,
        ):
            lacking = ", or lacks its .hdr" * (driver == "EHdr")
            raise blob.error(f"the {kind} is damaged or cut short{lacking}") from None


def _placed(source: Source, codes: Any, transform: Any) -> Grid:
    """With its rows from north to south, and its columns from west to east."""
    if transform.is_identity:
        return Grid.unplaced(codes)
    across, skew_x, left, skew_y, down, top = transform[:6]
    height, width = codes.shape
    is_sound = 0 < abs(across * down) < 1e30 and abs(left) + abs(top) < 1e30
    if not (is_sound and abs(skew_x * height / across) + abs(skew_y * width / down) < _LEAST_SKEW):
        raise source.error(None, "its rows do not run from west to east. Warp it to north up.")
    if down > 0:
        codes, top = codes[::-1], top + height * down
    if across < 0:
        codes, left = codes[:, ::-1], left + width * across
    return Grid(np.ascontiguousarray(codes), left, top, abs(across), abs(down))


def _system_beside(sides: dict[str, bytes]) -> System | None:
    """GDAL does not look for a .prj beside every kind of raster."""
    texts = (prj_text(data) for name, data in sides.items() if name.lower().endswith(".prj"))
    return next((system_in(text) or UNKNOWN for text in texts), None)
