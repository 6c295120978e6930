"""Getting single files from the repositories that publish them: the real networks, for one."""

import csv
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

from ffp.errors import InputError
from ffp.published.download import download
from ffp.support.files import write_bytes
from ffp.support.overwriting import check_published

RAW_FILES = "https://raw.githubusercontent.com"


def fetch_networks(source: str | None, to: Path) -> int:
    return install(files_listed_in("networks.csv", source), to / "networks")


def files_listed_in(catalogue: str, source: str | None) -> dict[str, bytes]:
    """`source` is a folder that holds them at any depth, or a mirror of GitHub's raw files.

    The catalogue's digests are of the files with LF line ends.
    """
    rows = csv.DictReader(Path(__file__).with_name(catalogue).read_text().splitlines())
    return {row["name"]: _get(row, source or RAW_FILES) for row in rows}


def install(files: dict[str, bytes], folder: Path) -> int:
    for name, data in files.items():
        check_published(folder / name, data)
    for name, data in files.items():
        write_bytes(folder / name, data)
    return len(files)


def _get(row: dict[str, str], source: str) -> bytes:
    """Of the files that may be it, the one with the right digest."""
    wrong = None
    for place, data in _candidates(row, source):
        if hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest() == row["sha256"]:
            return data
        wrong = wrong or place
    file = f"{row['path']} of {row['repository']} at commit {row['commit'][:7]}"
    if wrong is None:
        cause = f"this folder holds neither {row['name']} nor {file}"
        raise InputError.at(source, None, f"{cause}. Nothing was written.")
    cause = f"this is not the file of that name, {file}: it is changed, or cut short"
    raise InputError.at(wrong, None, f"{cause}. Nothing was written.")


def _candidates(row: dict[str, str], source: str) -> Iterator[tuple[str, bytes]]:
    """In a folder, a file may have our name for it, or its path in a clone of its repository."""
    if re.match("https?://", source):
        url = "/".join([source.rstrip("/"), row["repository"], row["commit"], row["path"]])
        yield url, download(url)
        return
    for name in (row["path"], row["name"]):
        for path in filter(Path.is_file, Path(source).rglob(name)):
            yield str(path), path.read_bytes()
