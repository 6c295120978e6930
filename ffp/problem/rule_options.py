"""The rules as users state them. Each is declared here, once.

The flags of the commands, the keys of an experiment file and what solution files store are all made
from `RuleOptions`. `ffp --help` reads this file, so it imports no library.
"""

import math
import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, fields
from fractions import Fraction
from os import PathLike
from typing import Any, Literal, Protocol

from ffp.errors import InputError, quoted
from ffp.problem.objectives import OBJECTIVES, objective_named

MAX_FIREFIGHTERS = 1_000_000_000
ObjectiveName = str


class ByLabel(Protocol):
    """A dict or a pandas Series, with an entry for each label."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


# Types for the keywords of the Python API. A raster's cells may be given as a 2-D array.
Budget = str | Iterable[int]
VertexValues = str | PathLike[str] | ByLabel | Iterable[Iterable[float]]
Vertices = Hashable | Iterable[Any] | ByLabel


def checked_objective(name: object) -> str:
    return objective_named(name).name


def budget_from(given: Any) -> tuple[int, ...]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    parts = list(map(str, given)) if several else re.split(r"\s*[,;]\s*|\s+", str(given).strip())
    for part in parts or [""]:
        if not re.fullmatch("[0-9]{1,10}", part) or int(part) > MAX_FIREFIGHTERS:
            raise InputError(
                f"a budget lists whole numbers from 0 to {MAX_FIREFIGHTERS:,}, as in 3,1,0, "
                f"not {quoted(part)}"
            )
    return tuple(map(int, parts))


def count_to_save(given: Any, n: int) -> int:
    found = re.fullmatch(r"([0-9]{1,15})|([0-9]{1,3}(?:\.[0-9]{1,15})?) ?%", str(given).strip())
    if not found or Fraction(found[2] or 0) > 100:
        raise InputError(
            f"--save takes a number of vertices, as in 120, or a share, as in 80%, not "
            f"{quoted(given)}"
        )
    return int(found[1]) if found[1] else math.ceil(Fraction(found[2]) * n / 100)


def _checked_save(given: Any) -> str:
    count_to_save(given, 1)
    return str(given)


@dataclass(frozen=True)
class Declaration:
    """How a rule is written.

    Its `kind` is a switch, one text, labels (the flag may be repeated), or swept: a batch makes a
    run for each of several values, which `parse` checks.
    """

    kind: Literal["switch", "text", "labels", "swept"]
    help: str
    metavar: str | None = None
    parse: Callable[[Any], Any] = str


def _rule(*declaration: Any) -> Any:
    return field(default=None, metadata={"declaration": Declaration(*declaration)})


_LABELS = "May be repeated; also @FILE or ATTRIBUTE=VALUE."


@dataclass(frozen=True)
class RuleOptions:
    """Vertices are given by label. None leaves a rule as the instance has it."""

    budget: Any = _rule(
        "swept", "Firefighters by round, in place of -D. The last goes on.", "3,1,0", budget_from
    )
    cycle: bool | None = _rule("switch", "The whole budget repeats.")
    values: Any = _rule("text", "What each vertex is worth; 1 where unlisted.", "FILE|ATTRIBUTE")
    undefendable: Any = _rule("labels", f"It cannot be defended. {_LABELS}", "LABEL")
    protect: Any = _rule("labels", f"It must not burn. {_LABELS}", "LABEL")
    save: Any = _rule("swept", "At least so many must not burn.", "120|80%", _checked_save)
    objective: str | None = _rule(
        "swept", "What to optimise.", "|".join(each.name for each in OBJECTIVES), checked_objective
    )


DECLARATIONS: dict[str, Declaration] = {
    each.name: each.metadata["declaration"] for each in fields(RuleOptions)
}
SWEPT = tuple(name for name, each in DECLARATIONS.items() if each.kind == "swept")


def rule_options_in(arguments: dict[str, Any]) -> RuleOptions:
    """From a function's `locals()`, or the like."""
    return RuleOptions(**{name: arguments.get(name) for name in DECLARATIONS})
