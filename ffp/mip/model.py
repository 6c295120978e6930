"""An integer model in a form that any solver can take in bulk.

Variables are numbered from 1. A literal is a variable's number, or minus that for its negation.
Variable 1 is always true, so a variable that is fixed is simply the literal TRUE or FALSE.
Variables are 0 or 1, but for any whole numbers, which come last.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffp.problem.graph import Ints

TRUE, FALSE = 1, -1
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Sum:
    variables: Ints
    weights: Ints
    constant: int

    @classmethod
    def of(cls, plus: Ints, minus: Ints | None = None) -> "Sum":
        """Σ plus − Σ minus, where each term is a variable, TRUE or FALSE."""
        terms = plus if minus is None else np.concatenate([plus, minus])
        weights = np.where(np.arange(len(terms)) < len(plus), 1, -1)
        free = terms > TRUE
        return cls(terms[free], weights[free], int(weights[terms == TRUE].sum()))

    @classmethod
    def weighted(cls, terms: Ints, weights: Ints) -> "Sum":
        free = (terms > TRUE) & (weights != 0)
        return cls(terms[free], weights[free], int(weights[terms == TRUE].sum()))

    def value(self, values: Flags) -> int:
        return int(self.weights @ values[self.variables]) + self.constant


@dataclass(frozen=True)
class Rows:
    """For each row, the sum of its weights times its variables is at most its limit."""

    variables: Ints
    weights: Ints
    limits: Ints


@dataclass
class Model:
    """Minimise `objective`. Each row of each block in `clauses` has a true literal."""

    variables: int = 1
    clauses: list[Ints] = field(default_factory=lambda: [np.array([[TRUE]])])
    at_most: list[tuple[Sum, int]] = field(default_factory=list)
    objective: Sum = field(default_factory=lambda: Sum.of(np.zeros(0, np.int32)))
    hint: Flags | None = None  # a value for each 0-1 variable, at its number
    blocks: list[Rows] = field(default_factory=list)
    highest: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # of the whole numbers

    @property
    def binaries(self) -> int:
        return self.variables - len(self.highest)

    @property
    def rows(self) -> int:
        in_blocks = sum(len(block.limits) for block in self.blocks)
        return sum(map(len, self.clauses)) + len(self.at_most) + in_blocks

    def matrix(self) -> tuple[Any, Ints]:
        """A sparse A and b such that the constraints are A·x ≤ b. Column i is variable i + 1."""
        from scipy.sparse import csr_array

        columns, weights, widths, limits = [], [], [], []
        for block in self.clauses:
            # A clause says Σ x + Σ (1 - x) ≥ 1 over its plain and its negated variables.
            columns.append(np.abs(block).ravel())
            weights.append(-np.sign(block).ravel())
            widths.append(np.full(len(block), block.shape[1]))
            limits.append((block < 0).sum(axis=1) - 1)
        for total, limit in self.at_most:
            columns.append(total.variables)
            weights.append(total.weights)
            widths.append(np.array([len(total.variables)]))
            limits.append(np.array([limit - total.constant]))
        for rows in self.blocks:
            is_used = rows.weights != 0
            columns.append(rows.variables[is_used])
            weights.append(rows.weights[is_used])
            widths.append(is_used.sum(axis=1))
            limits.append(rows.limits)
        starts = np.cumsum(np.concatenate([[0], *widths]))
        cells = (np.concatenate(weights), np.concatenate(columns) - 1, starts)
        matrix = csr_array(cells, shape=(self.rows, self.variables))
        matrix.sum_duplicates()
        return matrix, np.concatenate(limits)

    def add_variables(self, free: Flags) -> Ints:
        """A new variable where `free` is set, and FALSE elsewhere."""
        literals = np.full(free.shape, FALSE, dtype=np.int32)
        count = int(free.sum())
        literals[free] = np.arange(self.variables + 1, self.variables + count + 1)
        self.variables += count
        return literals

    def add_whole_numbers(self, highest: Ints) -> Ints:
        """From 0 to each of these. No 0-1 variable may be added after them."""
        self.variables += len(highest)
        self.highest = np.concatenate([self.highest, highest])
        return np.arange(self.variables - len(highest), self.variables) + 1

    def add_rows(self, terms: Ints, weights: Ints, limits: Ints) -> None:
        """Each term is a variable, TRUE or FALSE."""
        self.blocks.append(Rows(np.abs(terms), np.where(terms == FALSE, 0, weights), limits))

    def add_wide_clauses(self, rows: Ints) -> None:
        """One for each row, of any length. Literals that are FALSE stay in."""
        self.clauses.append(rows[~(rows == TRUE).any(axis=1)])

    def add_clauses(self, *columns: Ints) -> None:
        """One clause for each position in the equally shaped arrays of literals."""
        rows = np.stack([column.ravel() for column in columns], axis=1)
        rows = rows[~(rows == TRUE).any(axis=1)]
        bits = 1 << np.arange(len(columns))
        patterns = (rows != FALSE) @ bits
        for pattern in np.flatnonzero(np.bincount(patterns)):
            # A clause with nothing but FALSE keeps one literal, and makes the model infeasible.
            self.clauses.append(rows[patterns == pattern][:, (max(int(pattern), 1) & bits) > 0])


def truth(literals: Ints, values: Flags) -> Flags:
    return values[np.abs(literals)] == (literals > 0)


@dataclass(frozen=True)
class SolverSettings:
    solver: str
    seconds: float
    cores: int = 1
    seed: int = 0
    heuristics: bool = False  # improving the start matters more than a proof
    queued: Callable[[float], None] | None = None  # told of seconds spent waiting for a licence


@dataclass(frozen=True)
class SolverAnswer:
    """`solved` means proved optimal or proved infeasible; infeasible has an infinite bound."""

    solved: bool = False
    bound: float = 0  # on the objective: whole, and with the solver's rounding allowed for
    # The rest only informs, and is None if the solver did not come so far.
    root_bound: int | None = None
    nodes: int | None = None
    variables: int | None = None
    rows: int | None = None


def whole_bound(reported: float, objective: Sum, precision: float) -> int:
    """A solver's bound is a float, and may be too high by `precision` times the size of the sum."""
    size = int(np.abs(objective.weights).sum()) + abs(objective.constant)
    return math.ceil(max(0.0, reported - 1e-4 - precision * size))


OnSolution = Callable[[Flags], None]
