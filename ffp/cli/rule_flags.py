"""The options that set the rules and the goals."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from typer import Option

from ffp.errors import InputError

if TYPE_CHECKING:
    from ffp.problem.applying_rules import RuleOptions

_LABELS = "May be repeated; also @FILE or ATTRIBUTE=VALUE."


@dataclass(frozen=True)
class RuleFlags:
    """A batch sweeps over repeats of `budget`, `save` and `objective`."""

    budget: Annotated[
        list[str] | None,
        Option(metavar="3,1,0", help="Firefighters by round, in place of -D. The last goes on."),
    ] = None
    cycle: Annotated[bool | None, Option("--cycle", help="The whole budget repeats.")] = None
    values: Annotated[
        str | None,
        Option(metavar="FILE|ATTRIBUTE", help="What each vertex is worth; 1 where unlisted."),
    ] = None
    undefendable: Annotated[
        list[str] | None, Option(metavar="LABEL", help=f"It cannot be defended. {_LABELS}")
    ] = None
    protect: Annotated[
        list[str] | None, Option(metavar="LABEL", help=f"It must not burn. {_LABELS}")
    ] = None
    save: Annotated[
        list[str] | None, Option(metavar="120|80%", help="At least so many must not burn.")
    ] = None
    objective: Annotated[
        list[str] | None,
        Option(metavar="saved|value|rounds|firefighters", help="What to optimise."),
    ] = None

    def asked(self) -> "RuleOptions":
        """For one run."""
        from ffp.problem.applying_rules import RuleOptions

        given = dict(vars(self))
        for name in ("budget", "save", "objective"):
            if len(given[name] or ()) > 1:
                raise InputError(f"--{name} is given twice. To sweep over it, use `ffp run`.")
            given[name] = given[name][0] if given[name] else None
        return RuleOptions(**given)
