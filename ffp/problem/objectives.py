"""What a strategy may be judged by. Each objective is declared here, once.

`ffp --help` reads this file, so it imports no library.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ffp.errors import InputError, unknown


@dataclass(frozen=True)
class Objective:
    """With a `cost`, less is better. Without, it adds up the vertices that are saved."""

    name: str
    limit: str  # completes "no strategy ... 12"
    cost: Callable[[Sequence[Sequence[int]]], int] | None = None  # of the rounds played; at most n
    by_value: bool = False  # each saved vertex counts with its value, and not as 1
    finds_firefighters: bool = False  # D is the answer, and not given

    @property
    def is_minimised(self) -> bool:
        return self.cost is not None

    @property
    def sense(self) -> int:
        """A score times this is the better, the larger it is."""
        return -1 if self.is_minimised else 1


SAVED = Objective("saved", "saves more than")
VALUE = Objective("value", "saves more than", by_value=True)
ROUNDS = Objective("rounds", "takes fewer than", cost=len)
FIREFIGHTERS = Objective(
    "firefighters",
    "needs fewer than",
    cost=lambda played: max([1, *map(len, played)]),
    finds_firefighters=True,
)

OBJECTIVES = [
    SAVED,
    VALUE,
    ROUNDS,
    FIREFIGHTERS,
]


def objective_named(name: object) -> Objective:
    """Files, rows and `Rules` hold the name."""
    for objective in OBJECTIVES:
        if objective.name == name:
            return objective
    raise InputError(unknown("objective", name, (each.name for each in OBJECTIVES)))


def finds_firefighters(name: object) -> bool:
    """For a name that may be missing, or has not been checked yet."""
    return any(each.finds_firefighters for each in OBJECTIVES if each.name == name)
