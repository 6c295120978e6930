"""What may be written over. Every command asks here, before it does its work.

- A file that the user names is replaced, unless it is an input or part of a result folder.
- A file that ffp names itself, as in a report, is replaced only if ffp wrote it.
- In a GeoPackage only the layer `plan` is replaced, and only if it is one.
- No link is followed out of a folder that ffp manages.
"""

import hashlib
import json
import os
import sqlite3
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from pathlib import Path

from ffp.errors import InputError
from ffp.support.files import is_stream, write_bytes, write_text

_OF_RESULTS = ("manifest.json", "graphs.parquet", "todo.parquet", "runs", "logs", "certificates")
_RECORD = ".written.json"


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """For a file that the user names."""
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if path.is_file() and any(_is_same(path, source) for source in inputs):
        raise _refusal(path, "this is the input, which would be lost")
    if not is_stream(path) and _is_in_results(path.resolve()):
        raise _refusal(path, "this belongs to a result folder, which would be damaged")
    if path.is_dir():
        raise InputError.at(path, None, "this is a folder. Name a file to write.")
    if not folder.is_dir() or not os.access(path if path.exists() else folder, os.W_OK):
        raise InputError.at(path, None, f"cannot be written: {folder} is not a writable folder")
    if path.suffix.lower() == ".gpkg" and path.is_file() and path.stat().st_size:
        _check_geopackage(path)


def check_side_file(side: Path, path: Path, inputs: Iterable[Path] = ()) -> None:
    """That of a raster goes with the file that it replaces, unless it may be another's."""
    check_writable(side, inputs)
    if not path.exists() or side.with_suffix(".shp").exists():
        raise _refusal(side, f"a GIS would read this with {path.name}, but it is another file's")


def check_published(path: Path, data: bytes) -> None:
    """A fetched file takes the place of a copy of itself, or of the start of one."""
    old = path.read_bytes().replace(b"\r\n", b"\n") if path.is_file() else b""
    if not data.replace(b"\r\n", b"\n").startswith(old):
        raise _refusal(path, "this is not the published file of that name, and it would be lost")


def _refusal(path: Path, cause: str) -> InputError:
    return InputError.at(path, None, f"{cause}. Move it away, or choose another output.")


def _is_same(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other.expanduser())
    except (OSError, ValueError, RuntimeError):  # it may be any text, such as a label
        return False


def is_result_folder(path: Path) -> bool:
    return (path / "graphs.parquet").exists() and (path / "runs").is_dir()


def _is_in_results(path: Path) -> bool:
    parts = (each for each in (path, path.parent) if each.name in _OF_RESULTS)
    return any(is_result_folder(each.parent) for each in parts)


def _check_geopackage(path: Path) -> None:
    try:
        with closing(sqlite3.connect(path)) as database:
            database.execute("SELECT 1 FROM gpkg_contents")
            columns = {row[1] for row in database.execute("PRAGMA table_info(plan)")}
    except (sqlite3.Error, UnicodeError) as error:
        raise _refusal(path, f"no layer can be added to this GeoPackage ({error})") from None
    if columns and not {"vertex", "state", "round"} <= columns:
        raise _refusal(path, "its layer `plan` is none of ffp's, and would be lost")


def leads_out(path: Path, folder: Path) -> bool:
    """Whether a path within a folder is a link to another place, or goes through one."""
    return not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def check_inside(folder: Path, paths: Iterable[Path]) -> None:
    for path in paths:
        if leads_out(path, folder):
            cause = "this is a link out of its folder, which ffp does not follow"
            raise InputError.at(path, None, f"{cause}. Put a copy in its place.")


def replace_own_files(
    folder: Path,
    files: Mapping[str, bytes],
    unrecorded: Iterable[str],
    inputs: Iterable[Path],
    record_name: str = _RECORD,
) -> None:
    """Write `files` in place of those that the last call wrote, which a record of hashes tells.

    Where there is no record yet, the `unrecorded` are taken for those.
    """
    record, inputs = folder / record_name, list(inputs)
    check_inside(folder, [record, *(folder / name for name in files)])
    own = _own_files(record, unrecorded)
    own = {name: own[name] for name in own if not any(_is_same(folder / name, i) for i in inputs)}
    for name, data in files.items():
        check_writable(path := folder / name, inputs)
        if path.exists() and name not in own and path.read_bytes() != data:
            raise _refusal(path, "ffp did not write this file as it is, and it would be lost")
    new = {name: _hash(data) for name, data in files.items()}
    write_text(record, json.dumps([*own.items(), *new.items()]))  # both, in case this is cut short
    for name in own.keys() - files.keys():
        (folder / name).unlink()
    for name, data in files.items():
        write_bytes(folder / name, data)


def _own_files(record: Path, unrecorded: Iterable[str]) -> dict[str, str]:
    """With their hashes."""
    listed: list[tuple[str, str | None]] = [(name, None) for name in unrecorded]
    with suppress(OSError, ValueError, TypeError):
        listed = [(str(name), str(digest)) for name, digest in json.loads(record.read_text())]
    folder, own = record.parent, dict[str, str]()
    for name, recorded in listed:
        if (path := folder / name).is_file() and not leads_out(path, folder):
            found = _hash(path.read_bytes())
            own |= {name: found} if recorded in (None, found) else {}
    return own


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
