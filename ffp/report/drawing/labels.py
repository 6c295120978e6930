"""Putting short texts beside points, so that none covers another."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

_SIDES = ((0, -1), (0, 1), (1, 0), (-1, 0), (0.8, -0.8), (-0.8, 0.8), (0.8, 0.8), (-0.8, -0.8))
_LETTER = 0.6  # its usual width, beside the font's size


def placed_labels(
    wanted: Iterable[tuple[int, str]],
    points: NDArray[np.float64],
    radii: NDArray[np.float64],
    marked: NDArray[np.bool_],
    frame: NDArray[np.float64],
    font: float,
) -> Iterator[tuple[str, NDArray[np.float64]]]:
    """Each text that finds room beside its point, with its middle. Earlier ones choose first.

    `marked` points are not to be covered. All lengths are in one unit, from the frame's corner.
    """
    middles, halves = points[marked], np.column_stack([radii[marked]] * 2) * 0.8
    for index, text in wanted:
        half = np.array([_LETTER * font * len(text) + 2, font + 1]) / 2
        for side in _SIDES:
            middle = points[index] + side * (half + radii[index])
            is_inside = (middle >= half).all() and (middle + half <= frame).all()
            if is_inside and not (np.abs(middles - middle) < halves + half).all(axis=1).any():
                middles, halves = np.vstack([middles, middle]), np.vstack([halves, half])
                yield text, middle
                break
