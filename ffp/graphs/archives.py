"""The member of a zip or tar archive that holds the graph. Nothing is written to disk."""

import io
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePath

from ffp.errors import InputError
from ffp.graphs.parts import find_part, pick
from ffp.support.memory import check_room
from ffp.support.packing import Blob, check_bytes, unpacked
from ffp.support.text import Source

_BESIDE_GRAPHS = re.compile(
    r"[.~].*|(readme|licen[cs]e|sources|citation)(\..*)?|selected_instances\.txt|published"
    r"|__\w+__?|__macosx|thumbs\.db|desktop\.ini|.*\.(md|toml|py|png|pdf|html)"
    # What a GIS keeps beside a raster or a shapefile.
    r"|.*\.(prj|tfw|tifw|wld|msk|ovr|rrd|hdr|dbf|shx|cpg|qix|sbn|sbx|qmd|qml|aux|(aux|shp|tif)\.xml)",
    re.IGNORECASE,
)
_DEEPEST, _MOST_MEMBERS = 3, 100_000
DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, OSError, ValueError)
Members = dict[str, Callable[[], bytes]]


def may_be_graph(path: PurePath) -> bool:
    """By its name."""
    return not _BESIDE_GRAPHS.fullmatch(path.name)


def is_zip(blob: Blob) -> bool:
    return blob.data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_workbook(blob: Blob) -> bool:
    return is_zip(blob) and "xl/workbook.xml" in open_zip(blob).NameToInfo


def open_zip(blob: Blob) -> zipfile.ZipFile:
    check_room(blob.path, 500 * blob.data.count(b"PK\x01\x02"))
    try:
        archive = zipfile.ZipFile(io.BytesIO(blob.data))
    except (*DAMAGE, NotImplementedError) as error:
        raise blob.error(f"the archive is damaged or cut short: {error}") from None
    for member in archive.infolist():
        # Python unpacks the other methods without a bound on what a block becomes.
        if member.flag_bits & 1 or member.compress_type not in (0, zipfile.ZIP_DEFLATED):
            raise blob.error("the archive has a password, or is not deflated. Unpack it first.")
    return archive


def innermost(blob: Blob, part: str | None) -> tuple[Blob, str | None]:
    """Also returns what is left of `part`, which may be MEMBER::GRAPH."""
    for _ in range(_DEEPEST + 1):
        is_tar = blob.data[257:262] == b"ustar" and b"\0" in blob.data[:512]
        if not (is_tar or is_zip(blob)) or is_workbook(blob):
            return blob, part
        try:
            members = _in_tar(blob) if is_tar else _in_zip(blob)
            name, part = _chosen(blob, list(members), part)
            data = members[name]()
        except (*DAMAGE, RuntimeError, OverflowError) as error:
            if isinstance(error, InputError):
                raise
            raise blob.error(f"the archive is damaged or cut short: {error}") from None
        folder = PurePath(name).parent
        beside = {PurePath(n).name: r for n, r in members.items() if PurePath(n).parent == folder}
        blob = unpacked(Blob(Path(f"{blob.path}/{name}"), data, beside))
    raise blob.error(f"archives are nested more than the limit of {_DEEPEST} deep")


def _chosen(blob: Blob, names: list[str], part: str | None) -> tuple[str, str | None]:
    if part in names:
        return str(part), None
    likely = [name for name in names if may_be_graph(PurePath(name))]
    if any(PurePath(name).name.startswith("out.") for name in likely):  # KONECT
        likely = [n for n in likely if not PurePath(n).name.startswith(("meta.", "ent.", "rel."))]
    if any(name.endswith((".npy", "content.xml")) for name in likely):
        raise blob.error("this is a file of arrays or an OpenDocument sheet. Save it as CSV.")
    own, _, rest = (part or "").partition("::")
    if len(likely) == 1 and (part is None or find_part(likely, own) is None):
        return likely[0], part
    return likely[pick(Source(blob.path, ""), likely, own or None, "member")], rest or None


def _in_zip(blob: Blob) -> Members:
    archive = open_zip(blob)

    def read(member: zipfile.ZipInfo) -> bytes:
        check_bytes(blob.path, member.file_size, when="unpacked, ")
        with archive.open(member) as file:
            return file.read(member.file_size + 1)

    files = (each for each in archive.infolist() if each.filename[-1:] not in ("", "/"))
    return {each.filename: partial(read, each) for each in files}


def _in_tar(blob: Blob) -> Members:
    archive, members = tarfile.TarFile(fileobj=io.BytesIO(blob.data)), Members()

    def read(member: tarfile.TarInfo) -> bytes:
        check_bytes(blob.path, member.size, when="unpacked, ")
        file = archive.extractfile(member)
        return file.read() if file else b""

    for count, member in enumerate(archive):
        if count == _MOST_MEMBERS:
            raise blob.error(f"it has more than the limit of {_MOST_MEMBERS:,} members")
        if member.isfile():
            members[member.name.removeprefix("./")] = partial(read, member)
    return members
