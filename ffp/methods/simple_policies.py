"""`nothing`, `hubs` and `ring`: what is done against outbreaks without any search."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.methods.components.simple_rules import defend_by_rank
from ffp.methods.greedy import warm_up_greedy_in_time
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial
from ffp.problem.outbreak import Outbreak, Position, warm_up_outbreaks
from ffp.problem.rules import TIMED, UNCERTAIN
from ffp.problem.strategy import Strategy

_HONOURS = {"directed", "budget", "values", "undefendable", "protect", "save", "rounds", *UNCERTAIN}


def _of_highest_degree(instance: Instance, position: Position, among: Ints) -> Strategy:
    """Ties go by the order of the labels. One key holds both, since `argsort` is much slower."""
    among = among[instance.defendable[among]]
    keys = among - instance.n * instance.graph.degrees[among].astype(np.int64)
    return [(np.sort(keys)[: position.firefighters] % instance.n).tolist()]


def _in_any_game(
    choose: Callable[[Position], Strategy], instance: Instance, context: Context
) -> Strategy:
    if context.position is not None:
        return choose(context.position)
    return Outbreak(instance).play(instance, Trial(0), choose)  # without chance, all are alike


def hubs(instance: Instance, parameters: Any, context: Context) -> Strategy:
    return _in_any_game(lambda position: hubs_in(instance, position), instance, context)


def hubs_in(instance: Instance, position: Position) -> Strategy:
    untouched = position.untouched & (instance.graph.degrees > 0)
    return _of_highest_degree(instance, position, np.flatnonzero(untouched))


def ring(instance: Instance, parameters: Any, context: Context) -> Strategy:
    if instance.is_timed:
        return defend_by_rank(instance, np.argsort(-instance.graph.degrees, kind="stable"))
    return _in_any_game(lambda position: ring_in(instance, position), instance, context)


def ring_in(instance: Instance, position: Position) -> Strategy:
    return _of_highest_degree(instance, position, position.threatened)


def nothing(instance: Instance, parameters: Any, context: Context) -> Strategy:
    return []


def _kernels(parameters: Any, context: Context) -> list[Any]:
    return [warm_up_greedy_in_time if context.instance.is_timed else warm_up_outbreaks]


NOTHING = Method(nothing, kernels=lambda *_: [], honours={*_HONOURS, *TIMED})
HUBS = Method(hubs, kernels=_kernels, honours=_HONOURS)
RING = Method(ring, kernels=_kernels, honours={*_HONOURS, *TIMED})
