"""Getting the benchmark's data files, and nothing else, from its authors' repository."""

import hashlib
import io
import re
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from ffp.errors import InputError, StorageError, unknown
from ffp.published.catalogue import PUBLISHED_FOLDER, RESULT_FILES, SETS, write_index
from ffp.published.download import MAX_BYTES, download
from ffp.published.repositories import fetch_networks
from ffp.published.wildfire import fetch_wildfire
from ffp.support.overwriting import check_published

COMMIT = "dfa893aad7e87a7ebf5bcf047365f5c301bee859"
ARCHIVE_URL = f"https://github.com/eduinnarelli/FFP/archive/{COMMIT}.tar.gz"
DIGEST = "e6a53aaacf0b887182d5db8baa2c2a8647d9da9f9bfbeb3dc2842653264534dd"
_WANTED = re.compile(
    rf"(?:[^/]+/)?(LICENSE|instances/selected_instances\.txt"
    rf"|instances/(?:{'|'.join(SETS)})/\d[\w.]*\.(?:in|gin|sin)"
    rf"|results/(?:{'|'.join(re.escape(file.path) for file in RESULT_FILES)}))"
)


def fetch(
    source: str | Path | None = None,
    to: str | Path = "instances",
    *,
    what: Literal["benchmark", "networks", "wildfire"] = "benchmark",
) -> int:
    """Download the paper's benchmark, the networks of ffp's figures, or the wildfire instances.

    Every file is checked against a known digest before any is written.

    Args:
        source: A folder or URL to use instead of GitHub. For the benchmark it may be an archive.
        to: Where they go. Files of your own there stay.
        what: Which of the three.

    Returns:
        The number of graphs of the benchmark, or else of files.

    Raises:
        FFPError: If the download fails, or a file is not the expected one.

    Examples:
        >>> ffp.fetch()
        660
    """
    if what == "networks":
        return fetch_networks(None if source is None else str(source), Path(to))
    if what == "wildfire":
        return fetch_wildfire(None if source is None else str(source), Path(to))
    if what != "benchmark":
        raise InputError(unknown("collection", what, ("benchmark", "networks", "wildfire")))
    source = str(source or ARCHIVE_URL)
    files = dict(_data_files(source))
    if content_digest(files) != DIGEST:
        raise InputError.at(
            source,
            None,
            f"its {len(files)} data files are not those of commit {COMMIT[:7]}: some are missing, "
            f"added or changed. Nothing was written. The right ones are in {ARCHIVE_URL}",
        )
    try:
        _install(files, Path(to))
    except OSError as error:
        raise StorageError(f"{to}: cannot be written: {error.strerror or error}") from None
    return sum(name.split("/")[1] in SETS for name in files if "/" in name)


def content_digest(files: dict[str, bytes]) -> str:
    """Of the names and contents, whatever the packing or the line ends."""
    digest = hashlib.sha256()
    for name, data in sorted(files.items()):
        digest.update(name.encode() + hashlib.sha256(data.replace(b"\r\n", b"\n")).digest())
    return digest.hexdigest()


def _data_files(source: str) -> Iterator[tuple[str, bytes]]:
    path = Path(source)
    try:
        if re.match("https?://", source):
            yield from _in_archive(download(source), source)
        elif path.is_dir():
            for pattern in ("LICENSE", "instances/**/*", "results/**/*"):
                for file in path.glob(pattern):
                    if found := _WANTED.fullmatch(file.relative_to(path).as_posix()):
                        yield found[1], file.read_bytes()
        else:
            with path.open("rb") as archive:
                yield from _in_archive(archive.read(MAX_BYTES + 1), source)
    except (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError):
        raise InputError.at(source, None, "this is not a whole tar or zip archive") from None
    except OSError as error:
        raise InputError.at(source, None, f"cannot be read: {error.strerror or error}") from None


def _in_archive(data: bytes, source: str) -> Iterator[tuple[str, bytes]]:
    """Members are read into memory by their expected names. Nothing is ever extracted."""
    total = len(data)

    def count(size: int) -> None:
        nonlocal total
        total += size
        if total > MAX_BYTES:
            raise InputError.at(source, None, "this is far too large to be the benchmark")

    count(0)
    if zipfile.is_zipfile(io.BytesIO(data)):
        with zipfile.ZipFile(io.BytesIO(data)) as zipped:
            for entry in zipped.infolist():
                if found := _WANTED.fullmatch(entry.filename):
                    count(entry.file_size)
                    yield found[1], zipped.read(entry)
        return
    with tarfile.open(fileobj=io.BytesIO(data)) as tarred:
        for member in tarred:
            count(member.size)
            found = _WANTED.fullmatch(member.name.removeprefix("./"))
            if found and member.isfile() and (stream := tarred.extractfile(member)):
                yield found[1], stream.read()


def _install(files: dict[str, bytes], to: Path) -> None:
    """Everything is written aside first, and the published values are moved in last."""
    to.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".fetch-", dir=to) as temporary:
        stage = Path(temporary)
        for name, data in files.items():
            inner = name.split("/", 1)[-1]
            path = stage / (inner if inner.startswith(SETS) else f"{PUBLISHED_FOLDER}/{inner}")
            check_published(to / path.relative_to(stage), data)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        write_index(stage)
        for name in (*SETS, PUBLISHED_FOLDER):
            _move(stage / name, to / name)


def _move(source: Path, target: Path) -> None:
    """Files of the user's own in the target stay."""
    if source.is_dir() and target.is_dir():
        for each in list(source.iterdir()):
            _move(each, target / each.name)
    else:
        source.replace(target)
