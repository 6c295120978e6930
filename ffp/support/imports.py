"""Sparing a short command the imports that libraries make just in case."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class _Hider:
    def __init__(self, name: str) -> None:
        self._name, self._thread = name, threading.get_ident()

    def find_spec(self, name: str, *_: object) -> None:
        if name == self._name and threading.get_ident() == self._thread:
            raise ModuleNotFoundError(name)


@contextmanager
def without(module: str) -> Iterator[None]:
    """In here this thread cannot import the module, unless it is loaded already."""
    sys.meta_path.insert(0, hider := _Hider(module))
    try:
        yield
    finally:
        sys.meta_path.remove(hider)


@contextmanager
def collections_paused(freeze: bool = False) -> Iterator[None]:
    """Importing and compiling make many objects and little garbage, so looking for it costs time.

    With `freeze`, no later collection looks at those objects either.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if freeze:
            gc.freeze()
        if was_on:
            gc.enable()
