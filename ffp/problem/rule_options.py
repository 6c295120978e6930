"""The rules as users state them. Each is declared here, once.

Solution files and result folders store them in the same form. `ffp --help` reads this file, so it
imports no library.
"""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from ffp.errors import BadOption, InputError, quoted
from ffp.problem.draws.kinds import DrawOptions
from ffp.problem.durations import duration_from, releases_from, releases_in_words
from ffp.problem.objectives import OBJECTIVES, objective_named
from ffp.support.declarations import declarations, one_of, option, parse_fields

MAX_FIREFIGHTERS = 1_000_000_000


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


def count_from(given: Any, flag: str, least: int) -> int:
    found = re.fullmatch(r"([0-9]{1,18})(\.0*)?", str(given).strip())
    if not found or int(found[1]) < least:
        raise InputError(f"--{flag} takes a whole number, {least} or more, not {quoted(given)}")
    return int(found[1])


def from_percent(number: float) -> float:
    """In decimal, so that 0.7% is the very number that 0.007 is."""
    return float(Decimal(repr(number)) / 100)


def checked_chance(given: Any) -> Any:
    """A number, or else a column's name."""
    if isinstance(given, str) and not re.fullmatch(r"(?i)[-+\d\s.,%e]*\d[\s.%]*|nan|inf", given):
        return given
    try:
        is_percent = isinstance(given, str) and given.endswith("%")
        chance = math.nan if isinstance(given, bool) else float(given[:-1] if is_percent else given)
        chance = from_percent(chance) if is_percent else chance
    except (TypeError, ValueError, OverflowError):
        chance = math.nan
    if not 0 <= chance <= 1:
        raise InputError(f"--chance must be from 0 to 1, as in 0.05, not {quoted(given)}")
    return chance


def _checked_efficacy(given: Any) -> float:
    with suppress(InputError):
        if isinstance(efficacy := checked_chance(given), float) and efficacy > 0:
            return efficacy
    raise InputError(f"--efficacy must be more than 0 and at most 1, not {quoted(given)}")


_LABELS = "May be repeated; also @FILE or ATTRIBUTE=VALUE."


@dataclass(frozen=True)
class _GameOptions:
    budget: Any = option(
        "swept",
        "Firefighters by round, in place of -D. The last goes on.",
        "3,1,0",
        parse=budget_from,
        in_python="The firefighters of rounds 1, 2, and so on, in place of `firefighters`. The "
        "last number goes on for ever.",
    )
    cycle: bool | None = option("switch", "The whole budget repeats.")
    values: Any = option(
        "source",
        "What each vertex is worth.",
        "FILE|ATTRIBUTE",
        in_python="What each vertex is worth: a node attribute's name, a dict or Series by label, "
        "or a file. It makes `value` the objective.",
    )
    unlisted_value: Any = option("text", "What a vertex without a value is worth.", "NUMBER")
    undefendable: Any = option(
        "several",
        f"It cannot be defended. {_LABELS}",
        "LABEL",
        in_python="Labels of the vertices that cannot be defended.",
    )
    protect: Any = option(
        "several",
        f"It must not burn. {_LABELS}",
        "LABEL",
        in_python="Labels of the vertices that must not burn.",
    )
    save: Any = option("swept", "At least so many must not burn.", "120|80%", parse=_checked_save)
    objective: str | None = option(
        "swept",
        "What to optimise.",
        "|".join(each.name for each in OBJECTIVES),
        parse=checked_objective,
    )
    times: Any = option(
        "source",
        "The column or attribute with each edge's time. One without a name is weight.",
        "COLUMN",
        in_python="The time that the fire takes along each edge: the name of a column or an edge "
        "attribute, or a dict by pairs of labels.",
    )
    least_time: Any = option(
        "text",
        "Shorter times in that column, such as 0, are raised to this.",
        "TIME",
        parse=partial(duration_from, flag="least-time"),
    )
    speed: Any = option(
        "source",
        "In place of --times: the rate of spread at each vertex. A raster, a table by label, or a "
        "table with the header code,speed.",
        "FILE|ATTRIBUTE",
        in_python="In place of `times`: the rate of spread at each vertex. A number, a node "
        "attribute's name, a dict or Series by label, an array like the raster, or a file.",
    )
    wind: Any = option(
        "source", "Whence it blows, in degrees clockwise from true north.", "NUMBER|FILE|ATTRIBUTE"
    )
    ellipse: Any = option(
        "source", "The fire's length over its breadth, in that wind.", "NUMBER|FILE|ATTRIBUTE"
    )
    spread: Any = option(
        "text",
        "Whether those speeds take the fire across a raster's cells, or only along the edges.  "
        "[default: cells on a raster]",
        "cells|edges",
        parse=one_of("spread", "cells", "edges"),
    )
    round_length: Any = option(
        "swept",
        "The firefighters of round r finish at r times this. It is 1 unless there are speeds.",
        "TIME",
        parse=partial(duration_from, flag="round-length"),
    )
    releases: Any = option(
        "swept",
        "In place of -D: so many firefighters at each of these times, and no more.",
        "10:3,25.5:2",
        parse=lambda given: releases_in_words(releases_from(given)),
        in_python='In place of `firefighters`: `"10:3,25.5:2"`, or pairs of a time and a count.',
    )
    until: Any = option(
        "swept",
        "Only what the fire reaches before this time burns.",
        "TIME",
        parse=partial(duration_from, flag="until"),
    )
    delay: Any = option(
        "swept",
        "A defended vertex burns, and passes the fire on so much later. Needs --until.",
        "TIME",
        parse=partial(duration_from, flag="delay"),
    )
    margin: Any = option(
        "swept",
        "Each defence must be finished so long before the fire arrives. With --chance, the rounds "
        "that it needs to work.",
        "TIME",
        parse=partial(duration_from, flag="margin", may_be_zero=True),
    )
    chance: Any = option(
        "swept",
        "In each round, the chance that a burning vertex passes the fire along an edge.",
        "P|COLUMN",
        parse=checked_chance,
        in_python="In each round, the chance that a burning vertex passes the fire along an edge: "
        "a number, or the name of a column or an edge attribute.",
    )
    repeats: Any = option(
        "text",
        "Whether the rows of a repeated edge are one contact, or each is one with its own chance.",
        "one|each",
        parse=one_of("repeats", "one", "each"),
    )
    infectious: Any = option(
        "swept",
        "For how many rounds it does so.  [default: for ever]",
        "K",
        parse=partial(count_from, flag="infectious", least=1),
    )
    seen_after: Any = option(
        "swept",
        "With --chance: the rounds after which it is seen that a vertex burns.",
        "K",
        parse=partial(count_from, flag="seen-after", least=0),
    )
    efficacy: Any = option(
        "swept", "With --chance: the chance that a defence works.", "P", parse=_checked_efficacy
    )
    in_advance: Any = option(
        "swept",
        "With --chance and --fire random: so many are defended before the fire starts, and after "
        "that only those of -D or --budget.",
        "N",
        parse=partial(count_from, flag="in-advance", least=0),
    )
    immune: Any = option(
        "several",
        f"It is out of play from the start, and counts as saved. {_LABELS}",
        "LABEL",
        in_python="Labels of the vertices that are out of play from the start, and count as saved.",
    )


