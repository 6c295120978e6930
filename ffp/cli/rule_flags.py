"""The flags that set the rules and the goals, made from their declarations."""

from dataclasses import field, make_dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ffp.errors import InputError
from ffp.problem.rule_options import DECLARATIONS, SWEPT, Declaration, RuleOptions

_TYPES: dict[str, Any] = {"switch": bool, "text": str, "labels": list[str], "swept": list[str]}


def _flag(name: str, rule: Declaration) -> tuple[str, Any, Any]:
    option = Option(f"--{name.replace('_', '-')}", metavar=rule.metavar, help=rule.help)
    return name, Annotated[_TYPES[rule.kind] | None, option], field(default=None)


if TYPE_CHECKING:
    RuleFlags = RuleOptions
else:  # a swept rule holds a list of all that were given
    RuleFlags = make_dataclass("RuleFlags", [_flag(*each) for each in DECLARATIONS.items()])


def for_one_run(flags: RuleFlags) -> RuleOptions:
    given = dict(vars(flags))
    for name in SWEPT:
        if len(given[name] or ()) > 1:
            raise InputError(f"--{name} is given twice. To sweep over it, use `ffp run`.")
        given[name] = given[name][0] if given[name] else None
    return RuleOptions(**given)
