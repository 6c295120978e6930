"""Options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ffp.errors import InputError, quoted

if TYPE_CHECKING:
    from ffp.graphs.options import ReadOptions
    from ffp.problem.instance import Instance
    from ffp.results.solution import SolutionFile

GraphPath = Annotated[Path, Argument(metavar="GRAPH", help="A graph file, in any known format.")]
Format = Annotated[
    str | None,
    Option(
        help="Overrule the detected format: benchmark, edgelist, csv, tsv, matrix, mtx, dimacs, "
        "metis, pajek, gml, graphml or gexf."
    ),
]
Edges = Annotated[
    str | None,
    Option(metavar="all|declared", help="Which edges of a benchmark file to read.  [default: all]"),
]
Columns = Annotated[
    str | None, Option(metavar="A,B", help="A table's endpoint columns, by name or number from 1.")
]
Header = Annotated[
    bool | None, Option("--header/--no-header", help="Whether a table's first row is a header.")
]
Encoding = Annotated[str | None, Option(help="The file's code page, if it is not Unicode.")]
Fire = Annotated[
    list[str] | None,
    Option(
        "--fire",
        metavar="V",
        help="Where the fire starts: a label, degree[:K] or random[:K]. May be repeated.",
    ),
]
FireSeed = Annotated[int | None, Option(help="The seed of random fires.")]
Firefighters = Annotated[int | None, Option("-D", "--firefighters", help="Firefighters per round.")]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="A parameter of the method. May be repeated."),
]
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


def read_options(
    format: str | None,
    edges: str | None,
    columns: str | None,
    header: bool | None,
    encoding: str | None,
    stored: "ReadOptions | None" = None,
) -> "ReadOptions":
    """The flags, over the options that a solution was found with."""
    from dataclasses import replace

    from ffp.graphs.options import ReadOptions

    flags: dict[str, Any] = {
        "format": format, "edges": edges, "columns": columns, "header": header,
        "encoding": encoding,
    }  # fmt: skip
    return replace(stored or ReadOptions(), **{k: v for k, v in flags.items() if v is not None})


def instance_for(
    solution: "SolutionFile",
    graph: Path,
    options: "ReadOptions",
    firefighters: int | None,
    fire: list[str] | None,
    fire_seed: int | None,
) -> "Instance":
    """The instance that a solution is for. Flags take the place of what the solution says."""
    from ffp.graphs.read import read_graph

    claim = solution.claim
    firefighters = claim.firefighters if firefighters is None else firefighters
    if firefighters is None:
        raise InputError("the solution does not say how many firefighters it has. Pass -D.")
    return read_graph(graph, options).instance(
        firefighters, fire or claim.fires or (), fire_seed or 0
    )
