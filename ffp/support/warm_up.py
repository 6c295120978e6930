"""Loading or compiling kernels before a run's clock starts, on all cores.

An *exercise* is a function without arguments that calls some kernels on a tiny instance.
"""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial

from ffp.support.child import Child
from ffp.support.kernel_cache import before_compiling, claim

Exercise = Callable[[], object]
_done: set[Exercise] = set()


class NotCompiled(Exception):
    pass


def warm_up(
    exercises: Iterable[Exercise],
    count_cores: Callable[[], int] = lambda: 1,
    on_compile: Callable[[], None] = lambda: None,
) -> None:
    """Give the slowest to compile first. `on_compile` is called once, if some kernel is not cached.

    Processes that warm up at the same time share the exercises out. One of them starts helpers.
    Without them, the first command takes two thirds longer on two cores (benchmark `tricks`).
    """
    waiting = [each for each in dict.fromkeys(exercises) if each not in _done]
    with ExitStack() as stack:

        def get_help() -> None:
            on_compile()
            if stack.enter_context(claim("helpers")):
                for _ in range(min(count_cores(), len(waiting)) - 1):
                    stack.callback(Child(partial(_run_unclaimed, waiting), capture=True).kill)

        stack.enter_context(before_compiling(get_help))
        _run_unclaimed(waiting)
        for exercise in waiting:
            _run(exercise)


def is_warm(exercises: Iterable[Exercise]) -> bool:
    return _done.issuperset(exercises)


def load_cached(exercises: Iterable[Exercise]) -> bool:
    """Like `warm_up`, but it gives up rather than compile. Returns whether all were cached."""

    def give_up() -> None:
        raise NotCompiled

    try:
        warm_up(exercises, on_compile=give_up)
    except NotCompiled:
        return False
    return True


def _run_unclaimed(exercises: list[Exercise], *_: object) -> None:
    for exercise in exercises:
        with claim(getattr(exercise, "__name__", "other")) as is_ours:
            if is_ours:
                _run(exercise)


def _run(exercise: Exercise) -> None:
    if exercise not in _done:
        exercise()
        _done.add(exercise)
