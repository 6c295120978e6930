"""What the published benchmark consists of, and where a fetched copy is."""

import json
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ffp.errors import InputError, InputWarning
from ffp.graphs.read import read_instance
from ffp.graphs.read_options import EDGE_MODES
from ffp.results.manifest import read_json_object
from ffp.results.schema import check_version

SETS = ("BBGRL", "GBRL", "GEN")
PUBLISHED_FOLDER = "published"
RAMOS, PAPER = "Ramos et al.", "Innarelli and Ferrari"
_INDEX, _INDEX_VERSION = "fingerprints.json", 1

Counts = Literal["saved", "burned"]
Index = dict[str, dict[str, str]]  # "SET/file" -> edge mode -> fingerprint


@dataclass(frozen=True)
class ResultFile:
    """`digest` is of the values, so a file is known under any name and however it is saved."""

    path: str
    digest: str
    authors: str
    method: str
    proved: bool = False

    @property
    def counts(self) -> Counts:
        return "burned" if self.authors == RAMOS else "saved"

    @property
    def edges(self) -> str:
        """Ramos et al.'s values fit the first m edges of a file. The paper read them all."""
        return "declared" if self.authors == RAMOS else "all"


RESULT_FILES = (
    ResultFile("nat/matheuristic/results-BBGRL.csv", "7989357d4514", RAMOS, "Ramos matheuristic"),
    ResultFile("nat/matheuristic/results-GBRL.csv", "6750a6d79db7", RAMOS, "Ramos matheuristic"),
    ResultFile("nat/matheuristic/results-GEN.csv", "130b8bd539d1", RAMOS, "Ramos matheuristic"),
    ResultFile("nat/optimal/results-opt-BBGRL.csv", "24ab6916ccd7", RAMOS, "Ramos optimal", True),
    ResultFile("nat/optimal/results-opt-GBRL.csv", "710158f37769", RAMOS, "Ramos optimal", True),
    ResultFile("project/FFM-results.csv", "1be14bbccf0c", PAPER, "FFM"),
    ResultFile("project/M_FFM-results.csv", "e72eb611cde5", PAPER, "M-FFM"),
    ResultFile("project/GRASP-results.csv", "408fe6d61850", PAPER, "matheuristic"),
)


def write_index(folder: Path) -> None:
    """Fingerprint each graph under both ways of reading it."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        index: Index = {
            f"{name}/{path.name}": {
                mode: read_instance(path, edges=mode).fingerprint for mode in EDGE_MODES
            }
            for name in SETS
            for path in sorted((folder / name).iterdir())
        }
    content = {"format_version": _INDEX_VERSION, "fingerprints": index}
    (folder / PUBLISHED_FOLDER / _INDEX).write_text(json.dumps(content, indent=0))


def read_index(folder: Path) -> Index:
    path = folder / PUBLISHED_FOLDER / _INDEX
    content = read_json_object(path)
    check_version(path, content.get("format_version"), _INDEX_VERSION)
    return content["fingerprints"]


def find_benchmark(given: Path | None = None, near: Iterable[Path] = ()) -> Path | None:
    """The folder that `ffp fetch` filled: `given`, ./instances, or one around the paths `near`."""
    if given is not None:
        if not _is_fetched(given):
            raise InputError.at(given, None, f"no benchmark here. Run `ffp fetch --to {given}`.")
        return given
    around = dict.fromkeys(each for path in near for each in list(path.absolute().parents)[:2])
    places = [Path("instances"), *around, *(folder / "instances" for folder in around)]
    return next(filter(_is_fetched, places), None)


def _is_fetched(folder: Path) -> bool:
    return (folder / PUBLISHED_FOLDER / _INDEX).is_file()
