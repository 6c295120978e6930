"""The files that a GIS keeps beside a raster or a shapefile."""

import os
from collections.abc import Iterator
from pathlib import Path

from ffp.errors import InputError
from ffp.graphs.archives import DAMAGE
from ffp.support.packing import PACKED_SUFFIXES, Blob, read_blob

_ADDED = (".aux.xml", ".msk")  # to the whole name
_REPLACING = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg"),
    ".tif": (".tfw", ".tifw", ".wld", ".prj"),
    ".tiff": (".tfw", ".tiffw", ".wld", ".prj"),
    ".bil": (".hdr", ".prj"),
    ".flt": (".hdr", ".prj"),
}


def plain_name(path: Path) -> str:
    """Without an ending such as .gz."""
    return path.stem if path.suffix.lower() in PACKED_SUFFIXES else path.name


def _names(path: Path) -> Iterator[str]:
    main = Path(plain_name(path))
    names = [(main.name, ending) for ending in _ADDED]
    names += [(main.stem, ending) for ending in _REPLACING.get(main.suffix.lower(), (".prj",))]
    for stem, ending in names:
        yield from (stem + ending, stem + ending.upper())


def side_paths(path: Path) -> list[Path]:
    """Those that are on disk."""
    paths = (path.parent / name for name in _names(path))
    return [each for each in paths if os.path.isfile(each)]  # noqa: PTH113


def side_files(blob: Blob) -> dict[str, bytes]:
    """By name, from its folder or its archive."""
    if blob.siblings is None:
        return {path.name: read_blob(path).data for path in side_paths(blob.path)}
    try:
        return {name: blob.siblings[name]() for name in _names(blob.path) if name in blob.siblings}
    except InputError:
        raise
    except DAMAGE as error:
        raise blob.error(f"the archive is damaged or cut short: {error}") from None


def prj_text(data: bytes) -> str:
    """The names in a .prj may be in any code page. They move nothing, so odd bytes are replaced."""
    return data.decode("utf-8-sig", "replace").replace("\0", "")
