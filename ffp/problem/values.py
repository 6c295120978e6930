"""What the vertices are worth, as whole numbers of one unit so that sums are exact."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

_DIGITS = 15  # of the total; a float holds no more
LARGEST, SMALLEST = 1e100, 1e-100


@dataclass(frozen=True, eq=False)
class Values:
    """Vertex v is worth `numbers[v]`, which is `weights[v]` units to 15 digits of the total."""

    numbers: NDArray[np.float64]
    weights: NDArray[np.int64]
    unit: Fraction

    @classmethod
    def of(cls, numbers: NDArray[np.float64]) -> "Values":
        total = math.fsum(numbers.tolist())
        finest = _DIGITS - math.ceil(math.log10(max(total, SMALLEST)))
        for places in range(min(0, finest), finest + 1):
            weights = np.rint(numbers * 10.0**places)
            if (weights / 10.0**places == numbers).all():
                break
        whole = weights.astype(np.int64)
        common = int(np.gcd.reduce(whole)) or 1
        return cls(numbers + 0.0, whole // common, common / Fraction(10) ** places)
