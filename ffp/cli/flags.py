"""The flags for reading a graph and for the rules, made from their declarations."""

from dataclasses import field, make_dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ffp.errors import InputError
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.problem.rule_options import SWEPT, RuleOptions, TrialOptions
from ffp.support.declarations import Declaration, declarations

_TYPES: dict[str, Any] = {
    "switch": bool,
    "either": bool,
    "text": str,
    "whole": int,
    "source": str,
    "several": list[str],
    "swept": list[str],
}


def flag_type(name: str, declaration: Declaration, panel: str | None = None) -> Any:
    word = (declaration.flag or name).replace("_", "-")
    spelling = f"--{word}/--no-{word}" if declaration.kind == "either" else f"--{word}"
    option = Option(
        spelling, metavar=declaration.metavar, help=declaration.help, rich_help_panel=panel
    )
    return Annotated[_TYPES[declaration.kind] | None, option]


def _flags(panel: str, *groups: Any) -> Any:
    """A dataclass whose fields are None unless they are given."""
    declared = declarations(*groups).items()
    return make_dataclass(
        "Flags",
        [(name, flag_type(name, each, panel), field(default=None)) for name, each in declared],
    )


if TYPE_CHECKING:
    ReadingFlags = ReadOptions
    RuleFlags = RuleOptions
    TrialFlags = TrialOptions
    Fire = list[str] | None
    FireSeed = int | None
else:
    ReadingFlags = _flags("Reading a graph", FireOptions, ReadOptions)
    RuleFlags = _flags(
        "Rules and goals", RuleOptions
    )  # a swept rule holds a list of all that were given
    TrialFlags = _flags("Trials", TrialOptions)
    Fire = flag_type("fires", declarations(FireOptions)["fires"])
    FireSeed = flag_type("fire_seed", declarations(FireOptions)["fire_seed"])


def for_one_run(flags: RuleFlags) -> dict[str, Any]:
    given = dict(vars(flags))
    for name in SWEPT:
        if len(given[name] or ()) > 1:
            flag = name.replace("_", "-")
            raise InputError(f"--{flag} is given twice. To sweep over it, use `ffp run`.")
        given[name] = given[name][0] if given[name] else None
    return given
