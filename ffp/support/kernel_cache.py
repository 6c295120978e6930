"""Where compiled kernels are kept. A cache that fails only costs time."""

import hashlib
import os
import platform
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

from ffp.support.imports import without
from ffp.support.locks import Held, locked

_LONGEST_COMPILATION = 500  # seconds


@cache
def _cache_folder() -> Path | None:
    """A folder for this version of the kernels, or None if nothing is writable.

    numba notices a change only in a kernel's own file, not in the files of those it calls, so the
    folder is named after the source of all files that hold kernels. Nor does it notice whether
    they check their indices.
    """
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    digest = hashlib.sha256(b"".join(s for s in sources if b"\n@kernel" in s or b"\n@inlined" in s))
    digest.update(b"checked" if numba.config.BOUNDSCHECK else b"")
    try:
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or home)
        folder = root / "ffp" / digest.hexdigest()[:12]
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, target_context: Any) -> Any:
        """Unlike numba's, this does not first load the compiler, which is slow."""
        try:
            with without("scipy.linalg"):  # numba only looks whether it is there
                return self._load_overload(signature, target_context)
        except Exception:  # a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def keep_compiled(dispatcher: Any, function: Callable[..., Any]) -> None:
    folder, before = _cache_folder(), numba.config.CACHE_DIR
    if folder is not None:
        numba.config.CACHE_DIR = str(folder)
        try:
            with suppress(OSError, RuntimeError):
                dispatcher._cache = _ForgivingCache(function)
        finally:
            numba.config.CACHE_DIR = before


@contextmanager
def compile_lock(name: str) -> Iterator[None]:
    """Hold this while warming kernels up, so that one process compiles and the others load.

    Once the kernels of this name are cached, workers load them side by side without the lock.
    """
    folder = _cache_folder()
    if folder is None:
        yield
        return
    setting = repr((__file__, numba.__version__, sys.version, platform.node())).encode()
    cached = folder / f"{name}-{hashlib.sha256(setting).hexdigest()[:12]}.cached"
    with ExitStack() as stack:
        with suppress(OSError, Held):
            if not cached.exists():
                stack.enter_context(locked(folder / "lock", _LONGEST_COMPILATION))
        yield
    with suppress(OSError):
        cached.touch()
