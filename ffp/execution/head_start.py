"""A worker that loads a method's kernels while its parent is still reading the graph."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection

from ffp.support.child import Child


@contextmanager
def early_worker(method: str | None) -> Iterator[Child]:
    """Make it before any thread, and it need not import again what this process has."""
    worker = Child(partial(_prepare_and_serve, method), capture=True, copy=True)
    try:
        yield worker
    finally:
        worker.kill()


def _prepare_and_serve(name: str | None, connection: Connection) -> None:
    from ffp.execution.worker import serve
    from ffp.methods.context import Context
    from ffp.methods.registry import BUILT_IN, load_method, refer_to
    from ffp.problem.tiny import tiny_instance
    from ffp.support.warm_up import load_cached

    # It compiles nothing, since only the run knows what it needs.
    with suppress(Exception):  # the run will meet the same trouble, and report it
        if name in BUILT_IN and (method := load_method(refer_to(name))).kernels:
            load_cached(method.kernels(method.parameters(), Context(tiny_instance(), 1)))
    serve(connection)
