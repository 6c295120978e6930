"""`simulate`: the table of a simulation, and its plan and map."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from ffp.errors import InputError, unknown
from ffp.graphs.objects import GraphObject
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.keywords import RunKeywords
from ffp.problem.instance import Instance
from ffp.problem.rule_options import RuleOptions, TrialOptions
from ffp.problem.strategy import LabelledStrategy
from ffp.results.plan import plan_ahead
from ffp.results.plan_files import PLAN_SUFFIXES, check_output, is_plan, write_as_plan
from ffp.results.result import Result
from ffp.runner.simulation import NOTHING, MethodSettings, Simulated, simulations
from ffp.runner.solve import instance_for
from ffp.support.declarations import check_keywords, options_in, with_keywords

if TYPE_CHECKING:
    import pandas as pd

_MAPS = (".png", ".svg", ".pdf", ".html")


@with_keywords(FireOptions, ReadOptions, RuleOptions, TrialOptions, files=False)
def simulate(
    instance: Instance | GraphObject,
    strategy: LabelledStrategy | Result | None = None,
    firefighters: int | None = None,
    *,
    methods: Any = (),
    late: float = 0,
    time_limit: float | str = 10,
    seed: int = 0,
    solver: str = "auto",
    params: Mapping[str, Any] | None = None,
    assume: Mapping[str, Any] | None = None,
    out: str | PathLike[str] | None = None,
    watch: Callable[[str, int, int], None] | None = None,
    **options: Unpack[RunKeywords],
) -> "pd.DataFrame":
    """See how a plan or a policy holds up, against the same outbreaks for each.

    Args:
        instance: An `Instance`, or any graph that `solve` takes.
        strategy: A plan, by label and round, or a result. A defence that comes too late is lost.
        firefighters: D. By default the instance's, or else the result's, or 1.
        methods: One or several, as for `solve`.
        late: The time by which all the plan's defences are delayed.
        time_limit: For a method in one trial.
        seed: For the methods' random choices.
        solver: For a method that uses an integer solver.
        params: For every method that has them.
        assume: What the methods are told of `chance`, `infectious`, `margin`, `seen_after` or
            `efficacy`, while the trials play the real ones.
        out: A file for each vertex's `burn_chance` under the plan, or else under the first method:
            a plan (`.csv`, `.parquet`, `.geojson`, `.gpkg`, `.tif`, `.asc`) or a map (`.png`,
            `.svg`, `.pdf`, `.html`).
        watch: Called with a method's name, the trials that it has played, and the number of all.
        **options: The fires, how the graph is read, the rules, and the trials.

    Returns:
        A row for the `plan`, for `nothing` and for each method: the `trials`, the mean `burned`,
        and `burned_low` and `burned_high` for its 95% interval. The manual has the other columns.

    Raises:
        InputError: If an argument cannot be used, or a method does not honour one of the rules.

    Examples:
        >>> grid = ffp.generate("grid", 2, side=9)
        >>> table = ffp.simulate(grid, methods="ring", chance=0.3, infectious=2, trials=200)
        >>> table["method"].tolist(), bool(table["burned_high"][1] < table["burned_low"][0])
        (['nothing', 'ring'], True)
    """
    import pandas as pd

    check_keywords(simulate, options)
    if isinstance(strategy, Result):
        if strategy.strategy is None:
            raise InputError(f"there is no plan, as the run's status is {strategy.status}")
        is_unsaid = firefighters is None and not {"budget", "releases"} & options.keys()
        if is_unsaid and not isinstance(instance, Instance):
            firefighters = strategy.firefighters
        strategy = strategy.strategy
    several = (
        list(methods)
        if isinstance(methods, Iterable) and not isinstance(methods, str)
        else [methods]
    )
    made = instance_for(instance, firefighters, options, several)
    if out is not None:
        check_chances_output(made, Path(out))
    settings, trials = (
        MethodSettings(time_limit, seed, solver, params, assume),
        options_in(options, TrialOptions),
    )
    done = simulations(made, strategy, several, trials, late, settings, watch or (lambda *_: None))
    if out is not None:
        write_output(subject_of(done), Path(out))
    return pd.DataFrame([each.row() for each in done])


def subject_of(done: list[Simulated]) -> Simulated:
    """The plan, or else the first method."""
    return next((each for each in done if each.name != NOTHING), done[0])


def check_chances_output(instance: Instance, path: Path, inputs: Sequence[Path] = ()) -> None:
    if path.suffix.lower() not in (known := (*PLAN_SUFFIXES, *_MAPS)):
        raise InputError.at(path, None, unknown("kind of file", path.suffix, known))
    check_output(instance, path, inputs)


def write_output(done: Simulated, path: Path) -> None:
    if is_plan(path):
        write_as_plan(
            done.instance, plan_ahead(done.instance, done.planned, done.by_vertex()), path
        )
        return
    from ffp.report.draw import write_scene
    from ffp.report.drawing.chances import scene_of_chances

    write_scene(scene_of_chances(done), path)
