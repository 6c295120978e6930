"""A program as a method: its command, and the files that travel with it."""

import hashlib
import re
import shlex
import shutil
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ffp.errors import InputError, quoted
from ffp.framework.user_code.code import digest

_MOST_BYTES = 100_000_000
_PLACEHOLDER = re.compile(r"\{([A-Za-z]\w*)\}")
_OF_THE_RUN = ("graph", "firefighters", "seconds", "seed")
_OF_A_SHELL = re.compile(r"[|&;<>]+|2>.*")


@dataclass(frozen=True)
class UserProgram:
    words: tuple[str, ...]
    files: tuple[tuple[str, bytes], ...] = field(repr=False)  # each with its relative path

    @property
    def command(self) -> str:
        return shlex.join(self.words)

    @property
    def code(self) -> str:
        files = (f"{name} {hashlib.sha256(data).hexdigest()}" for name, data in self.files)
        return digest([], "\n".join([self.command, *files]))

    @property
    def parameters(self) -> list[str]:
        names = dict.fromkeys(_PLACEHOLDER.findall(" ".join(self.words)))
        return [name for name in names if name not in _OF_THE_RUN]

    def filled_in(self, values: Mapping[str, str]) -> list[str]:
        """A value stays within its word, whatever it holds."""
        return [_PLACEHOLDER.sub(lambda found: values[found[1]], word) for word in self.words]

    def unpack(self, folder: Path) -> None:
        for name, data in self.files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
            (folder / name).chmod(0o700)


def program_of(command: str, files: Iterable[Path], folder: Path) -> UserProgram:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"the command {quoted(command)} cannot be split up: {error}") from None
    if not any("{graph}" in word for word in words):
        raise InputError(f"the command {quoted(command)} needs {{graph}}, the file to solve")
    for word in filter(_OF_A_SHELL.fullmatch, words):
        raise InputError(f"a command runs without a shell, so put {quoted(word)} in a script")
    found = _found(files, folder)
    first = Path(words[0])
    is_installed = (first.is_absolute() or "/" not in words[0]) and shutil.which(first)
    if str(first) in found:
        words[0] = f"./{first}"
    elif not is_installed:
        raise InputError(f"{quoted(words[0])} is neither installed nor among the entry's files")
    for word in words[1:]:
        if (
            str(Path(word)) not in found
            and not Path(word).is_absolute()
            and _is_file(folder / word)
        ):
            raise InputError(f"the command names {quoted(word)}. Add it to the entry's files.")
    try:
        return UserProgram(tuple(words), tuple((name, found[name].read_bytes()) for name in found))
    except OSError as error:
        raise InputError.at(error.filename, None, f"cannot be read: {error.strerror}") from None


def _is_file(path: Path) -> bool:
    return len(path.name) < 256 and path.is_file()


def _found(files: Iterable[Path], folder: Path) -> dict[str, Path]:
    """By their names beside the program. One from outside the `folder` keeps its last part."""
    found: dict[str, Path] = {}
    size = 0
    for given in (each.expanduser() for each in files):
        if not (path := folder / given).exists():
            raise InputError.at(path, None, "no such file. Check the path, or build the program.")
        name = Path(path.resolve().name) if given.is_absolute() or ".." in given.parts else given
        for file in filter(Path.is_file, [path] if path.is_file() else path.rglob("*")):
            if (size := size + file.stat().st_size) > _MOST_BYTES:
                raise InputError("a program's files hold over 100 MB. Install it on every node.")
            if found.setdefault(str(name / file.relative_to(path)), file) != file:
                raise InputError.at(file, None, "another of the files has the same name")
    return dict(sorted(found.items()))
