"""A worker that loads a method's kernels while its parent is still reading the graph."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection

from ffp.support.child import Child
from ffp.support.garbage import collections_paused


@contextmanager
def early_worker(method: str | None) -> Iterator[Child]:
    """Make it before any thread, and it need not import again what this process has.

    Without its early start the warm command takes a fifth to a half longer, and without the fork a
    fifth (`make bench BENCH=tricks`).
    """
    worker = Child(partial(prepare_and_serve, method), capture=True, copy=True)
    try:
        yield worker
    finally:
        worker.kill()


def compile_usual(method: str = "auto") -> None:
    """The kernels of a built-in method, for the plain game and its default parameters."""
    from ffp.support.warm_up import warm_up

    warm_up(_usual_warm_ups(method))


def _usual_warm_ups(name: str | None) -> Iterable[Callable[[], object]]:
    from ffp.framework.context import Context
    from ffp.framework.registry import BUILT_IN, load_method, refer_to
    from ffp.problem.tiny import tiny_instance

    if name in BUILT_IN and (method := load_method(refer_to(name))).kernels:
        return method.kernels(method.parameters(), Context(tiny_instance(), 1))
    return ()


def prepare_and_serve(name: str | None, connection: Connection) -> None:
    """Whoever hands this to a child need not import the compiler itself."""
    with collections_paused(freeze=True):
        from ffp.execution.worker import serve
        from ffp.support.warm_up import load_cached

        # It compiles nothing, since only the run knows what it needs.
        with suppress(Exception):  # the run will meet the same trouble, and report it
            load_cached(_usual_warm_ups(name))
    serve(connection)
