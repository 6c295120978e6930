"""Loading or compiling kernels before a run's clock starts, on all cores.

A *warm-up* is a function without arguments that calls some kernels on a tiny instance.
"""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial

from ffp.support.child import Child
from ffp.support.kernel_cache import before_compiling, claim

WarmUp = Callable[[], object]
_done: set[WarmUp] = set()


class NotCompiled(Exception):
    pass


def warm_up(
    warm_ups: Iterable[WarmUp],
    count_cores: Callable[[], int] = lambda: 1,
    on_compile: Callable[[], None] = lambda: None,
) -> None:
    """Give the slowest to compile first. `on_compile` is called once, if some kernel is not cached.

    Processes that warm up at the same time share the warm-ups out. One of them starts helpers.
    Without them, the first command takes two thirds longer on two cores (benchmark `tricks`).
    """
    waiting = [each for each in dict.fromkeys(warm_ups) if each not in _done]
    with ExitStack() as stack:

        def get_help() -> None:
            on_compile()
            if stack.enter_context(claim("helpers")):
                for _ in range(min(count_cores(), len(waiting)) - 1):
                    stack.callback(Child(partial(_run_unclaimed, waiting), capture=True).kill)

        stack.enter_context(before_compiling(get_help))
        _run_unclaimed(waiting)
        for call in waiting:
            _run(call)


def is_warm(warm_ups: Iterable[WarmUp]) -> bool:
    return _done.issuperset(warm_ups)


def load_cached(warm_ups: Iterable[WarmUp]) -> bool:
    """Like `warm_up`, but it gives up rather than compile. Returns whether all were cached."""

    def give_up() -> None:
        raise NotCompiled

    try:
        warm_up(warm_ups, on_compile=give_up)
    except NotCompiled:
        return False
    return True


def _run_unclaimed(warm_ups: list[WarmUp], *_: object) -> None:
    for call in warm_ups:
        with claim(getattr(call, "__name__", "other")) as is_ours:
            if is_ours:
                _run(call)


def _run(call: WarmUp) -> None:
    if call not in _done:
        call()
        _done.add(call)
