"""manifest.json: what was asked for, with which software and on which machine."""

import json
import os
import platform
import re
import sys
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import psutil

from ffp.compatibility import reading_of_version_3
from ffp.errors import InputError
from ffp.graphs.parts import file_and_part
from ffp.results.parts import result_folder
from ffp.results.schema import check_version
from ffp.support.files import write_text
from ffp.support.text import read_text
from ffp.version import __version__

FORMAT_VERSION = 1
MANIFEST_FILE = "manifest.json"
_PACKAGES = ("ray", "ortools", "gurobipy", "numba", "numpy", "scipy", "networkx", "pyarrow")


def describe_invocation(experiment: dict[str, Any], folder: Path = Path()) -> dict[str, Any]:
    packages = {"ffp": __version__, "python": platform.python_version()}
    for name in _PACKAGES:
        with suppress(PackageNotFoundError):
            packages[name] = version(name)
    return {
        "started_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "command": [Path(sys.argv[0]).name, *(portable_text(a, folder) for a in sys.argv[1:])],
        "experiment": experiment,
        "packages": packages,
        "hardware": {
            "host": platform.node(),
            "system": platform.platform(),
            "processor": _processor(),
            "cores": os.cpu_count(),
            "memory": psutil.virtual_memory().total,
        },
    }


def portable(path: Path, folder: Path) -> str:
    """A path as seen from the result folder, which never spells out its owner's home."""
    path, folder, home = path.resolve(), folder.resolve(), Path(os.path.expanduser("~")).resolve()  # noqa: PTH111
    if path.is_relative_to(home) and not folder.is_relative_to(home):
        return str("~" / path.relative_to(home))
    return os.path.relpath(path, folder)


def portable_text(text: str, folder: Path) -> str:
    """An argument or a pattern, with any absolute path in it made portable."""
    found = re.fullmatch(r"(--[\w-]+=)?(/.*)", text, re.DOTALL)
    return f"{found[1] or ''}{portable(Path(found[2]), folder)}" if found else text


def located(written: str, folder: Path, is_resolved: bool = False) -> Path:
    """Where a path from a manifest leads."""
    base = folder if is_resolved else folder.resolve()
    return Path(os.path.normpath(os.path.join(base, os.path.expanduser(written))))  # noqa: PTH111, PTH118


def read_manifest(folder: Path) -> list[dict[str, Any]]:
    """The invocations that added rows, oldest first."""
    path = folder / MANIFEST_FILE
    if not path.exists():
        return []
    manifest = read_json_object(path)
    check_version(path, manifest.get("format_version"), FORMAT_VERSION)
    if not isinstance(manifest.get("invocations"), list):
        raise InputError.at(path, None, "it has no list of invocations. Move it away.")
    return manifest["invocations"]


def reading_of_entry(
    experiment: dict[str, Any], entry: dict[str, Any], folder: Path
) -> dict[str, Any]:
    """The options that one of an invocation's instances was read with."""
    if "reading" in entry:
        nodes = entry["reading"].get("nodes")
        return entry["reading"] | {"nodes": nodes and located(nodes, folder)}
    beside = experiment.get("nodes") and located(entry["path"], folder).parent / experiment["nodes"]
    return reading_of_version_3(experiment) | {
        "nodes": beside if beside and beside.exists() else None
    }


def inputs_of(source: Path) -> list[Path]:
    """The files that a result folder's batches have read. Any other source is one file."""
    if not source.is_dir():
        return [source]
    folder, paths = result_folder(source), list[Path]()
    for invocation in read_manifest(folder):
        experiment = invocation["experiment"]
        written = [entry["path"] for entry in experiment["instances"] if entry["path"]]
        written += [*experiment.get("inputs", ()), *(experiment.get("start") or ())]
        paths += [located(path, folder) for path in written]
        if "inputs" not in experiment:  # an earlier release kept only the words of its command
            paths += [Path(word.rpartition("=")[2].lstrip("@")) for word in invocation["command"]]
    return [file_and_part(path)[0] for path in dict.fromkeys(paths)]


def add_invocation(folder: Path, invocation: dict[str, Any]) -> None:
    write_manifest(folder, [*read_manifest(folder), invocation])


def write_manifest(folder: Path, invocations: list[dict[str, Any]]) -> None:
    manifest = {"format_version": FORMAT_VERSION, "invocations": invocations}
    write_text(folder / MANIFEST_FILE, json.dumps(manifest, indent=1, default=str) + "\n")


def read_json_object(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(read_text(path).text)
    except json.JSONDecodeError as error:
        raise InputError.at(path, error.lineno, f"not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError.at(path, None, "the JSON is too deep, or has too long a number") from None
    if not isinstance(content, dict):
        raise InputError.at(path, 1, "expected a JSON object, in braces")
    return content


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor()
