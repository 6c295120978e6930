"""Pausing the garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collections_paused(freeze: bool = False) -> Iterator[None]:
    """Importing and compiling make many objects and little garbage, so looking for it costs time.

    With `freeze`, no later collection looks at those objects either. Without these pauses, the
    first command takes a fifth longer, and the warm one 30% (`make bench BENCH=tricks`).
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
