"""The rules and goals in which an instance may differ from the plain game."""

import json
from dataclasses import dataclass

from ffp.problem.values import Values

OBJECTIVES = ("saved", "value", "rounds", "firefighters")
# What a method may honour. The last two are objectives.
RULES = frozenset(
    {"directed", "budget", "values", "undefendable", "protect", "save", "rounds", "firefighters"}
)


@dataclass(frozen=True, eq=False)
class Rules:
    """Vertices are given by number. Directions belong to the graph."""

    budget: tuple[int, ...] | None = None  # the last number goes on, unless the list cycles
    cycle: bool = False
    values: Values | None = None
    undefendable: tuple[int, ...] = ()
    protect: tuple[int, ...] = ()
    save: int | None = None
    objective: str = "saved"

    @property
    def has_goals(self) -> bool:
        """Whether a legal strategy may fail to be a solution."""
        return bool(self.protect or self.save)

    @property
    def in_force(self) -> frozenset[str]:
        return RULES & {self.objective, *(name for name, rule in vars(self).items() if rule)}

    @property
    def digest(self) -> bytes:
        """Empty for the plain game, whose fingerprints never change."""
        if not self.in_force:
            return b""
        listed = [self.budget, self.cycle, self.undefendable, self.protect, self.save or 0]
        values = b"" if self.values is None else self.values.numbers.astype("<f8").tobytes()
        return json.dumps([*listed, self.objective]).encode() + values
