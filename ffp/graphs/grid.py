"""A raster as a graph. Its cells are labelled row by row from 1, from the top left."""

import hashlib
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ffp.errors import InputError
from ffp.graphs.geo.systems import System
from ffp.problem.graph import Graph, Ints
from ffp.support.memory import check_room
from ffp.support.text import Source

MAX_CELLS = 20_000_000
_MOST_CODES = 40  # that are listed
_BYTES_FOR_A_CELL = 150
_USUAL_FILLS = (-9999, -99999, -32767, -32768, 32767, 65535, -(2**31), 2**31 - 1, 2**32 - 1)


def check_shape(source: Source, line: int | None, height: int, width: int) -> None:
    if width * height > MAX_CELLS:
        cause = f"{width:,} by {height:,} cells are more than the limit of {MAX_CELLS:,}"
        raise source.error(line, f"{cause}. Crop the raster, or make its cells larger.")
    check_room(source.path, _BYTES_FOR_A_CELL * width * height)


def codes_of(array: Any) -> NDArray[np.float64]:
    """A copy of a numpy array, with NaN where it is masked."""
    if array.ndim != 2 or array.dtype.kind not in "biuf" or not array.size:
        found = f"{array.dtype} of shape {array.shape}"
        raise InputError(f"a raster is a 2-D array of numbers, not {found}")
    return np.asarray(np.ma.filled(array.astype(np.float64), np.nan))


def is_same(codes: NDArray[np.float64], number: float) -> NDArray[np.bool_]:
    """Rasters are mostly held in single precision, and written out with more or fewer digits.

    So they are compared within that, but for whole numbers that may be codes of their own.
    """
    if number % 1 == 0 and abs(number) < 2**53:
        return codes == number
    return np.isclose(codes, number, rtol=5e-7, atol=0)


def is_fill(numbers: ArrayLike) -> NDArray[np.bool_]:
    """Whether each is a number that programs write where they have no data."""
    return np.isin(numbers, _USUAL_FILLS) | (np.abs(numbers) > 1e30)


@dataclass(frozen=True, eq=False)
class Grid:
    codes: NDArray[np.float64]  # NaN where a cell is no vertex
    left: float
    top: float
    cell_width: float
    cell_height: float
    system: System | None = None
    barren: NDArray[np.bool_] | None = None  # the cells that have data, but cannot burn
    is_open: bool = False  # the land goes on, so the fire must not reach the edge

    @classmethod
    def unplaced(cls, codes: NDArray[np.float64]) -> "Grid":
        """Cells of size 1, with the origin at the bottom left."""
        return cls(codes, 0, len(codes), 1, 1)

    @property
    def is_placed(self) -> bool:
        has_unit_cells = self.cell_width == self.cell_height == 1
        return not (has_unit_cells and self.left == 0 and self.top == len(self.codes))

    @property
    def corners(self) -> NDArray[np.float64]:
        """The lowest (x, y), and the highest."""
        height, width = self.codes.shape
        right, bottom = self.left + width * self.cell_width, self.top - height * self.cell_height
        return np.array([[self.left, bottom], [right, self.top]])

    @property
    def transform(self) -> Any:
        """For rasterio."""
        from rasterio import Affine

        return Affine(self.cell_width, 0, self.left, 0, -self.cell_height, self.top)

    @cached_property
    def has_data(self) -> NDArray[np.bool_]:
        is_vertex = ~np.isnan(self.codes)
        return is_vertex if self.barren is None else is_vertex | self.barren

    @cached_property
    def on_edge(self) -> NDArray[np.bool_]:
        """For each vertex, whether it is on the rim, or beside NODATA that reaches the rim."""
        outside = np.pad(~self.has_data, 1, constant_values=True)
        if not self.has_data.all():
            from scipy.ndimage import label

            regions, _ = label(outside, np.ones((3, 3)))
            outside = regions == regions[0, 0]
        rows = outside[:-2] | outside[1:-1] | outside[2:]
        return (rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:]).ravel()[self.cells]

    def without(self, unburnable: NDArray[np.bool_]) -> "Grid":
        """Those cells are then no vertices."""
        codes = np.where(unburnable, np.nan, self.codes)
        barren = self.has_data & np.isnan(codes) & ~is_fill(self.codes)
        return replace(self, codes=codes, barren=barren)

    @cached_property
    def digest(self) -> str:
        """Of where it lies. Its graph tells which cells it has."""
        place = (self.codes.shape, self.left, self.top, self.cell_width, self.cell_height)
        return hashlib.sha256(repr(np.hstack(place).tolist()).encode()).hexdigest()[:16]

    @property
    def codes_in_words(self) -> str:
        """Of its vertices, each with its count of cells."""
        codes, counts = np.unique(self.codes.ravel()[self.cells], return_counts=True)
        if len(codes) > _MOST_CODES:
            return f"{len(codes):,} numbers, from {codes[0]:.7g} to {codes[-1]:.7g}"
        return ", ".join(
            f"{code:.7g} ({count:,})" for code, count in zip(codes, counts, strict=True)
        )

    @cached_property
    def cells(self) -> Ints:
        """Each vertex's place among all cells, which is its label less 1."""
        return np.flatnonzero(~np.isnan(self.codes))

    def graph(self, neighbours: int, directed: bool) -> Graph:
        """Built without sorting: the steps below are in the order of the labels."""
        steps = [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1)]
        steps = [step for step in steps if any(step) and (neighbours == 8 or not all(step))]
        (height, width), is_vertex = self.codes.shape, ~np.isnan(self.codes)
        number = np.full((height + 2, width + 2), -1, np.int32)
        number[1:-1, 1:-1][is_vertex] = np.arange(len(self.cells))
        near = np.column_stack(
            [number[1 + down :, 1 + right :][:height, :width][is_vertex] for down, right in steps]
        )
        starts = np.concatenate([[0], np.cumsum((near >= 0).sum(axis=1))]).astype(np.int32)
        labels = range(1, height * width + 1) if is_vertex.all() else (self.cells + 1).tolist()
        return Graph(starts, near[near >= 0], labels, directed)

    def attributes(self) -> dict[str, "Layer"]:
        """Each cell's code, and the coordinates of its middle."""
        row, column = np.divmod(self.cells, self.codes.shape[1])
        return {
            "code": Layer(self, self.codes.ravel()[self.cells]),
            "x": Layer(self, self.left + (column + 0.5) * self.cell_width),
            "y": Layer(self, self.top - (row + 0.5) * self.cell_height),
        }


@dataclass(frozen=True, eq=False)
class Layer(Mapping[Hashable, float]):
    """A number for each vertex of a grid, by label, without a dictionary's memory."""

    grid: Grid
    numbers: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[Hashable]:
        return iter((self.grid.cells + 1).tolist())

    def __getitem__(self, label: Any) -> float:
        place = (
            self.grid.cells.searchsorted(int(label) - 1) if str(label).isdecimal() else len(self)
        )
        if place == len(self) or self.grid.cells[place] != int(label) - 1:
            raise KeyError(label)
        return float(self.numbers[place])

    def labels_where(self, chosen: NDArray[np.bool_]) -> list[Hashable]:
        return (self.grid.cells[chosen] + 1).tolist()

    def items(self) -> Any:
        return zip(self, self.numbers.tolist(), strict=True)
