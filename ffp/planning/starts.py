"""`--start`: the best strategy known for each problem, from folders, records or solution files."""

import json
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ffp.errors import IllegalStrategy, InputError, InputNote
from ffp.planning.run import Run
from ffp.problem.objectives import SAVED
from ffp.problem.referee import verify
from ffp.problem.strategy import Strategy
from ffp.results.best_known_file import our_table_path
from ffp.results.csv_rows import read_sheet
from ffp.results.parts import read_runs, result_folder
from ffp.results.solution import StoredResult, claim_on, read_solution

_SETTINGS = ["method", "params", "seed", "time_limit", "cores"]


@dataclass(frozen=True)
class _Known:
    claim: StoredResult
    name: str | None = None  # of the instance, where there is no fingerprint
    settings: tuple[object, ...] | None = None  # of a run in the batch's folder that had a start


def with_starts(
    runs: list[Run], paths: list[Path], folder: Path, skip: Collection[str] = ()
) -> list[Run]:
    """In its own `folder`, a batch passes over its own rows, or it would never be finished."""
    own = {_settings(run) for run in runs}
    index: dict[str | None, list[StoredResult]] = defaultdict(list)
    named = defaultdict(set)
    for run in runs:
        named[run.instance.name].add(run.instance.fingerprint)
    for known in (each for path in paths for each in _read(path, folder)):
        if known.settings not in own:
            for fingerprint in named[known.name] if known.name else [known.claim.fingerprint]:
                index[fingerprint].append(known.claim)
    runs = [run for run in runs if not skip or _kinds(run, index).isdisjoint(skip)]
    best: dict[object, Strategy | None] = {}
    for run in runs:
        if (problem := run.instance.problem) not in best:
            best[problem] = _best(run, [*index[run.instance.fingerprint], *index[None]])
    started = [replace(run, start=best[run.instance.problem]) for run in runs]
    if without := sum(run.start is None for run in started):
        where = ", ".join(map(str, paths))
        cause = f"no strategy for {without:,} of the {len(runs):,} runs, which start from nothing"
        warnings.warn(f"{where}: {cause}", InputNote, stacklevel=2)
    return started


def without_settled(runs: list[Run], skip: Collection[str]) -> list[Run]:
    """By the table of best known values, from which no run starts."""
    index: dict[str | None, list[StoredResult]] = defaultdict(list)
    for known in _read(our_table_path(), Path()):
        index[known.claim.fingerprint].append(known.claim)
    return [run for run in runs if _kinds(run, index).isdisjoint(skip)]


def _kinds(run: Run, index: dict[str | None, list[StoredResult]]) -> set[str]:
    proofs = [claim for claim in index[run.instance.fingerprint] if _proves(claim, run)]
    if any(claim.certified for claim in proofs):
        return {"proved", "certified"}
    return {"proved" if proofs else "open"}


def _proves(claim: StoredResult, run: Run) -> bool:
    any_d = run.instance.objective.finds_firefighters
    return claim.status == "optimal" and (any_d or claim.firefighters == run.instance.firefighters)


def _settings(run: Run) -> tuple[object, ...]:
    return run.variant.method.name, run.variant.params, run.seed, run.time_limit, run.cores


def _best(run: Run, claims: Iterable[StoredResult]) -> Strategy | None:
    """Ties go by the strategies themselves, so the order of rows cannot change a run's id."""
    instance = run.instance
    objective = instance.objective
    fitting = [
        c
        for c in claims
        if objective.finds_firefighters or c.firefighters in (None, instance.firefighters)
    ]

    def place(claim: StoredResult) -> tuple[float, str]:
        score = -objective.sense * (claim.score or 0)
        return (claim.burned or 0) if objective is SAVED else score, json.dumps(claim.strategy)

    for claim in sorted(fitting, key=place):
        with suppress(IllegalStrategy):
            verdict = verify(instance, claim.strategy or [])
            if claim.burned in (None, verdict.burned):
                return verdict.strategy
    return None


def _read(path: Path, own_folder: Path) -> Iterator[_Known]:
    if not path.exists():
        raise InputError.at(path, None, "no such file or folder to start from. Check the path.")
    if path.is_dir():
        folder = result_folder(path)
        is_own = folder.resolve() == own_folder.resolve()
        columns = ["run_id", "start", *StoredResult.model_fields, *_SETTINGS]
        for row in read_runs(folder, columns).to_pylist():
            if row["strategy"] is not None:
                settings = tuple(row[key] for key in _SETTINGS) if is_own and row["start"] else None
                yield _Known(StoredResult.model_construct(**row), settings=settings)
    elif ".json" in map(str.lower, path.suffixes):
        claim = read_solution(path).claim
        if claim.strategy is None:
            raise InputError.at(path, None, "it holds no strategy to start from")
        yield _Known(claim)
    else:
        for line in read_sheet(path, ["instance", "burned", "strategy"], {}):
            fingerprint = line.cells.get("fingerprint")
            has_d = "published_bound" not in line.cells  # wildfire instances have their releases
            claim = claim_on(line, has_d)
            if fingerprint and line.cells.get("proved"):  # a table of best known values
                status = "optimal" if line.flag("proved") else "feasible"
                certified = "certified" in line.cells and line.flag("certified")
                stated = {"fingerprint": fingerprint, "status": status, "certified": certified}
                yield _Known(claim.model_copy(update=stated))
            elif not has_d:
                yield _Known(claim.model_copy(update={"fingerprint": fingerprint}))
            else:
                yield _Known(claim, line.text("instance"))
