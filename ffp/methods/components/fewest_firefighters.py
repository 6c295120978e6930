"""From a method that meets goals with a given D to one that also finds the fewest firefighters."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from ffp.framework.context import Context, inner_context
from ffp.framework.method import Method, MethodFunction
from ffp.problem.bounds import all_out
from ffp.problem.instance import Instance, with_firefighters_given
from ffp.problem.strategy import Strategy

_FIRST_SHARE, _GROWTH = 1 / 200, 3  # of the limit, for each attempt; and from pass to pass


def with_fewest_firefighters(method: Method) -> Method:
    def function(instance: Instance, parameters: Any, context: Context) -> Strategy | None:
        if not instance.objective.finds_firefighters:
            return method.function(instance, parameters, context)
        _Bisection(method.function, parameters, context).run()
        return None

    def kernels(parameters: Any, context: Context) -> Any:
        if context.instance.objective.finds_firefighters:
            context = inner_context(
                Context, context, _with(context.instance, 1), context.time_limit
            )
        return method.kernels(parameters, context) if method.kernels else ()

    honours = {*method.honours, "firefighters"}
    return replace(method, function=function, honours=honours, kernels=kernels)


class _Attempt(Context):
    """Any strategy that meets the goals ends it."""

    def finished(self) -> bool:
        return self.best is not None or super().finished()


class _Bisection:
    """What D can do, more can. An attempt may end undecided, and the next pass allows more."""

    def __init__(self, function: MethodFunction, parameters: Any, context: Context) -> None:
        self._function, self._parameters, self._context = function, parameters, context
        self._seconds, self._seed = _FIRST_SHARE * context.time_limit, context.seed
        self._wants_time = True

    @property
    def _proved(self) -> int:
        return -(self._context.merit_bound or -1)

    def run(self) -> None:
        context, instance = self._context, self._context.instance
        context.offer([all_out(instance)[0]])
        context.prove_merit(-1)
        while self._wants_time and not context.finished():
            self._wants_time = False
            self._raise_bound(self._lower_best())
            self._seconds, self._seed = self._seconds * _GROWTH, self._seed + 1

    def _lower_best(self) -> int:
        """Returns the least D that was left undecided."""
        context, low, undecided = self._context, self._proved, -self._context.merit
        while low < -context.merit and not context.finished():
            middle = (low - context.merit - 1) // 2
            if not self._decides(middle):
                low, undecided = middle + 1, min(undecided, middle)
            low = max(low, self._proved)
        return undecided

    def _raise_bound(self, high: int) -> None:
        context = self._context
        while self._proved < (high := min(high, -context.merit)) and not context.finished():
            middle = (self._proved + high - 1) // 2
            high = high if self._decides(middle) else middle

    def _decides(self, firefighters: int) -> bool:
        context = self._context
        context.phase(f"trying D = {firefighters}")
        attempt = inner_context(
            _Attempt,
            context,
            _with(context.instance, firefighters),
            self._seconds,
            seed=self._seed,
            cores=context.cores,
            mapper=lambda f, tasks: context.map(partial(_call, f, firefighters), tasks),
        )
        self._function(attempt.instance, self._parameters, attempt)
        if attempt.best is not None:
            context.offer(attempt.best.strategy)
        elif attempt.infeasible:
            context.prove_merit(-firefighters - 1)
        else:
            self._wants_time |= attempt.remaining() == 0
        return attempt.best is not None or attempt.infeasible


@lru_cache(maxsize=1)
def _with(instance: Instance, firefighters: int) -> Instance:
    return with_firefighters_given(instance, firefighters)


def _call(function: Callable[..., Any], firefighters: int, instance: Instance, task: Any) -> Any:
    return function(_with(instance, firefighters), task)
