"""The wildfire suppression benchmark: its instances, the published values, and our best strategies.

The values are from the repositories of Delazeri and Ritt, which `wildfire.csv` names.
"""

import csv
import io
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ffp.errors import FFPError, InputError, quoted
from ffp.framework.registry import BUILT_IN
from ffp.graphs.read import read_instance
from ffp.problem.instance import Instance
from ffp.problem.referee import verify
from ffp.published.records import as_json
from ffp.published.repositories import files_listed_in, install
from ffp.results.check import Verification, fault_in
from ffp.results.csv_rows import Line, read_sheet
from ffp.results.parts import read_runs, result_folder
from ffp.results.solution import claim_on

FOLDER = "wildfire"
COLUMNS = [
    "set",
    "instance",
    "fingerprint",
    "burned",
    "bound",  # the fewest that any strategy burns, as far as ffp has proved
    "published_burned",
    "published_bound",
    "strategy",
]
_REQUIRED = [name for name in COLUMNS if name != "bound"]  # earlier tables lack that


@dataclass(frozen=True)
class Published:
    set: str
    instance: str
    archive: str
    fingerprint: str
    burned: int  # the fewest that any published strategy burns,
    bound: int  # and that any strategy can

    @property
    def path(self) -> str:
        return f"{self.set}/{self.instance}"


@cache
def published_values() -> dict[str, Published]:
    """By fingerprint, since the same names have been used for other graphs."""
    rows = csv.DictReader(Path(__file__).with_name("wildfire-values.csv").read_text().splitlines())
    return {
        row["fingerprint"]: Published(
            set=row["set"],
            instance=row["instance"],
            archive=row["archive"],
            fingerprint=row["fingerprint"],
            burned=int(row["published_burned"]),
            bound=int(row["published_bound"]),
        )
        for row in rows
    }


def fetch_wildfire(source: str | None, to: Path) -> int:
    archives, files = files_listed_in("wildfire.csv", source), {}
    for each in published_values().values():
        with zipfile.ZipFile(io.BytesIO(archives[each.archive])) as archive:
            files[each.path] = archive.read(f"{Path(each.archive).stem}/{each.instance}")
    return install(files, to / FOLDER)


def find_wildfire(given: Path | None, near: Path) -> Path:
    """The folder that `ffp fetch wildfire` filled."""
    around = [folder / "instances" for folder in (Path(), *near.absolute().parents[:2])]
    for folder in around if given is None else (given, given.parent):
        if (folder / FOLDER / "literature").is_dir():
            return folder / FOLDER
    advice = "ffp fetch wildfire" + ("" if given is None else f" --to {given}")
    raise InputError(f"the strategies are replayed on the published instances. Run `{advice}`.")


def is_wildfire_table(path: Path) -> bool:
    try:
        read_sheet(path, _REQUIRED, {})
    except InputError:
        return False
    return True


def check_wildfire_table(path: Path, folder: Path) -> Iterator[Verification]:
    for line in read_sheet(path, _REQUIRED, {}):
        published = _published_on(line)
        fault = fault_in(claim_on(line, has_d=False), _instance(published, folder))
        if fault is None:
            fault = _fault_in_values(line, published)
        yield Verification(f"line {line.number}, {published.path}", True, fault)


def _published_on(line: Line) -> Published:
    name = f"{line.text('set')}/{line.text('instance')}"
    found = next((each for each in published_values().values() if each.path == name), None)
    if found is None:
        raise line.error(f"the wildfire benchmark has no {quoted(name, 120)}")
    return found


def _instance(published: Published, folder: Path) -> Instance:
    instance = read_instance(folder / published.path)
    if instance.fingerprint != published.fingerprint:
        cause = "this is not the published instance of that name. Run `ffp fetch wildfire` again."
        raise InputError.at(folder / published.path, None, cause)
    return instance


def _fault_in_values(line: Line, published: Published) -> str | None:
    if line.text("fingerprint") != published.fingerprint:
        return f"the instance's fingerprint is {published.fingerprint}"
    if (line.whole("published_burned"), line.whole("published_bound")) != (
        published.burned,
        published.bound,
    ):
        return f"the published value is {published.burned}, and the bound {published.bound}"
    if line.whole("burned") < published.bound:
        return f"it burns fewer than the published bound of {published.bound}"
    if _bound_on(line) > (fewest := min(line.whole("burned"), published.burned)):
        return f"its bound of {_bound_on(line)} is above the {fewest} that is known to be possible"
    return None


def _bound_on(line: Line) -> int:
    return line.whole("bound") if "bound" in line.cells else 0


def wildfire_runs(folders: Iterable[Path]) -> list[dict[str, Any]]:
    """Those on the published instances that have a strategy, the best last."""
    columns = [
        "run_id",
        "status",
        "fingerprint",
        "burned",
        "strategy",
        "n",
        "bound",
        "method",
        "code",
    ]
    rows = (row for each in folders for row in read_runs(result_folder(each), columns).to_pylist())
    known = [row for row in rows if row["fingerprint"] in published_values() and row["strategy"]]
    return sorted(known, key=lambda row: -row["burned"])


def merged_wildfire(
    table: Path, runs: list[dict[str, Any]], folder: Path
) -> tuple[list[list[Any]], list[str]]:
    """The table's rows with each better run replayed and taken in, and what changed in words.

    No certificate covers a bound with time, so only those of ffp's own methods are taken.
    """
    best: dict[str, tuple[int, Any]] = {}
    bounds = Counter[str]()
    if table.exists():
        for checked in check_wildfire_table(table, folder):
            if checked.fault is not None:
                raise InputError.at(table, None, f"{checked.name}: {checked.fault}")
        for line in read_sheet(table, _REQUIRED, {}):
            key = line.text("fingerprint")
            best[key] = line.whole("burned"), claim_on(line, has_d=False).strategy
            bounds[key] = _bound_on(line)
    changes, proved = [], Counter[str]()
    for run in runs:
        if run["bound"] is not None and run["method"] in BUILT_IN and run["code"] is None:
            proved[run["fingerprint"]] = max(proved[run["fingerprint"]], run["n"] - run["bound"])
    for key, run in {run["fingerprint"]: run for run in runs}.items():
        published, (former, _) = published_values()[key], best.get(key, (None, None))
        burned = verify(_instance(published, folder), run["strategy"]).burned
        if former is None or burned < former:
            best[key] = burned, run["strategy"]
            changes.append(f"{published.path}: burned {former or 'nothing known'} → {burned}")
        if proved[key] > bounds[key]:
            changes.append(f"{published.path}: bound {bounds[key]} → {proved[key]}")
            bounds[key] = proved[key]
        if bounds[key] > min(best[key][0], published.burned):
            cause = f"a bound of {bounds[key]} rules out a known strategy. Please report this."
            raise FFPError(f"{published.path}: {cause}")
    rows = [
        [
            each.set,
            each.instance,
            key,
            best[key][0],
            bounds[key],
            each.burned,
            each.bound,
            as_json(best[key][1]),
        ]
        for key, each in published_values().items()
        if key in best
    ]
    return rows, changes
