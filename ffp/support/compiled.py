"""How kernels are compiled and cached, and the few pieces that all of them use."""

import hashlib
import os
import platform
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from filelock import FileLock
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Array = NDArray[Any]


@cache
def _cache_folder() -> Path | None:
    """A folder for this version of the kernels, or None if nothing is writable.

    numba notices a change only in a kernel's own file, not in the files of those it calls, so the
    folder is named after the source of all files that hold kernels.
    """
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    digest = hashlib.sha256(b"".join(s for s in sources if b"@kernel" in s or b"@inlined" in s))
    try:
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or home)
        folder = root / "ffp" / digest.hexdigest()[:12]
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None


@contextmanager
def _caching_in(folder: Path | None) -> Iterator[None]:
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or before)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = before


@contextmanager
def compile_lock(name: str) -> Iterator[None]:
    """Hold this while warming kernels up: numba does not lock what it writes to its cache.

    Once the kernels of this name are cached, workers load them side by side without the lock.
    """
    folder = _cache_folder()
    if folder is None:
        yield
        return
    setting = repr((__file__, numba.__version__, sys.version, platform.node())).encode()
    cached = folder / f"{name}-{hashlib.sha256(setting).hexdigest()[:12]}.cached"
    with nullcontext() if cached.exists() else FileLock(folder / "lock"):
        yield
    cached.touch()


# Kernels allocate nothing, which lets numba drop its reference counting (`_nrt`). Counting
# references to a tuple of arrays at every call would cost more than most of these functions do.
def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It cannot be interrupted, so keep each call short."""
    folder = _cache_folder()
    with _caching_in(folder):
        compiler = numba.njit(cache=folder is not None, nogil=True, error_model="numpy", _nrt=False)
        return cast(Function, compiler(function))


def inlined(function: Function) -> Function:
    """Compile a function that only kernels call."""
    compiler = numba.njit(
        forceinline=True,
        error_model="numpy",
        _nrt=False,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
    )
    return cast(Function, compiler(function))


def view(function: Function) -> Function:
    """Like `inlined`, but pasted in, which lets it return part of an array."""
    return cast(Function, numba.njit(inline="always", _nrt=False)(function))


class Adjacency(NamedTuple):
    """A graph for kernels. Unsigned numbers spare them the check for a negative index."""

    start: Array
    heads: Array

    @classmethod
    def of(cls, graph: Any) -> "Adjacency":
        return cls(graph.indptr.astype(np.uint32), graph.indices.astype(np.uint32))


@inlined
def arcs(graph: Adjacency, vertex: int) -> range:
    """The positions in `graph.heads` of a vertex's neighbours."""
    return range(np.uint64(graph.start[vertex]), np.uint64(graph.start[np.uint64(vertex + 1)]))


@inlined
def scramble(bits: Any) -> Any:
    """SplitMix64's output function: 64 well-mixed bits from any 64."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def below(random: Array, limit: int) -> int:
    """A random whole number in 0..limit-1. `random` holds the generator's one uint64."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    high = scramble(random[0]) >> np.uint64(32)
    return np.int64((high * np.uint64(limit)) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def uniform(random: Array) -> float:
    """A random number strictly between 0 and 1."""
    return (below(random, 1 << 30) + 0.5) / (1 << 30)
