"""From a command's graph and flags to an instance. `ffp --help` does not import this."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ffp.cli.flags import ReadingFlags, RuleFlags, for_one_run
from ffp.errors import InputError
from ffp.graphs.graph_file import heeding_all, why_unheeded
from ffp.graphs.making import make_instance
from ffp.graphs.parts import file_and_part
from ffp.graphs.read import read_graph
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.planning.stored_plan import crews_of_plans
from ffp.problem.instance import Instance, checked_firefighters
from ffp.problem.objectives import SAVED, finds_firefighters, objective_named
from ffp.problem.rule_options import REPLACED_BY, RuleOptions, uses_edge_columns
from ffp.results.check import fault_in
from ffp.results.solution import SolutionFile
from ffp.support.declarations import given_in, options_in

# What a solution says of a rule does not hold for the one that a flag puts in its place.
_GOES_WITH = {"values": ("unlisted_value", "objective"), "chance": ("repeats", "protect", "save")}


def read_options(flags: ReadingFlags) -> ReadOptions:
    return options_in(vars(flags), ReadOptions)


def instance_from(
    graph: Path,
    firefighters: int | None,
    flags: ReadingFlags,
    rules: RuleFlags,
    methods: Iterable[str] = (),
) -> Instance:
    checked_firefighters(1 if firefighters is None else firefighters)
    options = vars(flags) | for_one_run(rules) | {"firefighters": firefighters}
    options |= crews_of_plans(methods, options)
    file = read_graph(graph, read_options(flags), uses_edge_columns(options))
    return make_instance(heeding_all(file), options, options["firefighters"])


def checked_solution(
    graph: Path, solution: SolutionFile, firefighters: int | None, flags: ReadingFlags
) -> tuple[Instance, str | None]:
    """Its instance, where flags take the place of what it says; and what is wrong with it."""
    try:
        instance = _instance(graph, solution, firefighters, flags, _rules_of(solution, graph))
    except InputError as error:
        if solution.earlier_release is None or not graph.exists():
            raise
        raise InputError(f"{error} {_solve_again(solution)}") from None
    fault = fault_in(solution.claim, instance)
    if solution.earlier_release and solution.claim.fingerprint not in (None, instance.fingerprint):
        fault = f"{fault}. {_solve_again(solution)}"
    return instance, fault


def _solve_again(solution: SolutionFile) -> str:
    return (
        f"The solution is from ffp {solution.earlier_release}, which read some files otherwise, as "
        "the page on upgrading says. If this is the file that it was found for, solve it again."
    )


def what_if(
    graph: Path,
    solution: SolutionFile,
    firefighters: int | None,
    flags: ReadingFlags,
    rules: RuleFlags,
) -> Instance:
    """The solution's instance, under the rules that flags change. It is not asked to find a D."""
    given, stored = given_in(for_one_run(rules), RuleOptions), _rules_of(solution, graph)
    replaced = {
        key for flag in given for key in (*REPLACED_BY.get(flag, ()), *_GOES_WITH.get(flag, ()))
    }
    replaced.update(REPLACED_BY["firefighters"] if firefighters else ())
    if objective_named(stored.objective or SAVED.name).is_minimised:
        replaced.add("objective")
    if "chance" in given and flags.edge is None:  # it is one of the goals
        flags = replace(flags, edge="closed")
    kept = {name: value for name, value in vars(stored).items() if name not in replaced}
    return _instance(graph, solution, firefighters, flags, RuleOptions(**kept | given))


def _rules_of(solution: SolutionFile, graph: Path) -> RuleOptions:
    """A solution leaves out a round's length of 1."""
    rules = replace(solution.rule_options, **_files_of_speeds(solution.rule_options, graph))
    is_unsaid = rules.speed is not None and not (rules.round_length or rules.releases)
    return replace(rules, round_length=1) if is_unsaid else rules


def _files_of_speeds(rules: RuleOptions, graph: Path) -> dict[str, Any]:
    """A solution has their paths from the graph's folder."""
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
    for option in sorted(file.unheeded.intersection(changes)):
        raise file.error(why_unheeded(option))
    is_settled = rules.budget is not None or rules.releases or file.rules.releases
    if firefighters is None and not is_settled and not finds_firefighters(rules.objective):
        firefighters = claim.firefighters
        if firefighters is None:
            raise InputError("the solution does not say how many firefighters it has. Pass -D.")
    fires = given_in(vars(flags), FireOptions)
    if not fires.get("fires") and not fires.get("fire_at"):
        fires["fires"] = claim.fires
        if rules.in_advance and claim.fires:  # they stand for any others
            drawn = tuple(map(file.graph.vertex, fires.pop("fires")))
            file = replace(file, fires=drawn, drawn=drawn)
    return make_instance(file, fires | vars(rules), firefighters)


def _node_table(solution: SolutionFile, graph: Path) -> Path | None:
    """A solution has its path from the graph's folder."""
    nodes = solution.read_options.nodes
    return None if nodes is None else graph.resolve().parent / str(nodes)


def files_remembered_by(solution: SolutionFile, graph: Path) -> list[Path]:
    speeds = _files_of_speeds(solution.rule_options, graph).values()
    paths = filter(None, [_node_table(solution, graph), solution.certificate, *speeds])
    return [file_and_part(path)[0] for path in paths]
