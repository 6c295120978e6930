"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ffp.errors import InputError, quoted

GraphPath = Annotated[Path, Argument(metavar="GRAPH", help="A graph file, in any known format.")]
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


def settings_from(pairs: list[str] | None) -> dict[str, Any]:
    """A value is JSON if it can be, and text otherwise."""
    import json

    settings = {}
    for pair in pairs or []:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not name or not equals:
            raise InputError(f"--set takes NAME=VALUE, as in --set alpha=0.3, not {quoted(pair)}")
        try:
            settings[name] = json.loads(value)
        except ValueError:
            settings[name] = value
    return settings
