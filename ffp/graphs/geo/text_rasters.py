"""Rasters in text, made safe for GDAL, which reads any word as 0 and heeds no line ends."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ffp.errors import quoted
from ffp.graphs.grid import check_shape
from ffp.graphs.tables.cells import matches
from ffp.support.text import Source

HEADERS = {
    "AAIGrid": re.compile(r'^[\s"]*n(cols|rows)[\s",;=]+\d[^\n]*\n[\s",;]*[a-z]', re.I | re.M),
    "GRASSASCIIGrid": re.compile(
        r"(?i)\A\s*((proj|zone|north|south|east|west|rows|cols): *\S+\s+){6}"
    ),
}
_KEYS = (
    *("ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy"),
    *("nodata_value", "proj", "zone", "north", "south", "east", "west", "rows", "cols", "null"),
)
_ENTRY = re.compile(r"\s*(?!(?:nan?|null)\s)([a-z_]+)(?::[ \t]*|[ \t]+)(\S+)[ \t]*(?:\n|\Z)", re.I)
_MISSING = re.compile(r"(?<!\S)(\*|NA|null|-?nan)(?!\S)", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r",(\d\d?|\d{4,})\b|\b0,\d")  # and not one between thousands
_NUMBER = r"(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|nan)"


def checked_text(source: Source, driver: str) -> bytes:
    """Its header, and a plain number or `nan` for each cell."""
    found = HEADERS[driver].search(source.text, 0, 2**16)
    header, end = _header(source, found.start() if found else 0)
    width, height = (header.get(f"n{key}", header.get(key, 0)) for key in ("cols", "rows"))
    if not min(width, height) >= 1 or width % 1 or height % 1:
        raise source.error(1, "a raster begins with ncols and nrows, as whole numbers from 1")
    check_shape(source, 1, int(height), int(width))
    if driver == "AAIGrid":
        header = _with_esri_defaults(source, header)
    body = source.text[end:]
    if any(mark in body for mark in "*nN"):
        body = _MISSING.sub("nan", body)
    if "," in body and "." not in body and _DECIMAL_COMMA.search(body):
        body = body.replace(",", ".")
    _check_cells(source, body, source.line_at(end), int(height), int(width))
    mark = " " if driver == "AAIGrid" else ": "
    lines = "".join(f"{key}{mark}{number:.17g}\n" for key, number in header.items())
    return (lines + body.lstrip()).encode()


def _header(source: Source, end: int) -> tuple[dict[str, float], int]:
    header = dict[str, float]()
    while found := _ENTRY.match(source.text, end):
        key, line, end = found[1].lower(), source.line_at(found.start(1)), found.end()
        if key == "type":  # GRASS's, which changes no number
            continue
        if key not in _KEYS or key in header:
            raise source.error(line, f"{quoted(found[1])} is repeated, or no key of a raster")
        number = _MISSING.sub("nan", found[2]).replace(",", ".")
        if not re.fullmatch(_NUMBER, number) or re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", found[2]):
            raise source.error(line, f"{key} must be a plain number, not {quoted(found[2])}")
        header[key] = float(number)
        if key not in ("nodata_value", "null") and not abs(header[key]) < 1e30:
            raise source.error(line, f"{key} is out of range: {quoted(found[2])}")
    return header, end


def _with_esri_defaults(source: Source, header: dict[str, float]) -> dict[str, float]:
    """With the corner, since GDAL takes no corner and middle together."""
    plain = {key: number for key, number in header.items() if not key.endswith("center")}
    for axis in "xy":
        if not (size := header.get(f"d{axis}", header.get("cellsize", 1))) > 0:
            raise source.error(1, "the size of a cell must be more than 0")
        plain.setdefault(f"{axis}llcorner", header.get(f"{axis}llcenter", size / 2) - size / 2)
        plain[f"d{axis}"] = size
    plain.pop("cellsize", None)
    return plain | {"nodata_value": header.get("nodata_value", -9999)}


def _check_cells(source: Source, body: str, first_line: int, height: int, width: int) -> None:
    """A row may go on in the next line, but if each has one line, their lengths are checked."""
    lines = pc.split_pattern(pa.array([body], pa.large_string()), "\n").values
    lines = pc.ascii_trim_whitespace(lines)
    numbers = first_line + np.flatnonzero(pc.binary_length(lines).to_numpy() > 0)
    lines = lines.filter(pc.not_equal(lines, ""))
    for row in np.flatnonzero(~matches(lines, rf"^{_NUMBER}(?:[ \t]+{_NUMBER})*$"))[:1].tolist():
        cells = re.split("[ \t]+", lines[row].as_py())
        found = next(cell for cell in cells if not re.fullmatch(_NUMBER, cell, re.ASCII))
        cause = f"expected a number with a decimal point if any, found {quoted(found)}"
        raise source.error(int(numbers[row]), cause)
    lengths = pc.list_value_length(pc.ascii_split_whitespace(lines)).to_numpy()
    if len(lines) == height and len(odd := np.flatnonzero(lengths != width)):
        cause = f"this row has {lengths[odd[0]]:,} cells parted by spaces, but ncols is {width:,}"
        raise source.error(int(numbers[odd[0]]), cause)
    if lengths.sum() != width * height:
        cause = f"there are {lengths.sum():,} cells, but the header says {width:,} by {height:,}"
        raise source.error(int(numbers[-1]) if len(numbers) else None, cause)
