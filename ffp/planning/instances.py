"""The graphs that an experiment names: files, folders, globs and generated ones."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from ffp.errors import BadOption, InputError
from ffp.graphs.finder import Finder
from ffp.graphs.fires import is_each
from ffp.graphs.generators import Recipe
from ffp.graphs.graph_file import GraphFile, why_unheeded
from ffp.graphs.making import on_fire
from ffp.graphs.objects import graph_from
from ffp.graphs.places import grid_of
from ffp.graphs.read import read_graph
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.graphs.tables.nodes import joined
from ffp.planning.experiment import Experiment, InstanceEntry, Reading, as_list
from ffp.planning.experiment_file import Origin
from ffp.planning.graph_paths import graph_paths, set_names
from ffp.planning.problems import problems_on
from ffp.planning.quantities import MAX_RUNS
from ffp.planning.sharding import half_of
from ffp.problem.instance import Instance
from ffp.problem.rule_options import SOURCES_OF_TIMES, SWEPT, uses_edge_columns
from ffp.support.declarations import given_in, options_in
from ffp.support.validation import validated


@dataclass(frozen=True)
class Loaded:
    instance: Instance
    options: ReadOptions
    path: Path | None = None
    each_fire: bool = False
    firefighters: tuple[int, ...] = ()
    files: tuple[Path, ...] = ()  # all that it was made from
    grid: str | None = None  # the digest of a raster's
    heeded: frozenset[str] = frozenset()  # the options that had an effect on it
    with_all_edges: Instance | None = None  # if `--edges` has left some out

    @cached_property
    def half(self) -> str:
        whole = self.with_all_edges or self.instance
        return half_of(Instance(whole.graph, (self.instance if self.each_fire else whole).fires))


def load_instances(experiment: Experiment, origin: Origin, runs_each: int) -> Iterator[Loaded]:
    """Each instance and D make `runs_each` runs. Too many are refused before any is read."""
    entries = [with_defaults(entry, experiment, origin) for entry in experiment.instances]
    files = [[] if entry.path is None else graph_paths(entry, origin) for entry in entries]
    count = sum(
        _graphs_in(entry, paths)
        * len(entry.firefighters or experiment.firefighters)
        * math.prod(len(getattr(entry, name) or [None]) for name in SWEPT)
        for entry, paths in zip(entries, files, strict=True)
    )
    _check_count(count * runs_each, origin)
    count, asked, heeded = 0, set[str](), set[str]()
    sets = set_names(
        path for e, paths in zip(entries, files, strict=True) if not e.set for path in paths
    )
    for number, (entry, paths) in enumerate(zip(entries, files, strict=True), 1):
        for loaded in (
            _generated(entry, origin) if entry.generate else _read(entry, paths, number, origin)
        ):
            asked.update(loaded.options.insisted_on, ["fire_seed"] * bool(vars(entry)["fire_seed"]))
            heeded |= loaded.heeded
            set_name = entry.set or sets.get(loaded.path) or loaded.instance.set_name
            plain = replace(loaded.instance, set_name=set_name)
            finder = Finder(plain.provenance, origin.folder_for)
            for instance, counts in problems_on(plain, entry, experiment, origin, finder):
                each = [plain.fires]
                if loaded.each_fire:
                    each = [(v,) for v in sorted(set(range(plain.n)) - {*plain.rules.unburnable})]
                count += len(each) * len(counts)
                _check_count(count * runs_each, origin)
                own = replace(loaded, firefighters=counts, files=finder.provenance.files)
                yield from (replace(own, instance=replace(instance, fires=fires)) for fires in each)
    for option in sorted(asked - heeded):
        raise origin.error(option, f"on every instance, {why_unheeded(option)}")


def _graphs_in(entry: InstanceEntry, paths: list[Path]) -> int:
    sizes = math.prod(len(as_list(each)) for each in entry.settings.values())
    return len(paths) or len(entry.seeds) * sizes


def _check_count(runs: int, origin: Origin) -> None:
    if runs > MAX_RUNS:
        cause = f"{runs:,} runs are more than the limit of {MAX_RUNS:,}. Split them up."
        raise origin.error("instances", cause)


def with_defaults(entry: InstanceEntry, experiment: Experiment, origin: Origin) -> InstanceEntry:
    shared = {
        key: getattr(experiment, key)
        for key in Reading.model_fields
        if getattr(entry, key) is None or key in origin.overridden
    }
    if not origin.overridden.isdisjoint({"firefighters", "budget", "releases"}):
        shared["firefighters"] = None
    return entry.model_copy(update=shared)


def _read_options(entry: InstanceEntry, origin: Origin) -> ReadOptions:
    options = options_in(vars(entry), ReadOptions)
    if isinstance(options.nodes, str):
        return replace(options, nodes=origin.folder_for("nodes") / Path(options.nodes).expanduser())
    return options


def _read(entry: InstanceEntry, paths: list[Path], number: int, origin: Origin) -> Iterator[Loaded]:
    options, uses_columns = _read_options(entry, origin), uses_edge_columns(vars(entry))
    if not paths:
        file = graph_from(entry.graph, options, entry.name or "", f"graph {number}", uses_columns)
        yield _on_fire(replace(file, path=Path(file.name)), entry, origin)
    for path in paths:
        loaded = _on_fire(read_graph(path, options, uses_columns), entry, origin)
        if options.edges == "declared" and "edges" in loaded.heeded:
            whole = read_graph(path, replace(options, edges="all"), uses_columns)
            loaded = replace(loaded, with_all_edges=_on_fire(whole, entry, origin).instance)
        yield replace(loaded, path=path)


def _on_fire(file: GraphFile, entry: InstanceEntry, origin: Origin, seed: int = 0) -> Loaded:
    """With its times and its immune. Its other rules come later, since some are swept."""
    fires: dict[str, Any] = {"fire_seed": seed, **given_in(vars(entry), FireOptions)}
    if each := is_each(file.graph, fires.get("fires", ())):
        fires["fires"] = ["degree"]
    times = {name: getattr(entry, name) for name in (*SOURCES_OF_TIMES, "immune")}
    try:
        instance = on_fire(file, fires | times, origin.folder_for)
    except BadOption as error:
        raise origin.error(error.key, f"{file.name}: {error}") from None
    grid = grid_of(instance.attributes)
    heeded = frozenset([*file.heeded, *["fire_seed"] * bool(instance.drawn)])
    return Loaded(
        instance, file.options, each_fire=each, grid=grid.digest if grid else None, heeded=heeded
    )


def _generated(entry: InstanceEntry, origin: Origin) -> Iterator[Loaded]:
    settings = {key: as_list(value) for key, value in entry.settings.items()}
    settings["seed"] = list(entry.seeds)
    try:
        if not all(settings.values()):
            raise InputError("a list of values is empty")
        recipes = [
            validated(
                Recipe,
                {"model": entry.generate, **dict(zip(settings, values, strict=True))},
                "setting",
            )
            for values in product(*settings.values())
        ]
        options, given = _read_options(entry, origin), given_in(vars(entry), FireOptions)
        is_named = (
            options.nodes is None and "fire_at" not in given and given.get("fires") != ["each"]
        )
        for recipe in recipes:
            file = recipe.graph(given.get("fires", ()) if is_named else ())
            file = joined(replace(file, options=options), options)
            graph = replace(file.graph, directed=bool(options.directed))  # each edge goes both ways
            yield _on_fire(replace(file, graph=graph), entry, origin, seed=recipe.seed)
    except InputError as error:
        raise origin.error("instances", error, entry.generate) from None
