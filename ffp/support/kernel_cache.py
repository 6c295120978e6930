"""Where compiled kernels are kept. A cache that fails only costs time.

numba's own cache will not do. It misses a change to a helper in another file, cannot be read where
it cannot be written, and raises if a file is cut short. It also sets the compiler up before it
loads anything, with which the warm command takes half as long again (`make bench BENCH=tricks`).
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.codegen import get_host_cpu_features
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock

from ffp.support.files import replacing
from ffp.support.garbage import collections_paused
from ffp.support.locks import Held, locked

_DIGEST_BYTES = 32
_LONGEST_COMPILATION = 500  # seconds
_listener = ContextVar[Callable[[], None] | None]("listener", default=None)


@cache
def cache_folder() -> Path | None:
    """A folder for this version of the kernels, or None if there is none and none can be made.

    It is named after all the source that makes kernels, the processor and the settings, so that
    hosts which share a cache never touch each other's machine code.
    """
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    marks = (b"\n@kernel", b"\n@inlined", b"\n@struct", b"\n@compiled", b"\nfrom numba.core")
    digest = hashlib.sha256(b"".join(s for s in sources if any(mark in s for mark in marks)))
    processor = (llvm.get_host_cpu_name(), get_host_cpu_features())
    settings = (bool(numba.config.BOUNDSCHECK), numba.__version__, sys.version_info[:2])
    digest.update(repr((settings, processor)).encode())
    try:
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or home)
        folder = root / "ffp" / digest.hexdigest()[:12]
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder


class _Cache(NullCache):  # type: ignore[misc]
    """A file for each signature, which begins with the digest of the rest.

    `lock` is held while a kernel compiles, so that other processes wait rather than do the same.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self.lock = ExitStack()

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        path = self._path(signature)
        if (kept := _read(path)) is None:
            _tell_of_compiling()
            if path is not None:
                with suppress(OSError, Held):
                    self.lock.enter_context(locked(path.with_suffix(".lock"), _LONGEST_COMPILATION))
            kept = _read(path)  # another process may have compiled it
        if kept is None:
            return None
        return CompileResult._rebuild(target_context, *pickle.loads(kept))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if (path := self._path(signature)) is not None:
            kept = serialize.dumps(compiled._reduce())
            with suppress(OSError), replacing(path) as draft:
                draft.write_bytes(hashlib.sha256(kept).digest() + kept)

    def _path(self, signature: Any) -> Path | None:
        folder, key = cache_folder(), hashlib.sha256(str(signature).encode()).hexdigest()[:16]
        return None if folder is None else folder / f"{self._name}.{key}.nbc"


def _read(path: Path | None) -> bytes | None:
    """None if it is missing or damaged."""
    try:
        whole = b"" if path is None else path.read_bytes()
    except OSError:
        return None
    digest, kept = whole[:_DIGEST_BYTES], whole[_DIGEST_BYTES:]
    return kept if hashlib.sha256(kept).digest() == digest else None


def keep_compiled(dispatcher: Any) -> None:
    if numba.config.DISABLE_JIT:
        return
    usual = dispatcher.compile
    dispatcher._cache = kept = _Cache(f"{dispatcher.py_func.__module__}.{dispatcher.__name__}")

    def compile(signature: Any) -> Any:
        with global_compiler_lock, collections_paused(), kept.lock:
            return usual(signature)

    dispatcher.compile = compile


def _tell_of_compiling() -> None:
    if (listener := _listener.get()) is not None:
        _listener.set(None)
        listener()


@contextmanager
def before_compiling(listener: Callable[[], None]) -> Iterator[None]:
    """It is called when this thread first needs a kernel that is not cached."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def claim(name: str) -> Iterator[bool]:
    """Whether this process is the only one to hold this name. False without a cache."""
    with ExitStack() as stack:
        is_ours, folder = False, cache_folder()
        if folder is not None:
            with suppress(OSError, Held):
                stack.enter_context(locked(folder / f"{name}.claim", 0))
                is_ours = True
        yield is_ours
