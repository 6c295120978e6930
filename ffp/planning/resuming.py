"""What a result folder already holds of a plan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ffp.compatibility import sources_without_code, stored_as
from ffp.errors import InputError, unknown
from ffp.framework.user_code.code import digest
from ffp.planning.run import Run
from ffp.results.certificates import certificate_path
from ffp.results.manifest import read_manifest
from ffp.results.parts import finished_runs, read_runs

RERUN = ("changed",)


@dataclass(frozen=True)
class Remaining:
    planned: list[Run]  # with the ids that they have in this folder
    runs: list[Run]
    changed: int  # how many of those the folder has by other code


def checked_rerun(rerun: str) -> str:
    if rerun not in RERUN:
        raise InputError(unknown("value of --rerun", rerun, RERUN))
    return rerun


@dataclass(frozen=True)
class Holdings:
    """What a folder has, as it was read once."""

    done: dict[str, str | None]  # by run, the hash of its own method's code
    invocations: list[dict[str, Any]]

    @classmethod
    def by(cls, folder: Path) -> "Holdings":
        return cls(finished_runs(folder), read_manifest(folder))


def remaining(
    runs: list[Run], folder: Path, rerun: str | None, held: Holdings | None = None
) -> Remaining:
    """A run of edited code gets a row beside its old one, or with `rerun` in place of it."""
    held = held or Holdings.by(folder)
    done, sources = held.done, sources_without_code(held.invocations)
    recorded = {method: digest([source]) for method, source in sources.items()}
    entries = (entry for each in held.invocations for entry in each["experiment"]["methods"])
    stored = {(entry["method"], entry["name"], entry["params"]) for entry in entries}
    variants = {(run.variant.method.name, run.variant.name, run.variant.params) for run in runs}
    former = {variant[1:]: stored_as(*variant, stored) for variant in variants}

    def changed(run: Run) -> bool:
        method = run.variant.method
        return (done[run.run_id] or recorded.get(method.name) or method.code) != method.code

    planned, todo, count = [], [], 0
    for run in runs:
        is_changed = bool(run.variant.method.code) and run.run_id in done and changed(run)
        if is_changed and (not rerun or replace(run, is_revision=True).run_id in done):
            run = replace(run, is_revision=True)
        is_done = run.run_id in done or any(each in done for each in _former_ids(run, former))
        if not is_done or (is_changed and not run.is_revision):
            todo.append(run.run_id)
            count += is_changed
        planned.append(run)
    again = {*todo, *_lacking_certificates(planned, folder)}
    return Remaining(planned, [run for run in planned if run.run_id in again], count)


def _former_ids(run: Run, former: dict[tuple[str, str], list[str]]) -> Iterator[str]:
    """Earlier releases wrote some parameters otherwise, and named a set by one folder alone."""
    for params in former[run.variant.name, run.variant.params]:
        yield replace(run, variant=replace(run.variant, params=params)).run_id
    if "/" in (name := run.instance.set_name) and not run.variant.method.code:
        yield replace(run, instance=replace(run.instance, set_name=name.rpartition("/")[2])).run_id


def _lacking_certificates(runs: list[Run], folder: Path) -> set[str]:
    """The runs that were made without the certificate that is now asked for."""
    wanted = {run.run_id: run for run in runs if run.certify}
    if not wanted:
        return set()
    for row in read_runs(folder, ["run_id", "status", "certified"]).to_pylist():
        run = wanted.get(row["run_id"])
        if run is not None and row["certified"] is not None:
            needs_file = run.keep_certificate and row["certified"]
            if not needs_file or certificate_path(folder, run.run_id).exists():
                del wanted[run.run_id]
    return set(wanted)


def last_setting(folder: Path, key: str) -> Any:
    """As the folder's last batch had it."""
    return next((each["experiment"].get(key) for each in read_manifest(folder)[-1:]), None)


def solver_of(folder: Path) -> str | None:
    """The one that the folder's last batch with a solver used."""
    solvers = (each["experiment"].get("solver") for each in reversed(read_manifest(folder)))
    return next(filter(None, solvers), None)
