"""The errors and warnings that are meant for users. Any other exception is a bug of ours."""

import difflib
from collections.abc import Iterable
from os import PathLike


class FFPError(Exception):
    """Something went wrong that the message explains in full."""


class InputError(FFPError, ValueError):
    """A file, an option or an argument cannot be used."""

    @classmethod
    def at(cls, path: str | PathLike[str], line: int | None, cause: str) -> "InputError":
        return cls(f"{path}: {cause}" if line is None else f"{path}, line {line}: {cause}")


class IllegalStrategy(FFPError, ValueError):
    """A strategy breaks the rules of the game."""


class BadCertificate(FFPError, ValueError):
    """A certificate does not prove what it is meant to."""


class StorageError(FFPError, OSError):
    """Results could not be written."""


class InputWarning(UserWarning):
    """The input was read, but perhaps not as it was meant."""


class InputNote(InputWarning):
    """Routine: there is no doubt, but something was left out, such as weights."""


class MethodWarning(RuntimeWarning):
    """A part of a method failed. The result is still true, but may not be as good."""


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
