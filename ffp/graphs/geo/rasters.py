"""Rasters that GDAL reads, with the masks, places and systems of their side files."""

import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from uuid import uuid4

import numpy as np

from ffp.errors import InputError
from ffp.graphs.geo.extra import INSTALL, optional
from ffp.graphs.geo.side_files import plain_name, prj_text, side_files
from ffp.graphs.geo.systems import System, gdal, system_in
from ffp.graphs.grid import Grid, check_shape
from ffp.graphs.parts import BY_PART, pick
from ffp.support.packing import Blob
from ffp.support.text import Source

# By GDAL's driver. Only these are let open a file, since others can name addresses to fetch.
KINDS = {
    "GTiff": "GeoTIFF",
    "GRASSASCIIGrid": "GRASS raster",
    "HFA": "ERDAS raster",
    "EHdr": "ESRI binary raster",
    "LCP": "FARSITE landscape",
}
_BY_SUFFIX = {".bil": "EHdr", ".flt": "EHdr", ".lcp": "LCP"}
_GRASS = re.compile(rb"(?i)\s*((proj|zone|north|south|east|west|rows|cols): *\S+\s+){6}")
_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def driver_for(blob: Blob) -> str | None:
    """None unless it is one of the KINDS."""
    if blob.data.startswith(_TIFF_MARKS):
        return "GTiff"
    if blob.data.startswith(b"EHFA_HEADER_TAG"):
        return "HFA"
    if _GRASS.match(blob.data, 0, 1000):
        return "GRASSASCIIGrid"
    return _BY_SUFFIX.get(Path(plain_name(blob.path)).suffix.lower())


def read_grid(
    blob: Blob, driver: str, band: str | None, how: str = BY_PART, alone: bool = False
) -> Grid:
    """`band` is needed if there are several, and `how` says how to name it.

    A file is read `alone` without its side files.
    """
    source, sides = Source(blob.path, ""), {} if alone else side_files(blob)
    with _opened(blob, driver, sides) as file:
        check_shape(source, None, file.height, file.width)
        index = pick(source, [name or "" for name in file.descriptions], band, "band", how)
        if "complex" in file.dtypes[index]:
            raise source.error(None, "its cells are complex numbers")
        codes = file.read(index + 1, masked=True).astype(np.float64).filled(np.nan)
        grid = _placed(source, codes * file.scales[index] + file.offsets[index], file.transform)
        return replace(grid, system=System.of(file.crs) or _system_beside(source, sides))


def with_side_files(grid: Grid, blob: Blob) -> Grid:
    """For an ESRI ASCII grid, whose own text ffp reads by itself."""
    source, sides = Source(blob.path, ""), side_files(blob)
    if not sides:
        return grid
    if optional("rasterio") is None:
        source.doubt(f"{' and '.join(sides)} beside it was not read. {INSTALL}.")
        return grid
    try:
        with _opened(blob, "AAIGrid", sides) as file:
            system, codes = System.of(file.crs), grid.codes
            if any(not name.lower().endswith(".prj") for name in sides):
                codes = np.where(file.read_masks(1), codes, np.nan)
    except (InputError, ValueError):
        system, codes = None, grid.codes
        if unread := [name for name in sides if not name.lower().endswith(".prj")]:
            source.doubt(f"GDAL cannot open it, so {' and '.join(unread)} was not read")
    return replace(grid, codes=codes, system=system or _system_beside(source, sides))


@contextmanager
def _opened(blob: Blob, driver: str, sides: dict[str, bytes]) -> Iterator[Any]:
    """From a folder in GDAL's memory, so that archives and packed files serve too."""
    kind, folder = KINDS.get(driver, "raster"), uuid4().hex
    name = Path(plain_name(blob.path))
    with gdal(blob.path, f"reading this {kind}") as rasterio, ExitStack() as stack:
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
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError):
            lacking = ", or lacks its .hdr" * (driver == "EHdr")
            raise blob.error(f"the {kind} is damaged or cut short{lacking}") from None


def _placed(source: Source, codes: Any, transform: Any) -> Grid:
    """With its rows from north to south, and its columns from west to east."""
    if transform.is_identity:
        return Grid.unplaced(codes)
    across, skew_x, left, skew_y, down, top = transform[:6]
    if skew_x or skew_y or not (0 < abs(across * down) < 1e30 and abs(left) + abs(top) < 1e30):
        raise source.error(None, "its rows do not run from west to east. Warp it to north up.")
    height, width = codes.shape
    if down > 0:
        codes, top = codes[::-1], top + height * down
    if across < 0:
        codes, left = codes[:, ::-1], left + width * across
    return Grid(np.ascontiguousarray(codes), left, top, abs(across), abs(down))


def _system_beside(source: Source, sides: dict[str, bytes]) -> System | None:
    """GDAL does not look for a .prj beside every kind of raster."""
    for name, data in sides.items():
        if name.lower().endswith(".prj"):
            system = system_in(prj_text(data))
            if system is None:
                source.doubt(f"{name} beside it holds no coordinate system that PROJ knows")
            return system
    return None
