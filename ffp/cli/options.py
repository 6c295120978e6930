"""Options that several commands share."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ffp.errors import InputError, quoted

if TYPE_CHECKING:
    from ffp.results.selection import Selection

GraphPath = Annotated[Path, Argument(metavar="GRAPH", help="A graph file, in any known format.")]
GraphOrFolder = Annotated[
    Path, Argument(metavar="GRAPH|OUTPUT_DIR", help="A graph file, or a result folder.")
]
SolutionOrRun = Annotated[
    Path,
    Argument(
        metavar="SOLUTION.json|RUN_ID", help="Its solution; or a run's id, or the start of one."
    ),
]
Firefighters = Annotated[
    int | None, Option("-D", "--firefighters", help="Firefighters per round.  [default: 1]")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="A parameter of the method. May be repeated."),
]
MemoryLimit = Annotated[str | None, Option(help="Memory for each run, as in 8GB.")]
Address = Annotated[str | None, Option(help="Join the Ray cluster at HOST:PORT, or auto.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Benchmark = Annotated[
    Path | None,
    Option("--instances", help="The folder that `ffp fetch` filled.  [default: instances]"),
]


@dataclass(frozen=True)
class RowFlags:
    """They choose rows, and each may be repeated."""

    method: Annotated[list[str] | None, Option(help="Only this method's runs.")] = None
    instance: Annotated[
        list[str] | None, Option(help="Only those on NAME, SET or SET/NAME, with any wildcards.")
    ] = None
    firefighters: Annotated[
        list[str] | None, Option("-D", "--firefighters", help="Only these D, as in 1-10 or 2,4.")
    ] = None
    seeds: Annotated[list[str] | None, Option("--seeds", "--seed", help="Only these seeds.")] = None

    def selection(self) -> "Selection":
        from ffp.planning.choosing import selection_of

        return selection_of(*(each or None for each in vars(self).values()))


def settings_from(pairs: list[str] | None, flag: str = "--set") -> dict[str, Any]:
    """A value is JSON if it can be, and text otherwise."""
    import json

    settings, example = {}, "alpha=0.3" if flag == "--set" else "chance=0.1"
    for pair in pairs or []:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not name or not equals:
            raise InputError(f"{flag} takes NAME=VALUE, as in {flag} {example}, not {quoted(pair)}")
        if name in settings:
            raise InputError(f"{flag} {name} is given twice. Keep one.")
        try:
            settings[name] = json.loads(value)
        except ValueError:
            settings[name] = value
    return settings
