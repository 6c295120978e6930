"""Whether a certificate is sound, and is about a given instance."""

import io
from collections.abc import Iterable
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ffp.certificates.writing import check_certifiable
from ffp.errors import BadCertificate, FFPError, InputError
from ffp.problem.budget import available
from ffp.problem.instance import Instance


def verify_certificate(instance: Instance, path: str | PathLike[str]) -> int:
    """Check a certificate with the independent checker.

    Args:
        instance: It must be for this very graph, these fires and these firefighters.
        path: The certificate, gzipped or not.

    Returns:
        The bound that it proves: no strategy saves more vertices.

    Raises:
        BadCertificate: If a step is wrong, or it is for another instance.

    Examples:
        >>> grid = ffp.generate("grid", side=3)
        >>> result = ffp.solve(grid, certificate="grid.cert")
        >>> ffp.verify_certificate(grid, "grid.cert") == result.saved
        True
    """
    try:
        with Path(path).open("rb") as file:
            return _bound_in(instance, file)
    except OSError as error:
        raise BadCertificate(f"{path}: cannot be read: {error.strerror}") from None
    except BadCertificate as error:
        joint = ", " if str(error).startswith("line ") else ": "
        raise BadCertificate(f"{path}{joint}{error}") from None


def bound_proved_by(instance: Instance, parts: Iterable[bytes]) -> int:
    return _bound_in(instance, io.BufferedReader(_Stream(parts)))


def _bound_in(instance: Instance, file: Any) -> int:
    try:
        check_certifiable(instance)
        claim = cached_checker().check(file)
    except (InputError, ValueError) as error:
        raise BadCertificate(str(error)) from None
    graph, n = instance.graph, instance.n
    has_same_arcs = np.array_equal(claim.heads, graph.indices)
    if not (has_same_arcs and np.array_equal(claim.out_start, graph.indptr)):
        raise BadCertificate("it is about another graph")
    if claim.fires != list(instance.fires):
        raise BadCertificate("it is about other fires")
    # No fire lasts more than n rounds, so later firefighters are of no use.
    arriving = np.concatenate([[0, *claim.first], np.resize(claim.then, n)])[: n + 1]
    if not np.array_equal(np.minimum(arriving.cumsum(), n), available(instance, n)):
        raise BadCertificate("it is about another number of firefighters")
    return int(claim.bound)


@cache
def cached_checker() -> Any:
    """With its machine code kept beside our kernels'."""
    from ffp.support.kernel_cache import keep_compiled

    try:
        from ffp.certificates import checker
    except RuntimeError as error:
        raise FFPError(f"no certificate can be checked: {error}. Run without them.") from None
    keep_compiled(checker.take_steps)
    return checker


class _Stream(io.RawIOBase):
    def __init__(self, parts: Iterable[bytes]) -> None:
        self._parts, self._left = filter(None, parts), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._left = self._left or memoryview(next(self._parts, b""))
        size = min(len(buffer), len(self._left))
        buffer[:size], self._left = self._left[:size], self._left[size:]
        return size
