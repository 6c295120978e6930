"""A raster as a landscape: which of its cells burn, and whether the land goes on beyond it."""

import math
import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ffp.errors import InputError, quoted
from ffp.graphs.grid import Grid, is_fill, is_same
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import NONE, ReadOptions
from ffp.support.text import Source

_CODE = r"-?\d+(?:\.\d+)?(?:e[+-]?\d+)?"


def landscape(source: Source, grid: Grid, options: ReadOptions, usual_edge: str) -> Parsed:
    """Without its unburnable cells."""
    heeded = ["neighbours", "edge"]
    if (unburnable := _is_among(grid.codes, options.unburnable)).any():
        grid, heeded = grid.without(unburnable), [*heeded, "unburnable"]
    if not len(grid.cells):
        raise source.error(None, "every cell is NODATA or --unburnable")
    height, width = grid.codes.shape
    return Parsed(
        (),
        np.zeros((0, 2), np.int64),
        how=f"{width:,} columns, {height:,} rows, {options.neighbours or 8} neighbours",
        grid=replace(grid, is_open=(options.edge or usual_edge) == "open"),
        heeded=heeded,
    )


def why_codes_are_unclear(grid: Grid, options: ReadOptions, are_named: bool) -> str:
    """Empty if all its cells may burn. Codes `are_named` by speeds, or by an array's maker."""
    codes = grid.codes.ravel()[grid.cells]
    if not (are_named or options.unburnable) and codes.min() != codes.max():
        return (
            f"its cells have the codes {grid.codes_in_words}, and nothing says which can burn. "
            "Pass --unburnable CODES for water, rock and the like, or --unburnable none, or a "
            "--speed for each code."
        )
    if options.unburnable != NONE and (fills := is_fill(codes)).any():
        code = f"{codes[fills][0]:.10g}"
        cause = f"{fills.sum():,} cells have the code {code}, which looks like NODATA"
        return f"{cause}. Add it to --unburnable, or pass --unburnable none if all can burn."
    return ""


def _is_among(codes: NDArray[np.float64], ranges: str | None) -> NDArray[np.bool_]:
    among = np.zeros(codes.shape, np.bool_)
    for part in () if ranges is None or ranges == NONE else re.split("[,;]", ranges):
        found = re.fullmatch(rf"\s*({_CODE})(?:\s*(?:[-–]|\.\.)\s*({_CODE}))?\s*", part)
        low, high = (float(found[1]), float(found[2] or found[1])) if found else (math.inf, 0)
        if low > high:
            raise InputError(f"--unburnable takes codes like 0,100-105, not {quoted(part)}")
        among |= (low <= codes) & (codes <= high) | is_same(codes, low) | is_same(codes, high)
    return among
