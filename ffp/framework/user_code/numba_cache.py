"""Where numba keeps a user's `cache=True` functions, whose file travels as text.

numba looks for that file on disk, where a node has no copy, or has one that was edited since.
"""

import os
import tempfile
from pathlib import Path
from typing import Any

from numba.core.caching import CacheImpl, _CacheLocator

from ffp.support.kernel_cache import cache_folder

SOURCE_DIGEST = "_ffp_source_digest"  # a global of each module that was run from text


class _Locator(_CacheLocator):  # type: ignore[misc]
    def __init__(self, function: Any, folder: Path) -> None:
        self._py_file = function.__code__.co_filename
        self._line = function.__code__.co_firstlineno
        self._folder = folder

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return str(self._line)

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "_Locator | None":
        digest = py_func.__globals__.get(SOURCE_DIGEST)
        if digest is None:
            return None
        root = cache_folder()
        if root is None or not os.access(root, os.W_OK):
            root = Path(tempfile.mkdtemp(prefix="ffp-"))
        return cls(py_func, root / "methods" / digest)


def allow_caching(module: Any, digest: str) -> None:
    """`digest` is of the module's name and text."""
    vars(module)[SOURCE_DIGEST] = digest
    if _Locator not in CacheImpl._locator_classes:
        CacheImpl._locator_classes.insert(0, _Locator)
