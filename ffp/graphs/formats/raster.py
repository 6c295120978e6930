"""ESRI's ASCII raster: a few lines of header, and then a number for each cell."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from ffp.errors import InputError, quoted
from ffp.graphs.grid import Grid, check_shape
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import ReadOptions
from ffp.support.text import Source

HEADER = re.compile(r'^[\s"]*n(cols|rows)[\s",;=]+\d[^\n]*\n[\s",;]*[a-z]', re.IGNORECASE | re.M)
_ENTRY = re.compile(r"\s*(?!nan\b)([a-z_]+)[ \t]+(\S+)[ \t]*(?:\n|\Z)", re.IGNORECASE)
_KEYS = "ncols nrows xllcorner yllcorner xllcenter yllcenter cellsize dx dy nodata_value"
_DECIMAL_COMMA = re.compile(r",(\d\d?|\d{4,})\b|\b0,\d")  # and not one between thousands
_NULL = re.compile(r"\bnull\b", re.IGNORECASE)
_CODE = r"-?\d+(?:\.\d+)?(?:e[+-]?\d+)?"
_USUAL_FILLS = (-9999, -99999, -32767, -32768)


def read_raster(source: Source, options: ReadOptions) -> Parsed:
    """The grid alone. Its side files come next, and then `landscape`."""
    return Parsed((), np.zeros((0, 2), np.int64), grid=grid_in(source, options.is_former))


def landscape(source: Source, grid: Grid, options: ReadOptions) -> Parsed:
    """Any raster, without its unburnable cells."""
    unburnable = _is_among(grid.codes, options)
    if options.unburnable and not unburnable.any():
        source.doubt(f"no cell has a code of --unburnable {options.unburnable}")
    grid = grid.without(unburnable)
    if not len(grid.cells):
        raise source.error(None, "every cell is NODATA or --unburnable")
    is_fill = np.isin(grid.codes, _USUAL_FILLS) | (np.abs(grid.codes) > 1e30)
    if is_fill.any():
        code = f"{grid.codes[is_fill][0]:g}"
        cause = f"{is_fill.sum():,} cells have {code}, which looks like NODATA, and they can burn"
        source.doubt(f"{cause}. Mark them as NODATA, or pass --unburnable={code}.")
    height, width = grid.codes.shape
    how = f"{width:,} columns, {height:,} rows, {options.neighbours or 8} neighbours"
    return Parsed((), np.zeros((0, 2), np.int64), how=how, grid=grid)


def _single(numbers: ArrayLike) -> Any:
    """Rasters are mostly held in single precision, and written out with more or fewer digits."""
    with np.errstate(over="ignore"):
        return np.asarray(numbers, np.float32)


def _is_same(codes: NDArray[np.float64], number: float) -> NDArray[np.bool_]:
    """In single precision, but for whole numbers that may be codes of their own."""
    if number % 1 == 0 and abs(number) < 2**53:
        return codes == number
    return _single(codes) == _single(number)


def grid_in(source: Source, is_former: bool = False) -> Grid:
    source = replace(source, text=_NULL.sub("nan", source.text)) if _has_null(source) else source
    header, end = _header(source)
    width, height = header.get("ncols", 0), header.get("nrows", 0)
    if min(width, height) < 1 or width % 1 or height % 1:
        raise source.error(1, "a raster begins with ncols and nrows, as whole numbers from 1")
    check_shape(source, 1, int(height), int(width))
    codes = _cells(source, end, int(height), int(width))
    nodata = header.get("nodata_value", -9999)
    codes[codes == nodata if is_former else _is_same(codes, nodata)] = np.nan
    size = header.get("cellsize", 1)
    across, down = header.get("dx", size), header.get("dy", size)
    if not (across > 0 and down > 0):
        raise source.error(1, "the size of a cell must be more than 0")
    left = header.get("xllcorner", header.get("xllcenter", across / 2) - across / 2)
    bottom = header.get("yllcorner", header.get("yllcenter", down / 2) - down / 2)
    return Grid(codes, left, bottom + height * down, across, down)


def _has_null(source: Source) -> bool:
    return re.search(r"(?im)^\s*nodata_value[ \t]+null\b", source.text[:2000]) is not None


def _header(source: Source) -> tuple[dict[str, float], int]:
    header, end = dict[str, float](), 0
    while found := _ENTRY.match(source.text, end):
        key, line = found[1].lower(), source.line_at(found.start(1))
        if key not in _KEYS.split() or key in header:
            raise source.error(line, f"expected one each of {_KEYS}, found {quoted(found[1])}")
        try:
            header[key], end = float(found[2].replace(",", ".")), found.end()
        except ValueError:
            raise source.error(line, f"{key} must be a number, not {quoted(found[2])}") from None
        if "," in found[2] and re.search(r",\d{3}(?!\d)", found[2]):
            raise source.error(line, f"write {quoted(found[2])} without a comma")
        if key != "nodata_value" and not abs(header[key]) < 1e30:
            raise source.error(line, f"{key} is out of range: {quoted(found[2])}")
    return header, end


def _cells(source: Source, start: int, height: int, width: int) -> NDArray[np.float64]:
    """A row may go on in the next line, but if each has one line, their lengths are checked."""
    lines = pc.split_pattern(pa.array([source.text[start:]], pa.large_string()), "\n").values
    lines = pc.utf8_trim_whitespace(lines)
    numbers = source.line_at(start) + np.flatnonzero(pc.binary_length(lines).to_numpy() > 0)
    rows = pc.utf8_split_whitespace(lines.filter(pc.not_equal(lines, "")))
    lengths = pc.list_value_length(rows).to_numpy()
    if len(rows) == height and len(odd := np.flatnonzero(lengths != width)):
        cause = f"this row has {lengths[odd[0]]:,} cells parted by spaces, but ncols is {width:,}"
        raise source.error(int(numbers[odd[0]]), cause)
    if lengths.sum() != width * height:
        cause = f"there are {lengths.sum():,} cells, but the header says {width:,} by {height:,}"
        raise source.error(int(numbers[-1]) if len(numbers) else None, cause)
    cells = rows.values
    if "," in (body := source.text[start:]) and "." not in body and _DECIMAL_COMMA.search(body):
        cells = pc.replace_substring(cells, ",", ".")
    try:
        return cells.cast(pa.float64()).to_numpy().reshape(height, width).copy()
    except pa.ArrowInvalid:
        pattern = r"(?i)^([+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan)$"
        place = max(0, pc.index(pc.match_substring_regex(cells, pattern), False).as_py())
        line = int(numbers[np.searchsorted(lengths.cumsum(), place, "right")])
        cause = f"expected a number with a decimal point if any, found {quoted(rows.values[place])}"
        raise source.error(line, cause) from None


def _is_among(codes: NDArray[np.float64], options: ReadOptions) -> NDArray[np.bool_]:
    among, ranges = np.zeros(codes.shape, np.bool_), options.unburnable
    for part in re.split("[,;]", ranges) if ranges else ():
        found = re.fullmatch(rf"\s*({_CODE})(?:\s*(?:[-–]|\.\.)\s*({_CODE}))?\s*", part)
        low, high = (float(found[1]), float(found[2] or found[1])) if found else (math.inf, 0)
        if low > high:
            raise InputError(f"--unburnable takes codes like 0,100-105, not {quoted(part)}")
        among |= (low <= codes) & (codes <= high)
        if not options.is_former:
            among |= _is_same(codes, low) | _is_same(codes, high)
    return among
