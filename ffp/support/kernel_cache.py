"""Where compiled kernels are kept. A cache that fails only costs time."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core.caching import FunctionCache
from numba.core.codegen import get_host_cpu_features
from numba.core.compiler_lock import global_compiler_lock

from ffp.support.imports import collections_paused, without
from ffp.support.locks import Held, locked

_LONGEST_COMPILATION = 500  # seconds
_listener = ContextVar[Callable[[], None] | None]("listener", default=None)


@cache
def _cache_folder() -> Path | None:
    """A folder for this version of the kernels, or None if nothing is writable.

    numba notices a change only in a kernel's own file, not in the files of those it calls, so the
    folder is named after all the source that makes kernels. It is also named after the processor
    and the settings, so that hosts which share a cache never touch each other's machine code.
    """
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    marks = (b"\n@kernel", b"\n@inlined", b"\n@struct", b"\nfrom numba.core")
    digest = hashlib.sha256(b"".join(s for s in sources if any(mark in s for mark in marks)))
    processor = (llvm.get_host_cpu_name(), get_host_cpu_features())
    digest.update(repr((bool(numba.config.BOUNDSCHECK), numba.__version__, processor)).encode())
    try:
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or home)
        folder = root / "ffp" / digest.hexdigest()[:12]
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None


class _Cache(FunctionCache):  # type: ignore[misc]
    """Every write is made under the kernel's own lock, which `lock` holds until it is compiled."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        super().__init__(function)
        self._lock_file = folder / f"{function.__module__}.{function.__name__}.lock"
        self.lock = ExitStack()

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        with suppress(Exception):  # a damaged file can raise anything
            if (found := self._load(signature, target_context)) is not None:
                return found
        _tell_of_compiling()
        with suppress(OSError, Held):
            self.lock.enter_context(locked(self._lock_file, _LONGEST_COMPILATION))
        try:
            return self._load(signature, target_context)  # another process may have compiled it
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def _load(self, signature: Any, target_context: Any) -> Any:
        """Unlike numba's own way, this does not first load the compiler, which is slow."""
        with without("scipy.linalg"):  # numba only looks whether it is there
            return self._load_overload(signature, target_context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def keep_compiled(dispatcher: Any, function: Callable[..., Any]) -> None:
    folder, before, usual = _cache_folder(), numba.config.CACHE_DIR, dispatcher.compile
    if folder is not None:
        numba.config.CACHE_DIR = str(folder)
        try:
            with suppress(OSError, RuntimeError):
                dispatcher._cache = _Cache(function, folder)
        finally:
            numba.config.CACHE_DIR = before

    def compile(signature: Any) -> Any:
        if not isinstance(dispatcher._cache, _Cache):
            _tell_of_compiling()
        with (
            global_compiler_lock,
            collections_paused(),
            getattr(dispatcher._cache, "lock", ExitStack()),
        ):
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
        is_ours, folder = False, _cache_folder()
        if folder is not None:
            with suppress(OSError, Held):
                stack.enter_context(locked(folder / f"{name}.claim", 0))
                is_ours = True
        yield is_ours
