"""The 96 straight lines along which a weather's fire leaves a cell, and what they cross."""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np

from ffp.support.compiled import Array, records

REACH = 6  # cells


@cache
def lines(by_sender: bool) -> tuple[Array, Array]:
    """Each line ends `down` and `right` of its start, and has the crossings from `first` to `end`.

    A crossing has a cell, and the `share` of the line that goes at that cell's speed. That is the
    part within it, or `by_sender` the part from its middle to that of the next.
    """
    span = range(-REACH, REACH + 1)
    ends = [(down, right) for down in span for right in span if math.gcd(down, right) == 1]
    ends.sort(key=lambda end: math.atan2(*end))
    angles = np.array([math.atan2(*end) for end in ends])
    gaps = (angles - np.roll(angles, 1)) % (2 * np.pi)
    crossed = [_crossed(*end, by_sender) for end in ends]
    table = records(len(ends), "down", "right", "first", "end", "slack", kind=np.float64)
    table["down"], table["right"] = np.array(ends).T
    table["end"] = np.cumsum([len(cells) for cells in crossed])
    table["first"][1:] = table["end"][:-1]
    # A line counts as so much shorter, or the straight front between two would cut the ellipse.
    table["slack"] = 1 - np.cos(np.maximum(gaps, np.roll(gaps, -1)) / 2)
    return table, np.array([cell for cells in crossed for cell in cells], np.float64)


def _crossed(down: int, right: int, by_sender: bool) -> list[tuple[int, int, Fraction]]:
    borders = {Fraction(2 * k + 1, 2 * abs(far)) for far in (down, right) for k in range(abs(far))}
    parts = list(pairwise([Fraction(0), *sorted(borders), Fraction(1)]))
    middles = [(start + end) / 2 for start, end in parts]
    if by_sender:
        parts = list(pairwise([Fraction(0), *middles[1:-1], Fraction(1), Fraction(1)]))
    return [
        (round(down * middle), round(right * middle), end - start)
        for middle, (start, end) in zip(middles, parts, strict=True)
    ]
