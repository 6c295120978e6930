"""Coordinate systems."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ffp.errors import InputError, quoted
from ffp.graphs.geo.extra import needed


@dataclass(frozen=True)
class System:
    text: str  # EPSG:CODE, or else WKT
    name: str  # for people
    is_degrees: bool = False
    metres: float | None = None  # in a unit, unless that is a degree or unknown

    @classmethod
    def of(cls, crs: Any) -> "System | None":
        """From rasterio's. None unless it says where on earth things are."""
        if not crs or not (crs.is_geographic or crs.is_projected):
            return None
        authority = crs.to_authority()
        if authority in (("OGC", "CRS84"), ("EPSG", "4326")):
            return WGS84
        text = ":".join(authority) if authority else crs.to_wkt()
        name = text if authority else f"an unnamed {crs.to_dict().get('proj', 'local')} system"
        metres = crs.linear_units_factor[1] if crs.is_projected else None
        return cls(text, name, crs.is_geographic, metres)

    def is_like(self, other: "System") -> bool:
        if self.text == other.text:
            return True
        with gdal(None, "comparing coordinate systems") as rasterio:
            one, two = map(rasterio.CRS.from_string, (self.text, other.text))
            # A .prj may differ in names and in the order of its axes, which move nothing.
            return bool(one == two or one.to_proj4() == two.to_proj4() != "")


WGS84 = System("EPSG:4326", "EPSG:4326", is_degrees=True)


@contextmanager
def gdal(path: Any, purpose: str) -> Iterator[Any]:
    """Gives rasterio. GDAL prints nothing, writes no side file, and fetches nothing."""
    rasterio, log = needed("rasterio", path, purpose), logging.getLogger("rasterio")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        with rasterio.Env(PROJ_NETWORK="OFF", CPL_VSIL_CURL_ALLOWED_EXTENSIONS=".none"):
            yield rasterio
    finally:
        log.setLevel(level)


def system_in(text: str) -> System | None:
    """From a code, WKT or a PROJ string. None if it is none of those."""
    text = text.strip()
    with gdal(None, "a coordinate system") as rasterio:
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
    text = f"EPSG:{given.strip()}" if given.strip().isdecimal() else given.strip()
    if text.upper() == WGS84.text:
        return WGS84
    needed("rasterio", None, f"--crs {quoted(given)}")
    if (system := system_in(text)) is None:
        raise InputError(f"--crs takes a coordinate system such as EPSG:32611, not {quoted(given)}")
    return system
