"""The errors and warnings that are meant for users. Any other exception is a bug of ours."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike


class FFPError(Exception):
    """The base of ffp's errors. Its message explains in full; any other is a bug of ours.

    Examples:
        >>> try:
        ...     ffp.read_instance("absent.csv")
        ... except ffp.FFPError as error:
        ...     print(error)
        absent.csv: no such file. Check the path.
    """


class InputError(FFPError, ValueError):
    """A file, an option or an argument cannot be used. Commands exit with status 2.

    Examples:
        >>> try:
        ...     ffp.generate("grid", side=3, fires=[9])
        ... except ffp.InputError as error:
        ...     print(error)
        vertex '9' is not in the graph. Its vertices are 0 to 8.
    """

    is_located = False  # it names the file that is at fault

    @classmethod
    def at(cls, path: str | PathLike[str], line: int | None, cause: str) -> "InputError":
        """An error whose message names a file, and the line if there is one."""
        error = cls(f"{path}: {cause}" if line is None else f"{path}, line {line}: {cause}")
        error.is_located = True
        return error


class BadOption(InputError):
    """`key` lets a caller that knows the experiment file find the line."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


@contextmanager
def blaming(key: str) -> Iterator[None]:
    """An error in here is that option's, unless it names a file or an option itself."""
    try:
        yield
    except InputError as error:
        if error.is_located or isinstance(error, BadOption):
            raise
        raise BadOption(str(error), key) from None


class IllegalStrategy(FFPError, ValueError):
    """A strategy breaks the rules of the game.

    Examples:
        >>> try:
        ...     ffp.verify(ffp.generate("grid", side=3), [[1, 3]])
        ... except ffp.IllegalStrategy as error:
        ...     print(error)
        round 1 defends 2 vertices, but D is 1
    """


class BadCertificate(FFPError, ValueError):
    """A certificate does not prove what it is meant to.

    Examples:
        >>> try:
        ...     ffp.verify_certificate(ffp.generate("grid", side=3), "absent.cert")
        ... except ffp.BadCertificate as error:
        ...     print(error)
        absent.cert: cannot be read: No such file or directory
    """


class StorageError(FFPError, OSError):
    """Results could not be written."""


class InputWarning(UserWarning):
    """The base of `InputNote`. Input that could be meant in two ways raises `InputError`.

    Examples:
        >>> issubclass(ffp.InputNote, ffp.InputWarning)
        True
    """


class InputNote(InputWarning):
    """The input is in no doubt, but something is worth knowing, as that weights were left out.

    Examples:
        >>> import warnings, networkx as nx
        >>> with warnings.catch_warnings(action="ignore", category=ffp.InputNote):
        ...     ffp.Instance.from_networkx(nx.karate_club_graph(), 0).m
        78
    """


class MethodWarning(RuntimeWarning):
    """A part of a method failed. The result is still true, but may not be as good.

    Examples:
        >>> import warnings
        >>> with warnings.catch_warnings(action="error", category=ffp.MethodWarning):
        ...     ffp.solve(ffp.generate("grid", side=3)).status
        'optimal'
    """


def quoted(text: object, width: int = 60) -> str:
    """A user's text for a message: short, and with its control characters spelled out."""
    whole = str(text)
    return repr(whole if len(whole) <= width else whole[:width] + "…")


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """The message for a name that is not one of a few known ones."""
    names = list(known)
    close = difflib.get_close_matches(str(name).lower(), names, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    choices = f"Choose from: {', '.join(names)}." if names else "There are none to choose from."
    return f"unknown {kind} {quoted(name)}.{hint} {choices}"
