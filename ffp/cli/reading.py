"""From a command's graph and flags to an instance. `ffp --help` does not import this."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ffp.cli.flags import ReadingFlags, RuleFlags, for_one_run
from ffp.cli.inputs import files_named
from ffp.errors import InputError, InputWarning
from ffp.graphs.making import make_instance
from ffp.graphs.parts import file_and_part
from ffp.graphs.read import read_graph
from ffp.graphs.read_options import FireOptions, FormerReadOptions, ReadOptions
from ffp.problem.instance import Instance, checked_firefighters
from ffp.problem.objectives import SAVED, finds_firefighters, objective_named
from ffp.problem.rule_options import REPLACED_BY, RuleOptions, uses_edge_columns
from ffp.results.check import fault_in
from ffp.results.solution import Claim, SolutionFile, read_solution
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
    """Flags take the place of what the solution says.

    One of an earlier release may be for the graph as that release read it.
    """
    rules, wanted = _with_paths(solution.rule_options, graph), solution.claim.fingerprint

    def read(solution: SolutionFile) -> Instance:
        return _instance(graph, solution, firefighters, flags, rules)

    if not solution.may_be_misread or _fingerprint(read, solution) == wanted:
        return read(solution)
    former = replace(solution, read_options=FormerReadOptions(**vars(solution.read_options)))
    if _fingerprint(read, former) != wanted:
        return read(solution)
    cause = "this solution is for the graph as an earlier ffp read it, which may have been wrong"
    warnings.warn(f"{graph}: {cause}. Solve it again.", InputWarning, stacklevel=2)
    return read(former)


def _fingerprint(read: Callable[[SolutionFile], Instance], solution: SolutionFile) -> str | None:
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        return read(solution).fingerprint
    return None


def what_if(
    graph: Path,
    solution: SolutionFile,
    firefighters: int | None,
    flags: ReadingFlags,
    rules: RuleFlags,
) -> Instance:
    """The solution's instance, under the rules that flags change. It is not asked to find a D."""
    given = given_in(for_one_run(rules), RuleOptions)
    replaced = {key for flag in given for key in REPLACED_BY.get(flag, ())}
    replaced.update(REPLACED_BY["firefighters"] if firefighters else ())
    replaced.update(("protect", "save") if "chance" in given else ())
    stored = _with_paths(solution.rule_options, graph)
    if objective_named(stored.objective or SAVED.name).is_minimised or "values" in given:
        replaced.add("objective")
    kept = {name: value for name, value in vars(stored).items() if name not in replaced}
    return _instance(graph, solution, firefighters, flags, RuleOptions(**kept | given))


def _with_paths(rules: RuleOptions, graph: Path) -> RuleOptions:
    """A solution has the paths of speeds and wind from the graph's folder."""
    return replace(rules, **_files_of_speeds(rules, graph))


def _files_of_speeds(rules: RuleOptions, graph: Path) -> dict[str, Any]:
    sources = {name: str(getattr(rules, name)) for name in ("speed", "wind", "ellipse")}
    folder = graph.resolve().parent
    return {name: folder / path for name, path in sources.items() if path.startswith(("./", "../"))}


def _instance(
    graph: Path,
    solution: SolutionFile,
    firefighters: int | None,
    flags: ReadingFlags,
    rules: RuleOptions,
) -> Instance:
    claim = solution.claim
    nodes = _node_table(solution, graph)
    if nodes is not None and flags.nodes is None and not file_and_part(nodes)[0].exists():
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
    return make_instance(file, fires | vars(rules), firefighters)


def _node_table(solution: SolutionFile, graph: Path) -> Path | None:
    """A solution has its path from the graph's folder."""
    nodes = solution.read_options.nodes
    return None if nodes is None else graph.resolve().parent / str(nodes)


def replayed(
    graph: Path, solution: Path, firefighters: int | None, flags: ReadingFlags
) -> tuple[Instance, Claim]:
    """A stored solution's instance and strategy, if it is what it claims to be."""
    stored = read_solution(solution)
    instance = instance_of_solution(graph, stored, firefighters, flags)
    fault = fault_in(stored.claim, instance)
    if fault is not None or stored.claim.strategy is None:
        raise InputError.at(solution, None, fault or "it holds no strategy")
    return instance, stored.claim


def check_outputs(paths: list[Path], graph: Path, solution: Path, flags: ReadingFlags) -> None:
    """Each must be writable, and be nothing that is read or that the solution remembers."""
    inputs = files_named(graph, solution, flags) + files_remembered_by(
        read_solution(solution), graph
    )
    for path in paths:
        check_writable(path, inputs)


def files_remembered_by(solution: SolutionFile, graph: Path) -> list[Path]:
    speeds = list(_files_of_speeds(solution.rule_options, graph).values())
    return files_named(_node_table(solution, graph), solution.certificate, speeds)
