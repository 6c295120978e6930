"""From a command's graph and flags to an instance. `ffp --help` does not import this."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ffp.cli.flags import ReadingFlags, RuleFlags, for_one_run
from ffp.cli.inputs import files_named
from ffp.errors import InputError
from ffp.graphs.making import make_instance
from ffp.graphs.read import read_graph
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.graphs.rule_files import Folders
from ffp.problem.instance import Instance, checked_firefighters
from ffp.problem.objectives import finds_firefighters
from ffp.problem.rule_options import SOURCES_OF_TIMES, uses_edge_columns
from ffp.results.check import fault_in
from ffp.results.solution import SolutionFile, read_solution
from ffp.support.declarations import given_in, options_in
from ffp.support.files import check_writable


def read_options(flags: ReadingFlags) -> ReadOptions:
    return options_in(vars(flags), ReadOptions)


def instance_from(
    graph: Path, firefighters: int | None, flags: ReadingFlags, rules: RuleFlags
) -> Instance:
    checked_firefighters(1 if firefighters is None else firefighters)
    options = vars(flags) | for_one_run(rules)
    file = read_graph(graph, read_options(flags), uses_edge_columns(options))
    return make_instance(file, options, firefighters)


def instance_of_solution(
    graph: Path, solution: SolutionFile, firefighters: int | None, flags: ReadingFlags
) -> Instance:
    """Flags take the place of what the solution says."""
    claim, rules = solution.claim, solution.rule_options
    nodes = _node_table(solution, graph)
    if nodes is not None and flags.nodes is None and not nodes.exists():
        cause = "the solution was found with this node table, which is missing"
        raise InputError.at(nodes, None, f"{cause}. Say where it is with --nodes.")
    changes: dict[str, Any] = {"nodes": nodes, **given_in(vars(flags), ReadOptions)}
    file = read_graph(
        graph, replace(solution.read_options, **changes), uses_edge_columns(vars(rules))
    )
    is_settled = rules.budget is not None or rules.releases or file.rules.releases
    if firefighters is None and not is_settled and not finds_firefighters(rules.objective):
        firefighters = claim.firefighters
        if firefighters is None:
            raise InputError("the solution does not say how many firefighters it has. Pass -D.")
    fires = given_in(vars(flags), FireOptions)
    if not fires.get("fires") and not fires.get("fire_at"):
        fires["fires"] = claim.fires
    return make_instance(file, fires | vars(rules), firefighters, _beside(graph))


def _beside(graph: Path) -> Folders:
    """A solution has the paths of speeds and wind from the graph's folder."""
    return lambda name: graph.resolve().parent if name in SOURCES_OF_TIMES else Path()


def _node_table(solution: SolutionFile, graph: Path) -> Path | None:
    """A solution has its path from the graph's folder."""
    nodes = solution.read_options.nodes
    return None if nodes is None else graph.resolve().parent / str(nodes)


def replayed(
    graph: Path, solution: Path, firefighters: int | None, flags: ReadingFlags
) -> tuple[Instance, list[list[str]]]:
    """A stored solution's instance and strategy, if it is what it claims to be."""
    stored = read_solution(solution)
    instance = instance_of_solution(graph, stored, firefighters, flags)
    fault = fault_in(stored.claim, instance)
    if fault is not None or stored.claim.strategy is None:
        raise InputError.at(solution, None, fault or "it holds no strategy")
    return instance, stored.claim.strategy


def check_outputs(paths: list[Path], graph: Path, solution: Path, flags: ReadingFlags) -> None:
    """Each must be writable, and be nothing that is read or that the solution remembers."""
    stored = read_solution(solution)
    inputs = files_named(graph, solution, _node_table(stored, graph), stored.certificate, flags)
    sources = (getattr(stored.rule_options, name) for name in SOURCES_OF_TIMES)
    inputs += [graph.resolve().parent / each for each in sources if isinstance(each, str)]
    for path in paths:
        check_writable(path, inputs)
