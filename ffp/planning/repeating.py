"""A folder's runs again, from its rows, its graphs and the methods' text in its manifest."""

import json
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ffp.compatibility import current_settings
from ffp.errors import InputError, InputNote
from ffp.framework.registry import MethodRef, load_method
from ffp.graphs.read_options import ReadOptions
from ffp.mip.solvers import choose_solver
from ffp.planning.checks import check_run
from ffp.planning.choosing import selection_of
from ffp.planning.experiment import Experiment, key_for
from ffp.planning.instances import Loaded
from ffp.planning.plan import Plan, digest_of, in_running_order
from ffp.planning.quantities import TimeLimit
from ffp.planning.run import Run
from ffp.planning.sharding import half_of
from ffp.planning.starts import with_starts
from ffp.planning.stored_code import check_trusted, stored_method
from ffp.planning.variant import Variant, parameters_json
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial
from ffp.results.graphs import GRAPHS_FILE, read_graphs
from ffp.results.load import as_frame
from ffp.results.manifest import MANIFEST_FILE, located, read_manifest
from ffp.results.parts import read_runs, result_folder
from ffp.results.status import unfinished
from ffp.results.todo import DEFINITION
from ffp.support.validation import validated

_CHOOSING = ("methods", "firefighters", "seeds")
_CHANGING = (
    *("out", "name", "cores", "cores_per_run", "memory_limit", "time_limit", "solver", "start"),
    *("shard", "half", "rerun", "certify", "keep_certificates"),
)


def plan_again(source: Path, keys: Mapping[str, Any], dry_run: bool, trust_code: bool) -> Plan:
    """Unless `keys` changes them, the runs have the ids that they had.

    No code of the folder's is run here, until it is trusted and the plan is no dry run.
    """
    given = {key_for(key): value for key, value in keys.items() if value is not None}
    manifest, invocations = source / MANIFEST_FILE, read_manifest(result_folder(source))
    if not invocations:
        raise InputError.at(manifest, None, "no such file, so nothing says what was run")
    if others := sorted(set(given) - {*_CHOOSING, *_CHANGING}):
        cause = f"it brings its instances, rules and parameters, so {others[0]} cannot be given"
        raise InputError.at(manifest, None, cause)
    if "out" not in given or Path(given["out"]).resolve() == source.resolve():
        raise InputError.at(manifest, None, "to run it again, name another folder with --out")
    selection = selection_of(
        given.get("methods"), None, given.get("firefighters"), given.get("seeds")
    )
    rows = selection.of(_definitions(source))
    experiment = _experiment(invocations[-1]["experiment"], rows, given, manifest)
    assert experiment.out is not None
    runs = _runs(rows, source, invocations, experiment, given)
    for reference in {run.variant.method for run in runs} if not (dry_run or trust_code) else ():
        check_trusted(reference, source)
    _check(run for run in runs if not (dry_run and run.variant.method.source))
    starts = experiment.start or _starts(invocations, source, rows)
    if starts:
        started = [run for run, start in zip(runs, rows["start"].notna(), strict=True) if start]
        fresh = [run for run, start in zip(runs, rows["start"].isna(), strict=True) if start]
        if experiment.start:
            started, fresh = runs, []
        runs = fresh + with_starts(started, starts, source)
    runs = [run for run in runs if experiment.half in (None, run.half)]
    runs = list({run.run_id: run for run in _told_apart(runs)}.values())
    loaded, digest, runs = _loaded(runs), digest_of(runs), in_running_order(runs, experiment.shard)
    variants = list({(run.variant.name, run.variant.params): run.variant for run in runs}.values())
    name = experiment.name or experiment.out.name
    return Plan(name, experiment.out, experiment, loaded, variants, runs, starts, digest)


def _told_apart(runs: list[Run]) -> Iterator[Run]:
    """A folder may have one run by several versions of a method's code."""
    codes: dict[str, str | None] = {}
    for run in runs:
        code = run.variant.method.code
        yield replace(run, is_revision=codes.setdefault(run.run_id, code) != code)


def _check(runs: Iterable[Run]) -> None:
    for run in {(id(run.variant), id(run.instance)): run for run in runs}.values():
        check_run(run, load_method(run.variant.method))


