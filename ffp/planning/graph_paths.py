"""The files of graphs at a path, in a folder or under a pattern."""

import glob
import json
import warnings
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from ffp.errors import InputError, InputNote
from ffp.graphs.archives import may_be_graph
from ffp.graphs.parts import file_and_part
from ffp.planning.experiment import OPTIONS, InstanceEntry, as_list
from ffp.planning.experiment_file import Origin
from ffp.support.overwriting import is_result_folder
from ffp.support.text import read_text

_PUBLISHED_SETS = {"BBGRL", "GBRL", "GEN"}
_OF_GRAPHS = {"nodes", "links", "edges", "graph", "graphs", "elements", "features", "arcs", "Arcs"}


def graph_paths(entry: InstanceEntry, origin: Origin) -> list[Path]:
    folder, written = origin.folder_for("instances"), str(entry.path)
    others = _named_by_options(entry, origin)
    for pattern in dict.fromkeys([written, written.replace("\\", "/")]):
        path = folder / Path(pattern).expanduser()
        if file_and_part(path)[0].exists() and not path.is_dir():
            return [path]
        found = glob.glob(str(Path(pattern).expanduser()), root_dir=folder, recursive=True)  # noqa: PTH207
        matches = (
            sorted(path.iterdir()) if path.is_dir() else [folder / name for name in sorted(found)]
        )
        if files := [file for each in matches for file in _graphs_at(each, others)]:
            return list(dict.fromkeys(files))
    cause = f"no graph file is at {folder / written}. Check the path."
    if _PUBLISHED_SETS & set(Path(written).parts):
        cause = f"{folder / written} is missing. Run `ffp fetch` to get the published benchmark."
    elif "wildfire" in Path(written).parts:
        cause += " `ffp fetch wildfire` gets the published instances."
    raise origin.error("instances", cause, written)


def _named_by_options(entry: InstanceEntry, origin: Origin) -> set[Path]:
    """Such as a node table, which may lie among the graphs."""
    keys = (key for key, each in OPTIONS.items() if each.kind in ("source", "several"))
    given = ((key, each) for key in keys for each in as_list(getattr(entry, key)))
    return {
        file_and_part(origin.folder_for(key) / str(each).removeprefix("@"))[0].absolute()
        for key, each in given
        if isinstance(each, Path) or (isinstance(each, str) and "." in each)
    }


def _graphs_at(path: Path, others: set[Path]) -> list[Path]:
    if not may_be_graph(path) or path.absolute() in others or is_result_folder(path):
        return []
    if path.is_dir():
        return [file for each in sorted(path.iterdir()) for file in _graphs_at(each, others)]
    if _holds_something_else(path):
        warnings.warn(f"{path} holds no graph, and was passed over", InputNote, stacklevel=2)
        return []
    return [path]


def _holds_something_else(path: Path) -> bool:
    """JSON and Parquet hold settings, solutions and plans too. Damage is left to the reader."""
    with suppress(InputError, ValueError, RecursionError, OSError, pa.ArrowException):
        if path.suffix.lower() == ".parquet":
            columns = set(pq.read_schema(path).names)
            return "fingerprint" in columns or {"vertex", "state", "round"} <= columns
        if path.suffix.lower() == ".json" and isinstance(
            content := json.loads(read_text(path).text), dict
        ):
            are_lists = content and all(isinstance(each, list) for each in content.values())
            return "format_version" in content or not (are_lists or _OF_GRAPHS & content.keys())
    return False


def set_names(paths: Iterable[Path]) -> dict[Path | None, str]:
    """For files whose names and folders' names are the same: with as many folders as part them."""
    namesakes: dict[tuple[str, str], dict[Path, tuple[str, ...]]] = defaultdict(dict)
    for path in paths:
        folder = path.absolute().parent.resolve()
        namesakes[folder.name, path.name][path] = folder.parts
    names: dict[Path | None, str] = {}
    for group in namesakes.values():
        folders, depth = set(group.values()), 1
        while len({parts[-depth:] for parts in folders}) < len(folders):
            depth += 1
        names |= {path: "/".join(parts[-depth:]) for path, parts in group.items() if depth > 1}
    return names
