"""How long the fire takes along each arc, as whole numbers of one unit so that sums are exact."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffp.errors import InputError
from ffp.problem.graph import Graph
from ffp.problem.weather.forecast import Forecast

Ticks = NDArray[np.int64]
_TOTAL_DIGITS = 15  # of the longest way through the graph; a float holds no more
LEAST_DIGITS = 6
COMPUTED_DIGITS = 7  # of the least time, where ffp works them out


@dataclass(frozen=True, eq=False)
class Times:
    """The fire takes `ticks[i]` units along the arc to `graph.indices[i]`.

    Under wind, the two arcs of an edge differ.
    """

    ticks: Ticks
    unit: Fraction
    words: str = "times"  # for people
    # The options from which they were made, for a solution file. A file among them is a Path.
    stated: Mapping[str, Any] = field(default_factory=dict)
    unburnable: tuple[int, ...] = ()  # vertices that have lost their edges to a speed of 0
    lacks_round_length: bool = False  # they come from speeds, and nobody has timed the crews
    forecast: Forecast | None = None  # the speeds and wind from which they come

    @classmethod
    def of(cls, graph: Graph, numbers: NDArray[np.float64], digits: int = 9) -> "Times":
        """Decimals stay exact where they can. Otherwise the least is rounded to `digits`."""
        if not len(numbers):
            return cls(np.zeros(0, np.int64), Fraction(1))
        least, most = float(numbers.min()), float(numbers.max())
        finest = _TOTAL_DIGITS - math.floor(math.log10(longest_way(graph, numbers))) - 1
        coarsest = -math.floor(math.log10(least))
        exact = (p for p in range(coarsest, finest + 1) if _has_places(numbers, p))
        if (places := next(exact, None)) is None:
            places = min(finest, coarsest + digits - 1)
            if places < coarsest + LEAST_DIGITS - 1:
                raise InputError(
                    f"the times range from {least:.3g} to {most:.3g}, which is too widely for "
                    "them to be added exactly. Leave out the slowest edges, or round the times."
                )
        whole = np.rint(_shifted(numbers, places)).astype(np.int64)
        common = int(np.gcd.reduce(whole))
        return cls(whole // common, common / Fraction(10) ** places)

    @property
    def numbers(self) -> NDArray[np.float64]:
        """In the user's own unit of time."""
        return in_units(self.ticks, self.unit)

    @cached_property
    def digest(self) -> str:
        digest = hashlib.sha256(str(self.unit).encode())
        digest.update(np.ascontiguousarray(self.ticks, "<i8").data)
        return digest.hexdigest()


def longest_way(graph: Graph, times: NDArray[Any]) -> Any:
    """No path is longer: it leaves each vertex at most once."""
    starts = graph.indptr[:-1][graph.degrees > 0]
    return np.maximum.reduceat(times, starts).sum().item() if len(starts) else 0


def in_units(ticks: Any, unit: Fraction) -> NDArray[np.float64]:
    """Divided last, so that 3 tenths are 0.3."""
    return np.asarray(ticks, np.float64) * float(unit.numerator) / float(unit.denominator)


def _shifted(numbers: NDArray[np.float64], places: int) -> NDArray[np.float64]:
    return numbers * 10.0**places if places >= 0 else numbers / 10.0**-places


def _has_places(numbers: NDArray[np.float64], places: int) -> bool:
    """A sample comes first, since computed times fail at once."""
    return all(
        (_shifted(np.rint(_shifted(part, places)), -places) == part).all()
        for part in (numbers[:: 1 + len(numbers) // 1000], numbers)
    )
