"""The rules and goals in which an instance may differ from the plain game."""

import json
from collections.abc import Iterable
from dataclasses import dataclass

from ffp.compatibility import FIRST_RULES
from ffp.problem.chances import Chances
from ffp.problem.draws.draw import Draw
from ffp.problem.draws.kinds import DrawOptions
from ffp.problem.durations import Releases
from ffp.problem.objectives import OBJECTIVES, SAVED
from ffp.problem.rule_options import DECLARATIONS, SOURCES_OF_TIMES
from ffp.problem.times import Times
from ffp.problem.values import Values
from ffp.support.declarations import declarations

_MINIMISED = {each.name for each in OBJECTIVES if each.is_minimised}
_NO_RULES = {"cycle", "objective", "unlisted_value", "repeats", *SOURCES_OF_TIMES} - {"times"}
_NO_RULES |= declarations(DrawOptions).keys()
RULES = frozenset({*DECLARATIONS, "directed", *_MINIMISED} - _NO_RULES)
"""The names of the rules that a `Method` may say it `honours`.

`rounds` and `firefighters` are objectives. Speeds and wind reach a method as `times`. Later
releases may add names.

Examples:
    >>> {"budget", "protect"} <= ffp.RULES
    True
"""
# Under these, D is not given.
WITHOUT_D = frozenset(
    {"budget", "releases", *(each.name for each in OBJECTIVES if each.finds_firefighters)}
)
TIMED = frozenset({"times", "round_length", "releases", "until", "delay", "margin"})
UNCERTAIN = frozenset({"chance", "infectious"})
# Of a response to those. A trial sees to them, whatever a policy knows of them.
RESPONSE = frozenset({"margin", "seen_after", "efficacy", "in_advance"})


def flags_of(rules: Iterable[str]) -> str:
    words = (f"objective {name}" if name in _MINIMISED else name for name in sorted(rules))
    return ", ".join(f"--{word.replace('_', '-')}" for word in words)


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
    times: Times | None = None
    round_length: float | None = None  # None for 1
    releases: Releases | None = None
    until: float | None = None
    delay: float | None = None
    margin: float | None = None
    chance: Chances | None = None
    infectious: int | None = None
    seen_after: int | None = None
    efficacy: float | None = None  # None for 1
    in_advance: int | None = None
    immune: tuple[int, ...] = ()  # the graph has lost their edges
    draw: Draw | None = None

    @property
    def unburnable(self) -> tuple[int, ...]:
        """Where no fire can start."""
        return (*self.immune, *(self.times.unburnable if self.times else ()))

    @property
    def by_round(self) -> tuple[int, ...] | None:
        """The firefighters of each round, where a budget or releases take the place of D."""
        return (*(count for _, count in self.releases), 0) if self.releases else self.budget

    @property
    def first_round(self) -> int:
        """Of a strategy. Round 0 has the defences that are made in advance."""
        return 0 if self.in_advance else 1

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
        added = sorted(self.in_force - FIRST_RULES - {self.objective})
        later = [[name, getattr(self, name)] for name in added]
        values = b"" if self.values is None else self.values.numbers.astype("<f8").tobytes()
        text = json.dumps([*listed, self.objective, *later], default=lambda rule: rule.digest)
        return text.encode() + values
