"""Putting a certificate together: its instance, and its steps in the order of the proof."""

import tempfile
import weakref
from collections.abc import Iterable, Iterator

from ffp.errors import InputError
from ffp.problem.instance import Instance
from ffp.problem.rules import flags_of

VERSION = 1
_CERTIFIABLE = {"directed", "budget"}  # the rules for which the format has arguments
_MOST_VERTICES = 2**23  # the checker's limit
_VERTICES_AT_ONCE = 10_000


def check_certifiable(instance: Instance) -> None:
    if others := instance.in_force - _CERTIFIABLE:
        raise InputError(
            f"there are no certificates with {flags_of(others)}: their steps count saved vertices, "
            "any of which may be defended. They cover the plain game, --directed and --budget."
        )
    if instance.n > _MOST_VERTICES:
        raise InputError(f"certificates are for up to {_MOST_VERTICES:,} vertices")


def certificate_of(instance: Instance, bound: int, steps: Iterable[bytes]) -> Iterator[bytes]:
    """The file in parts. Nothing is worked out until they are asked for."""
    budget = [min(each, instance.n) for each in instance.rules.budget or [instance.firefighters]]
    repeated = len(budget) if instance.rules.cycle else 1
    yield _line("firefighter-certificate", [VERSION])
    yield _line("vertices", [instance.n]) + _line("bound", [bound]) + _line("fires", instance.fires)
    yield _line("first", budget[:-repeated]) + _line("then", budget[-repeated:])
    for first in range(0, instance.n, _VERTICES_AT_ONCE):
        vertices = range(first, min(first + _VERTICES_AT_ONCE, instance.n))
        yield b"".join(_line("to", instance.graph.neighbours(vertex)) for vertex in vertices)
    yield from steps


def _line(word: str, numbers: Iterable[int]) -> bytes:
    return " ".join([word, *map(str, numbers)]).encode() + b"\n"


class Spool:
    """Steps that come in any order, kept in a temporary file until the proof is whole."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._parts: list[tuple[bytes, int, int]] = []
        weakref.finalize(self, self._file.close)

    def add(self, place: bytes, text: bytes) -> None:
        """Parts are sorted by `place`, and those with the same place stay in their order."""
        self._parts.append((place, self._file.seek(0, 2), len(text)))
        self._file.write(text)

    def __iter__(self) -> Iterator[bytes]:
        for _, start, size in sorted(self._parts):
            self._file.seek(start)
            yield self._file.read(size)
