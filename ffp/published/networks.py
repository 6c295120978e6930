"""Getting the real networks of our benchmarks, from the repositories that publish them."""

import csv
import hashlib
import re
from pathlib import Path

from ffp.errors import InputError
from ffp.published.download import download
from ffp.support.files import replacing

RAW_FILES = "https://raw.githubusercontent.com"
FOLDER = "networks"
_CATALOGUE = Path(__file__).with_name("networks.csv")  # digests are with LF line ends


def fetch_networks(source: str | None, to: Path) -> int:
    """`source` is a folder that holds them at any depth, or a mirror of GitHub's raw files."""
    files = {}
    for row in csv.DictReader(_CATALOGUE.read_text().splitlines()):
        place, data = _get(row, source or RAW_FILES)
        if hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest() != row["sha256"]:
            cause = f"this is not the file of {row['repository']} at commit {row['commit'][:7]}"
            raise InputError.at(place, None, f"{cause}. Nothing was written.")
        files[row["name"]] = data
    for name, data in files.items():
        with replacing(to / FOLDER / name) as draft:
            draft.write_bytes(data)
    return len(files)


def _get(row: dict[str, str], source: str) -> tuple[str, bytes]:
    if re.match("https?://", source):
        url = "/".join([source.rstrip("/"), row["repository"], row["commit"], row["path"]])
        return url, download(url)
    path = next(filter(Path.is_file, Path(source).rglob(row["name"])), None)
    if path is None:
        raise InputError.at(source, None, f"this folder holds no {row['name']}")
    return str(path), path.read_bytes()
