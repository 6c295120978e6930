"""On a large graph, searching only the vertices nearest the fire, where a restart costs little."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ffp.methods.context import Context
from ffp.methods.restarts.searcher import Searcher
from ffp.problem.graph import Graph, Ints
from ffp.problem.instance import Instance
from ffp.problem.values import Values

_SMALLEST, _GROWTH, _TRIED = 2500, 3, 4  # vertices; from window to window; before one has held
_ROOM = 4  # a window is this many times the fire that it is to improve on
_TURN, _SECONDS_PER_ITEM = 0.4, 3e-7
_DEEP = 10  # rounds in the smallest window, if containing the fire is likely


@dataclass(frozen=True, eq=False)
class Window:
    instance: Instance
    vertices: Ints  # their numbers in the whole graph, in order
    is_rim: Any  # whether a vertex has a neighbour outside


@lru_cache(maxsize=8)
def window_of(whole: Instance, size: int) -> Window:
    """A strategy that keeps the fire off its rim plays out the same in the whole graph."""
    size = min(size, int((whole.distances < whole.n).sum()))
    near = np.flatnonzero(whole.distances <= np.partition(whole.distances, size - 1)[size - 1])
    vertices = np.sort(near[np.argsort(whole.distances[near], kind="stable")[:size]])
    number, rules = np.full(whole.n, -1), whole.rules
    number[vertices] = np.arange(size)
    arcs = number[np.column_stack(whole.graph.arcs_from(vertices))]
    graph = Graph.from_edges(range(size), arcs[arcs[:, 1] >= 0], whole.graph.directed)

    def inside(some: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(each for each in number[list(some)].tolist() if each >= 0)

    rules = replace(
        rules,
        values=rules.values and Values.of(rules.values.numbers[vertices]),
        undefendable=inside(rules.undefendable),
        protect=inside(rules.protect),
        save=rules.save and max(0, rules.save - (whole.n - size)),
    )
    instance = replace(whole, graph=graph, fires=inside(whole.fires), rules=rules)
    return Window(instance, vertices, graph.degrees < whole.graph.degrees[vertices])


class Windows:
    """Each call of `run` goes on from the last."""

    def __init__(self, context: Context, searcher: Callable[[Context], Searcher]) -> None:
        self._context, self._searcher = context, searcher
        instance = context.instance
        least = max(_SMALLEST, 20 * (len(instance.fires) + instance.firefighters))
        sizes = (least * _GROWTH**step for step in range(12))
        self._sizes = [size for size in sizes if _GROWTH * size <= instance.n]
        self._searches: dict[int, tuple[Context, Searcher]] = {}
        self._turns = 0
        self._is_deep = bool(self._sizes) and (instance.distances < _DEEP).sum() < least

    @property
    def _fitting(self) -> list[int]:
        burned = self._context.instance.n - self._context.saved
        return [size for size in self._sizes if size >= _ROOM * burned]

    def share(self) -> float:
        """Of the time for searching."""
        if not self._sizes:
            return 0.0
        return 1.0 if self._fitting[1:] else 0.9 if self._fitting else 0.7 if self._is_deep else 0.1

    @property
    def last_seconds(self) -> float:
        """Those at the end of a run, in which a turn on the whole graph could overstay."""
        instance = self._context.instance
        return _SECONDS_PER_ITEM * (instance.n + instance.m) * bool(self._sizes)

    def run(self) -> None:
        while not self._context.finished():
            with self._context.limited_to(_TURN):
                self._take_a_turn()

    def _take_a_turn(self) -> None:
        context, sizes = self._context, self._sizes[:_TRIED]
        if fitting := self._fitting:  # the next smaller one may hold a much smaller fire
            place = self._sizes.index(fitting[0])
            sizes = [fitting[0], *self._sizes[max(0, place - 1) : place + 2]]
        self._turns += 1
        size = sizes[self._turns % len(sizes)]
        window, (inner, searcher) = window_of(context.instance, size), self._search_of(size)
        context.phase("annealing")
        self._hand_down(window, inner)
        merit = inner.merit
        with inner.limited_to(context.remaining()):
            searcher.run()
        best = inner.best
        if (
            best
            and inner.merit > merit
            and not any(window.is_rim[list(each)].any() for each in best.burned_in)
        ):
            context.offer([window.vertices[list(each)].tolist() for each in best.strategy])

    def _search_of(self, size: int) -> tuple[Context, Searcher]:
        if size not in self._searches:
            context = self._context
            inner = Context(
                window_of(context.instance, size).instance,
                context.time_limit,
                seed=context.seed,
                cores=context.cores,
                mapper=lambda f, tasks: context.map(partial(_call, f, size), tasks),
                stop=context.stop,
            )
            inner.offer([])
            self._searches[size] = inner, self._searcher(inner)
        return self._searches[size]

    def _hand_down(self, window: Window, inner: Context) -> None:
        best = self._context.best
        if best is not None and best.burned < window.instance.n:
            inside = [
                np.flatnonzero(np.isin(window.vertices, each)).tolist() for each in best.strategy
            ]
            inner.offer(inside)


def _call(function: Callable[..., Any], size: int, whole: Instance, task: Any) -> Any:
    return function(window_of(whole, size).instance, task)
