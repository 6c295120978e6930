"""How likely the fire is to pass along each arc in one round."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffp.problem.durations import in_words


@dataclass(frozen=True, eq=False)
class Chances:
    """`numbers` has one for all arcs, or one for each entry of `graph.indices`."""

    numbers: NDArray[np.float64]
    column: str | None = None  # from which they were read,
    repeats: str | None = None  # and what was said of its repeated edges

    @classmethod
    def of(cls, numbers: Any, column: str | None = None, repeats: str | None = None) -> "Chances":
        numbers = np.asarray(numbers, np.float64) + 0.0
        return cls(numbers, column, repeats)

    @property
    def is_uniform(self) -> bool:
        return self.numbers.ndim == 0

    @property
    def stated(self) -> float | str | None:
        """As a solution file has it."""
        return float(self.numbers) if self.is_uniform else self.column

    @property
    def words(self) -> str:
        if self.is_uniform:
            return f"chance {in_words(float(self.numbers))}"
        return f"chance by {self.column or 'edge'}"

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.numbers.astype("<f8").tobytes()).hexdigest()
