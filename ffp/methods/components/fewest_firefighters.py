"""From a method that meets goals with a given D to one that also finds the fewest firefighters."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from ffp.framework.context import Context, inner_context
from ffp.framework.method import Method, MethodFunction
from ffp.problem.bounds import all_out
from ffp.problem.instance import Instance, with_firefighters_given

_FIRST_SHARE, _GROWTH = 1 / 200, 3  # of the limit, for each trial; and from pass to pass


def with_fewest_firefighters(method: Method) -> Method:
    def function(instance: Instance, parameters: Any, context: Context) -> None:
        if instance.objective.finds_firefighters:
            _Bisection(method.function, parameters, context).run()
        else:
            method.function(instance, parameters, context)

    def kernels(parameters: Any, context: Context) -> Any:
        if context.instance.objective.finds_firefighters:
            context = inner_context(
                Context, context, _with(context.instance, 1), context.time_limit
            )
        return method.kernels(parameters, context) if method.kernels else ()

    honours = {*method.honours, "firefighters"}
    return replace(method, function=function, honours=honours, kernels=kernels)


class _Trial(Context):
    """Any strategy that meets the goals ends it."""

    def finished(self) -> bool:
        return self.best is not None or super().finished()


class _Bisection:
    """What D can do, more can. A trial may end undecided, and the next pass gives each longer."""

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
        trial = inner_context(
            _Trial,
            context,
            _with(context.instance, firefighters),
            self._seconds,
            seed=self._seed,
            cores=context.cores,
            mapper=lambda f, tasks: context.map(partial(_call, f, firefighters), tasks),
        )
        self._function(trial.instance, self._parameters, trial)
        if trial.best is not None:
            context.offer(trial.best.strategy)
        elif trial.infeasible:
            context.prove_merit(-firefighters - 1)
        else:
            self._wants_time |= trial.remaining() == 0
        return trial.best is not None or trial.infeasible


@lru_cache(maxsize=1)
def _with(instance: Instance, firefighters: int) -> Instance:
    return with_firefighters_given(instance, firefighters)


def _call(function: Callable[..., Any], firefighters: int, instance: Instance, task: Any) -> Any:
    return function(_with(instance, firefighters), task)