@dataclass(frozen=True)
class RuleOptions(DrawOptions, _GameOptions):  # type: ignore[misc]
    """Vertices are given by label. None leaves a rule as the instance has it."""


@dataclass(frozen=True)
class TrialOptions:
    """Which outbreaks are played."""

    trials: int | None = option(
        "whole",
        "How many outbreaks are played. In each, random fires are drawn anew.",
        "N",
        parse=partial(count_from, flag="trials", least=1),
    )
    trial_seed: int = option(
        "whole",
        "Decides their luck, which is the same for every method.  [default: 0]",
        "S",
        default=0,
        parse=partial(count_from, flag="trial-seed", least=0),
    )

    def __post_init__(self) -> None:
        parse_fields(self)

    @property
    def flag(self) -> str | None:
        """One that is given, and so asks for trials."""
        return "--trials" if self.trials else "--trial-seed" if self.trial_seed else None

    def check_luck(self, has_luck: bool) -> None:
        if self.flag and not has_luck:
            cause = f"{self.flag} needs --chance or --fire random, or all trials are alike."
            raise BadOption(cause, self.flag[2:].replace("-", "_"))


DECLARATIONS = declarations(RuleOptions)
SWEPT = tuple(name for name, each in DECLARATIONS.items() if each.kind == "swept")
# Together they make one rule.
SOURCES_OF_TIMES = ("times", "least_time", "speed", "wind", "ellipse", "spread")
# A flag overrides what it takes the place of, in an experiment file or a solution.
REPLACED_BY = {
    "firefighters": ("budget", "cycle", "releases"),
    "budget": ("firefighters", "releases"),
    "releases": ("firefighters", "budget", "cycle", "round_length"),
    "times": ("speed", "wind", "ellipse", "spread", "wind_error", "speed_error", "worst_case"),
    "speed": ("times", "least_time"),
}


def is_column(chance: Any) -> bool:
    return isinstance(chance, str) and isinstance(checked_chance(chance), str)


def uses_edge_columns(options: Mapping[str, Any]) -> bool:
    chances = options.get("chance")
    chances = chances if isinstance(chances, list) else [chances]
    return any(map(is_column, chances)) or isinstance(options.get("times"), str | int)
