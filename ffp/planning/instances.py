"""The graphs that an experiment names: files, folders, globs and generated ones."""

import glob
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from ffp.errors import BadOption, InputError
from ffp.graphs.archives import may_be_graph
from ffp.graphs.fires import is_each
from ffp.graphs.formats.wsp import looks_like_wsp
from ffp.graphs.generators import Recipe
from ffp.graphs.graph_file import GraphFile
from ffp.graphs.making import make_instance
from ffp.graphs.objects import graph_from
from ffp.graphs.parts import file_and_part
from ffp.graphs.read import read_graph
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.graphs.tables.nodes import joined
from ffp.planning.experiment import Experiment, InstanceEntry, Reading, as_list
from ffp.planning.experiment_file import Origin
from ffp.planning.problems import problems_on
from ffp.planning.quantities import MAX_RUNS
from ffp.problem.instance import Instance
from ffp.problem.rule_options import SOURCES_OF_TIMES, uses_edge_columns
from ffp.support.declarations import given_in, options_in
from ffp.support.text import read_text
from ffp.support.validation import validated

_PUBLISHED_SETS = {"BBGRL", "GBRL", "GEN"}


@dataclass(frozen=True)
class Loaded:
    instance: Instance
    edges: str
    path: Path | None
    each_fire: bool = False
    firefighters: tuple[int, ...] = ()


def load_instances(experiment: Experiment, origin: Origin, runs_each: int) -> Iterator[Loaded]:
    """`runs_each` is how many runs each instance makes, to refuse too many before any is read."""
    entries = [_with_defaults(entry, experiment, origin) for entry in experiment.instances]
    files = [_files(entry.path, origin) if entry.path is not None else [] for entry in entries]
    count = sum(
        len(paths) or len(entry.seeds) * math.prod(len(as_list(v)) for v in entry.settings.values())
        for entry, paths in zip(entries, files, strict=True)
    )
    _check_count(count * runs_each, origin)
    count = 0
    for number, (entry, paths) in enumerate(zip(entries, files, strict=True), 1):
        for loaded in (
            _generated(entry, origin) if entry.generate else _read(entry, paths, number, origin)
        ):
            plain = replace(loaded.instance, set_name=entry.set or loaded.instance.set_name)
            for instance, counts in problems_on(plain, entry, experiment, origin):
                each = [plain.fires]
                if loaded.each_fire:
                    each = [(v,) for v in sorted(set(range(plain.n)) - {*plain.rules.unburnable})]
                count += len(each) * len(counts)
                _check_count(count * runs_each // len(experiment.firefighters), origin)
                for fires in each:
                    burning = replace(instance, fires=fires)
                    yield Loaded(burning, loaded.edges, loaded.path, firefighters=counts)


def _check_count(runs: int, origin: Origin) -> None:
    if runs > MAX_RUNS:
        cause = f"{runs:,} runs are more than the limit of {MAX_RUNS:,}. Split them up."
        raise origin.error("instances", cause)


def _with_defaults(entry: InstanceEntry, experiment: Experiment, origin: Origin) -> InstanceEntry:
    shared = {
        key: getattr(experiment, key)
        for key in Reading.model_fields
        if getattr(entry, key) is None or key in origin.overridden
    }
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
        yield _on_fire(replace(file, path=Path(file.name)), entry, origin, options.edges)
    for path in paths:
        loaded = _on_fire(read_graph(path, options, uses_columns), entry, origin, options.edges)
        yield replace(loaded, path=path)


def _on_fire(
    file: GraphFile, entry: InstanceEntry, origin: Origin, edges: str = "all", seed: int = 0
) -> Loaded:
    """With its times and its immune. Its other rules come later, since some are swept."""
    fires: dict[str, Any] = {"fire_seed": seed, **given_in(vars(entry), FireOptions)}
    if each := is_each(file.graph, fires.get("fires", ())):
        fires["fires"] = ["degree"]
    times = {name: getattr(entry, name) for name in (*SOURCES_OF_TIMES, "immune")}
    try:
        instance = make_instance(file, fires | times, folders=origin.folder_for)
    except BadOption as error:
        raise origin.error(error.key, f"{file.name}: {error}") from None
    return Loaded(replace(instance, edge_columns=file.edge_columns), edges, None, each)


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
            file = joined(recipe.graph(given.get("fires", ()) if is_named else ()), options)
            graph = replace(file.graph, directed=options.directed)  # each edge goes both ways
            yield _on_fire(replace(file, graph=graph), entry, origin, seed=recipe.seed)
    except InputError as error:
        raise origin.error("instances", error, entry.generate) from None


def _files(written: str, origin: Origin) -> list[Path]:
    folder = origin.folder_for("instances")
    for pattern in dict.fromkeys([written, written.replace("\\", "/")]):
        path = folder / Path(pattern).expanduser()
        if file_and_part(path)[0].exists() and not path.is_dir():
            return [path]
        found = glob.glob(str(Path(pattern).expanduser()), root_dir=folder, recursive=True)  # noqa: PTH207
        matches = [path] if path.is_dir() else [folder / name for name in sorted(found)]
        files = [
            file
            for match in matches
            if match == path or may_be_graph(match) or _is_asked_for(match, written)
            for file in _graphs_in(match)
        ]
        if files:
            return list(dict.fromkeys(files))
    cause = f"no graph file is at {folder / written}. Check the path."
    if _PUBLISHED_SETS & set(Path(written).parts):
        cause = f"{folder / written} is missing. Run `ffp fetch` to get the published benchmark."
    elif "wildfire" in Path(written).parts:
        cause += " `ffp fetch wildfire` gets the published instances."
    raise origin.error("instances", cause, written)


def _is_asked_for(path: Path, pattern: str) -> bool:
    """JSON, Parquet and the like are as often results as graphs, so a pattern must name them."""
    return bool(path.suffix) and pattern.endswith(path.suffix) and may_be_graph(path, data=True)


def _graphs_in(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    inside = (each for each in sorted(path.iterdir()) if may_be_graph(each) or _is_wsp(each))
    return [file for each in inside for file in _graphs_in(each)]


def _is_wsp(path: Path) -> bool:
    if path.suffix.lower() != ".json" or not may_be_graph(path, data=True) or not path.is_file():
        return False
    try:
        return looks_like_wsp(read_text(path).text)
    except InputError:
        return False
