"""Coordinate systems."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from ffp.errors import InputError, quoted
from ffp.graphs.read_options import NONE


@dataclass(frozen=True)
class System:
    text: str  # EPSG:CODE, or else WKT
    name: str  # for people
    is_degrees: bool = False
    metres: float | None = None  # in a unit of the map, unless that is a degree

    def __bool__(self) -> bool:
        """Whether it says where on earth things are."""
        return bool(self.text)

    @classmethod
    def of(cls, crs: Any) -> "System | None":
        """From rasterio's. None unless it says where on earth things are."""
        if not crs or not (crs.is_geographic or crs.is_projected):
            return None
        authority = crs.to_authority(confidence_threshold=90)  # below that, a datum is guessed
        if authority in (("OGC", "CRS84"), ("EPSG", "4326")):
            return WGS84
        text = ":".join(authority) if authority else crs.to_wkt()
        name = text if authority else f"an unnamed {crs.to_dict().get('proj', 'local')} system"
        metres = crs.linear_units_factor[1] if crs.is_projected else None
        return cls(text, name, crs.is_geographic, metres)

    def is_like(self, other: "System") -> bool:
        if self.text == other.text:
            return True
        with gdal() as rasterio:
            one, two = map(rasterio.CRS.from_string, (self.text, other.text))
            # A .prj may differ in names and in the order of its axes, which move nothing.
            return bool(one == two or one.to_proj4() == two.to_proj4() != "")

    def converted(self, places: Any, other: "System") -> Any:
        """Rows (x, y) of this system, in the other."""
        with gdal():
            from rasterio._err import CPLE_BaseError
            from rasterio.warp import transform

            try:
                found = np.column_stack(transform(self.text, other.text, *places.T))
            except CPLE_BaseError:
                found = np.full(1, np.inf)
        if not np.isfinite(found).all():
            raise InputError(f"the coordinates cannot be in {self.name}. Check the system.")
        return found


WGS84 = System("EPSG:4326", "EPSG:4326", is_degrees=True)
FLAT = System("", "flat map units")  # as the user says
UNKNOWN = System("", "unknown")  # the file's own cannot be read, or does not fit its coordinates


def may_be_degrees(places: Any) -> bool:
    return not (np.abs(places) > [360.5, 90.5]).any()


@contextmanager
def gdal() -> Iterator[Any]:
    """Gives rasterio. GDAL prints nothing, fetches nothing, and keeps all digits of a text."""
    import rasterio

    log = logging.getLogger("rasterio")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        with rasterio.Env(
            PROJ_NETWORK="OFF",
            CPL_VSIL_CURL_ALLOWED_EXTENSIONS=".none",
            AAIGRID_DATATYPE="Float64",
            GRASSASCIIGRID_DATATYPE="Float64",
        ):
            yield rasterio
    finally:
        log.setLevel(level)


def system_in(text: str) -> System | None:
    """From a code, WKT or a PROJ string. None if it is none of those."""
    text = f"EPSG:{text.strip()}" if text.strip().isdecimal() else text.strip()
    if text.upper() == WGS84.text:
        return WGS84
    with gdal() as rasterio:
        try:
            if re.fullmatch(r"(?i)(epsg|esri|ogc):\w+", text):
                return System.of(rasterio.CRS.from_authority(*text.upper().split(":")))
            if text.startswith("+"):
                return System.of(rasterio.CRS.from_proj4(text))
            return System.of(rasterio.CRS.from_wkt(text))
        except (rasterio.errors.CRSError, ValueError, OverflowError):
            return None


def stated_system(given: str) -> System:
    """`--crs`."""
    if given == NONE:
        return FLAT
    if (system := system_in(given)) is None:
        raise InputError(f"--crs takes a coordinate system such as EPSG:32611, not {quoted(given)}")
    return system
