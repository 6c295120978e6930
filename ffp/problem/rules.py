"""The rules and goals in which an instance may differ from the plain game."""

import json
from collections.abc import Iterable
from dataclasses import dataclass

from ffp.compatibility import FIRST_RULES
from ffp.problem.objectives import OBJECTIVES, SAVED
from ffp.problem.rule_options import DECLARATIONS
from ffp.problem.values import Values

_MINIMISED = {each.name for each in OBJECTIVES if each.is_minimised}
RULES = frozenset({*DECLARATIONS, "directed", *_MINIMISED} - {"cycle", "objective"})
"""The names of the rules that a `Method` may say it `honours`.

`rounds` and `firefighters` are objectives. Later releases may add names.

Examples:
    >>> {"budget", "protect"} <= ffp.RULES
    True
"""
# Under these, D is not given.
WITHOUT_D = frozenset({"budget", *(each.name for each in OBJECTIVES if each.finds_firefighters)})


def flags_of(rules: Iterable[str]) -> str:
    return ", ".join(f"--{'objective ' * (name in _MINIMISED)}{name}" for name in sorted(rules))


@dataclass(frozen=True, eq=False)
class Rules:
    """Vertices are given by number. Directions belong to the graph."""

    budget: tuple[int, ...] | None = None  # the last number goes on, unless the list cycles
    cycle: bool = False
    values: Values | None = None
    undefendable: tuple[int, ...] = ()
    protect: tuple[int, ...] = ()
    save: int | None = None
    objective: str = SAVED.name

    @property
    def has_goals(self) -> bool:
        """Whether a legal strategy may fail to be a solution."""
        return bool(self.protect or self.save)

    @property
    def in_force(self) -> frozenset[str]:
        """Any field that is set counts, so that no method is given a new rule unawares."""
        names = {name for name, rule in vars(self).items() if rule} - {"cycle", "objective"}
        return frozenset(names | ({self.objective} & _MINIMISED))

    @property
    def digest(self) -> bytes:
        """Empty for the plain game. A rule that is not in force never changes it."""
        if not self.in_force:
            return b""
        listed = [self.budget, self.cycle, self.undefendable, self.protect, self.save or 0]
        later = [[name, getattr(self, name)] for name in sorted(self.in_force - FIRST_RULES)]
        values = b"" if self.values is None else self.values.numbers.astype("<f8").tobytes()
        return json.dumps([*listed, self.objective, *later]).encode() + values
