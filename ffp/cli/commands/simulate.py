"""`ffp simulate`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ffp.cli import options as shared
from ffp.cli.flags import ReadingFlags, RuleFlags, TrialFlags
from ffp.cli.terminal import say
from ffp.errors import InputError


def simulate(
    graph: shared.GraphPath,
    solution: Annotated[
        Path | None,
        Argument(metavar="[SOLUTION.json]", help="Its settings hold, unless a flag changes them."),
    ] = None,
    firefighters: shared.Firefighters = None,
    method: Annotated[
        list[str] | None,
        Option(help="hubs, ring, auto, SOLUTION.json or FILE.py:FUNCTION. May be repeated."),
    ] = None,
    late: Annotated[str, Option(metavar="TIME", help="Delay all the solution's defences.")] = "0",
    time_limit: Annotated[str, Option(help="Seconds for a method in one trial, or n/K.")] = "10",
    seed: Annotated[int, Option(help="The methods' random seed.")] = 0,
    solver: Annotated[
        str, Option(metavar="auto|cpsat|gurobi", help="The integer solver.")
    ] = "auto",
    settings: shared.Settings = None,
    assume: Annotated[
        list[str] | None,
        Option(
            metavar="KEY=VALUE",
            help="Tell the methods this chance, infectious, margin, seen-after or efficacy, while "
            "the trials play the real one. May be repeated.",
        ),
    ] = None,
    json: Annotated[bool, Option("--json", help="Print a JSON list and nothing else.")] = False,
    out: Annotated[
        list[Path] | None,
        Option(
            help="Each vertex's chance to burn under the solution, or else the first method: a "
            ".csv, .parquet, .geojson, .gpkg, .tif or .asc plan, or a .png, .svg, .pdf or .html "
            "map. May be repeated."
        ),
    ] = None,
    *,
    reading: ReadingFlags,
    rules: RuleFlags,
    trials: TrialFlags,
) -> None:
    """Show how a plan or a policy holds up: by chance, or with another fire, wind or late crews."""
    from json import dumps

    from ffp.cli.reading import files_remembered_by, instance_from, what_if
    from ffp.cli.simulation_text import counting_trials, describe
    from ffp.framework.registry import files_of_methods
    from ffp.problem.rule_options import TrialOptions
    from ffp.report.simulate import check_chances_output, subject_of, write_output
    from ffp.results.solution import read_solution
    from ffp.runner.simulation import MethodSettings, simulations
    from ffp.support.declarations import options_in

    inputs, strategy = files_of_methods(method or ()), None
    if solution is None:
        instance = instance_from(graph, firefighters, reading, rules, method or ())
    else:
        stored = read_solution(solution)
        if (strategy := stored.claim.strategy) is None:
            raise InputError.at(solution, None, "it holds no strategy")
        instance = what_if(graph, stored, firefighters, reading, rules)
        inputs += [solution, *files_remembered_by(stored, graph)]
    for path in out or []:
        check_chances_output(instance, path, inputs)
    options, methods = options_in(vars(trials), TrialOptions), list(dict.fromkeys(method or []))
    params, assumed = shared.settings_from(settings), shared.settings_from(assume, "--assume")
    of_methods = MethodSettings(time_limit, seed, solver, params, assumed)
    with counting_trials() as watch, redirect_stdout(sys.stderr):  # a user's method may print
        done = simulations(instance, strategy, methods, options, late, of_methods, watch)
    if json:
        say(dumps([each.row() for each in done]))
    else:
        describe(done)
    for path in out or []:
        write_output(subject_of(done), path)
        say(
            f"The chances under {subject_of(done).name} are in {path}", sys.stderr if json else None
        )
