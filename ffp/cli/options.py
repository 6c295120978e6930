"""Options that several commands share."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ffp.cli.inputs import files_named
from ffp.cli.rule_flags import RuleFlags, for_one_run
from ffp.errors import InputError, quoted
from ffp.problem.objectives import finds_firefighters

if TYPE_CHECKING:
    from ffp.graphs.options import ReadOptions
    from ffp.problem.instance import Instance
    from ffp.results.solution import SolutionFile

GraphPath = Annotated[Path, Argument(metavar="GRAPH", help="A graph file, in any known format.")]
Format = Annotated[
    str | None,
    Option(
        help="Overrule the detected format: benchmark, edgelist, csv, tsv, matrix, adjlist, mtx, "
        "dimacs, pace, metis, pajek, gml, graphml, gexf, dot, json, graph6, sparse6, tgf, "
        "lgl, gdf, asc, tntp, gal or gwt."
    ),
]
Part = Annotated[
    str | None,
    Option(metavar="NAME_OR_NUMBER", help="One graph, sheet or member of a file with several."),
]
Comments = Annotated[
    bool | None,
    Option("--comments/--no-comments", help="Whether # and % begin comments in a table."),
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
        help="Where the fire starts: a label, @FILE, ATTRIBUTE=VALUE, degree[:K] or random[:K]. "
        "May be repeated. In a batch, `each` makes a run for every vertex.",
    ),
]
FireSeed = Annotated[int | None, Option(help="The seed of random fires.")]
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


@dataclass(frozen=True)
class ReadingFlags:
    """How a graph file is read, and where it burns."""

    fire: Fire = None
    fire_seed: FireSeed = None
    format: Format = None
    edges: Edges = None
    columns: Columns = None
    header: Header = None
    comments: Comments = None
    encoding: Encoding = None
    part: Part = None
    directed: Annotated[
        bool | None, Option("--directed", help="The fire goes from an edge's first endpoint only.")
    ] = None
    fire_at: Annotated[
        list[str] | None, Option(metavar="X,Y", help="A fire nearest this place. May be repeated.")
    ] = None
    nodes: Annotated[
        str | None, Option(metavar="FILE", help="A table with a row of attributes for each vertex.")
    ] = None
    node_id: Annotated[
        str | None, Option(metavar="COLUMN", help="The node table's column of labels.")
    ] = None
    delimiter: Annotated[str | None, Option(help="What parts a table's cells.")] = None
    skip_missing: Annotated[
        bool | None, Option("--skip-missing", help="An empty or NA endpoint is no vertex.")
    ] = None
    neighbours: Annotated[
        int | None, Option(metavar="4|8", help="Of a raster's cell.  [default: 8]")
    ] = None
    unburnable: Annotated[
        str | None, Option(metavar="0,100-105", help="A raster's codes that are no vertices.")
    ] = None

    def options(self, stored: "ReadOptions | None" = None) -> "ReadOptions":
        """The flags, over the options that a solution was found with."""
        from ffp.graphs.options import ReadOptions

        flags = {field.name: getattr(self, field.name) for field in fields(ReadOptions)}
        return replace(stored or ReadOptions(), **{k: v for k, v in flags.items() if v is not None})

    def instance(self, graph: Path, firefighters: int | None, rules: RuleFlags) -> "Instance":
        from ffp.graphs.read import read_graph
        from ffp.graphs.rule_files import with_rule_options
        from ffp.problem.instance import checked_firefighters

        checked_firefighters(1 if firefighters is None else firefighters)
        stated, file = for_one_run(rules), read_graph(graph, self.options())
        plain = file.instance(1, self.fire or (), self.fire_seed or 0, self.fire_at or ())
        return with_rule_options(plain, stated, firefighters)

    def instance_for(
        self, solution: "SolutionFile", graph: Path, firefighters: int | None
    ) -> "Instance":
        """The instance that a solution is for. Flags take the place of what the solution says."""
        from ffp.graphs.read import read_graph
        from ffp.problem.instance import under_rules

        claim, stated = solution.claim, solution.rule_options
        if (
            firefighters is None
            and stated.budget is None
            and not finds_firefighters(stated.objective)
        ):
            firefighters = claim.firefighters
            if firefighters is None:
                raise InputError("the solution does not say how many firefighters it has. Pass -D.")
        stored = solution.read_options
        if stored.nodes is not None:  # a solution has the path from the graph's folder
            nodes = graph.resolve().parent / stored.nodes
            if self.nodes is None and not nodes.exists():
                cause = "the solution was found with this node table, which is missing"
                raise InputError.at(nodes, None, f"{cause}. Say where it is with --nodes.")
            stored = replace(stored, nodes=str(nodes))
        file = read_graph(graph, self.options(stored))
        fires = self.fire or (() if self.fire_at else claim.fires or ())
        plain = file.instance(1, fires, self.fire_seed or 0, self.fire_at or ())
        return under_rules(plain, stated, firefighters)

    def replayed(
        self, solution: Path, graph: Path, firefighters: int | None
    ) -> tuple["Instance", list[list[str]]]:
        """A stored solution's instance and strategy, if it is what it claims to be."""
        from ffp.results.check import fault_in
        from ffp.results.solution import read_solution

        stored = read_solution(solution)
        instance = self.instance_for(stored, graph, firefighters)
        fault = fault_in(stored.claim, instance)
        if fault is not None or stored.claim.strategy is None:
            raise InputError.at(solution, None, fault or "it holds no strategy")
        return instance, stored.claim.strategy

    def check_outputs(self, paths: list[Path], graph: Path, solution: Path) -> None:
        """Each must be writable, and be nothing that is read or that the solution remembers."""
        from ffp.results.solution import read_solution
        from ffp.support.files import check_writable

        stored = read_solution(solution)
        nodes = stored.read_options.nodes and graph.resolve().parent / stored.read_options.nodes
        for path in paths:
            check_writable(path, files_named(graph, solution, nodes, stored.certificate, self))
