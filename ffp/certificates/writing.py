"""Putting a certificate together: its instance, and its steps in the order of the proof."""

import gzip
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from ffp.errors import InputError
from ffp.problem.instance import Instance
from ffp.problem.rules import flags_of

VERSION = 1
_CERTIFIABLE = {"directed", "budget"}  # the rules for which the format has arguments
_MOST_VERTICES = 2**23  # the checker's limit
_VERTICES_AT_ONCE = 10_000


def check_certifiable(instance: Instance) -> None:
    if others := instance.to_honour - _CERTIFIABLE:
        raise InputError(
            f"there are no certificates with {flags_of(others)}: their steps count saved vertices, "
            "any of which may be defended. They cover the plain game, --directed and --budget."
        )
    if instance.n > _MOST_VERTICES:
        raise InputError(f"certificates are for up to {_MOST_VERTICES:,} vertices")


def certificate_of(instance: Instance, bound: int, steps: Iterable[bytes]) -> Iterator[bytes]:
    """The file in parts. Nothing is worked out until they are asked for."""
    yield _claim(instance, bound)
    for first in range(0, instance.n, _VERTICES_AT_ONCE):
        vertices = range(first, min(first + _VERTICES_AT_ONCE, instance.n))
        yield b"".join(_line("to", instance.graph.neighbours(vertex)) for vertex in vertices)
    yield from steps


def bound_claimed_in(path: Path, instance: Instance) -> int | None:
    """Unchecked. None unless the file begins as one that ffp wrote for this instance would."""
    try:
        with path.open("rb") as file:
            text = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            beginning = text.read(len(_claim(instance, instance.n)))
        bound = int(beginning.split()[5])
    except (OSError, EOFError, zlib.error, IndexError, ValueError):
        return None
    return bound if beginning.startswith(_claim(instance, bound)) else None


def _claim(instance: Instance, bound: int) -> bytes:
    """The lines before the graph."""
    budget = [min(each, instance.n) for each in instance.rules.budget or [instance.firefighters]]
    repeated = len(budget) if instance.rules.cycle else 1
    lines = [
        _line("firefighter-certificate", [VERSION]),
        _line("vertices", [instance.n]),
        _line("bound", [bound]),
        _line("fires", instance.fires),
        _line("first", budget[:-repeated]),
        _line("then", budget[-repeated:]),
    ]
    return b"".join(lines)


def _line(word: str, numbers: Iterable[int]) -> bytes:
    return " ".join([word, *map(str, numbers)]).encode() + b"\n"