def _definitions(source: Path) -> pd.DataFrame:
    """Of its rows, and of what its last batch left undone."""
    rows = as_frame(read_runs(source, [*DEFINITION, "status", "objective"]))
    left = unfinished([source], rows)
    if count := int(left["run_id"].isna().sum()):
        cause = f"{source}: {count:,} runs have no row, and the folder holds too little to run them"
        warnings.warn(cause, InputNote, stacklevel=2)
    left = left[left["run_id"].notna()]
    return pd.concat([rows, left] if len(left) else [rows], ignore_index=True)


def _experiment(
    last: Mapping[str, Any], rows: pd.DataFrame, given: Mapping[str, Any], manifest: Path
) -> Experiment:
    cores = sorted(rows["cores"].unique().tolist())
    if len(cores) > 1 and "cores_per_run" not in given:
        cause = f"its runs had {' and '.join(map(str, cores))} cores, and a batch has one number"
        raise InputError.at(manifest, None, f"{cause}. Pass --cores-per-run, or --method.")
    kept = {key: last.get(key) for key in ("name", "time_limit", "certify", "keep_certificates")}
    stated = {
        **{key: value for key, value in kept.items() if value is not None},
        "instances": str(manifest),
        "seeds": sorted(rows["seed"].unique().tolist()) or 0,
        "cores_per_run": max(cores, default=1),
        **{key: value for key, value in given.items() if key in _CHANGING},
    }
    if stated.get("certify") is False:
        stated["keep_certificates"] = False
    return validated(Experiment, stated, "key")


def _runs(
    rows: pd.DataFrame,
    source: Path,
    invocations: list[dict[str, Any]],
    experiment: Experiment,
    given: Mapping[str, Any],
) -> list[Run]:
    graphs, runs = read_graphs(source), []
    variants: dict[object, Variant] = {}
    instances: dict[object, Instance] = {}
    limit = TimeLimit.parse(experiment.time_limit)
    for row in rows.astype(object).where(rows.notna(), None).itertuples():
        if row.fingerprint not in graphs:
            raise InputError.at(source / GRAPHS_FILE, None, f"it lacks the graph {row.instance}")
        kind = (row.variant, row.method, row.params, row.code, row.solver)
        if kind not in variants:
            solver = row.solver and choose_solver(given.get("solver", row.solver))
            variants[kind] = _variant(row, stored_method(row, invocations, source), solver)
        graph = graphs[row.fingerprint]
        firefighters = 1 if graph.objective.finds_firefighters else row.firefighters
        case = (row.set, row.instance, row.fingerprint, firefighters)
        if case not in instances:
            named = replace(graph, name=row.instance, set_name=row.set)
            instances[case] = named.with_firefighters(firefighters)
        run = Run(
            instance=instances[case],
            variant=variants[kind],
            seed=row.seed,
            time_limit=limit.seconds(graph.n) if "time_limit" in given else row.time_limit,
            cores=experiment.cores_per_run,
            edges=row.edges,
            certify=bool(experiment.certify or experiment.keep_certificates),
            keep_certificate=bool(experiment.keep_certificates),
            trial=None if row.trial is None else Trial(row.trial, row.trial_seed),
            half=row.half or half_of(graph),
        )
        runs.append(run)
    return runs


def _variant(row: Any, reference: MethodRef, solver: str | None) -> Variant:
    if reference.source is not None:
        return Variant(row.variant, reference, row.params, solver)
    settings = current_settings(reference.name, json.loads(row.params))
    params = parameters_json(load_method(reference), reference, row.variant, settings)
    return Variant(row.variant, reference, params, solver)


def _starts(invocations: list[dict[str, Any]], source: Path, rows: pd.DataFrame) -> list[Path]:
    if rows["start"].isna().all():
        return []
    written = (path for each in invocations for path in each["experiment"].get("start") or ())
    return list(dict.fromkeys(located(path, source) for path in written))


def _loaded(runs: list[Run]) -> list[Loaded]:
    cases: dict[object, list[Run]] = {}
    for run in runs:
        instance = run.instance
        cases.setdefault((instance.set_name, instance.name, instance.fingerprint), []).append(run)
    return [
        Loaded(
            own[0].instance,
            ReadOptions(edges=own[0].edges),
            firefighters=tuple(sorted({run.instance.firefighters for run in own})),
        )
        for own in cases.values()
    ]
