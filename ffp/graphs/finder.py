"""Opening the files that fires and rules name."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

from ffp.graphs.archives import innermost
from ffp.graphs.geo.side_files import side_paths
from ffp.graphs.parts import file_and_part
from ffp.problem.instance import Provenance
from ffp.support.packing import Blob, read_blob

Folders = Callable[[str], Path]  # by an option's name, where the files that it names are


class Finder:
    """It remembers what it has opened, so that no output replaces that."""

    def __init__(self, provenance: Provenance, folders: Folders) -> None:
        self.encoding, self._folders = provenance.encoding, folders
        self._opened = list(provenance.files)

    @property
    def provenance(self) -> Provenance:
        return Provenance(tuple(dict.fromkeys(self._opened)), self.encoding)

    def path(self, flag: str, name: str | PathLike[str]) -> Path:
        return self._folders("fires" if flag == "fire" else flag) / Path(name).expanduser()

    def open(self, path: Path) -> tuple[Blob, str | None]:
        """Also returns the band, layer or sheet of FILE::PART."""
        file, part = file_and_part(path)
        self._opened += [each.absolute() for each in (file, *side_paths(file))]
        return innermost(read_blob(file), part)
