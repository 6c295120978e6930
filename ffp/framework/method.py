"""What the runner needs to know about a method."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any

from ffp.framework.context import Context
from ffp.framework.parameters import Parameters
from ffp.problem.instance import Instance
from ffp.problem.strategy import Strategy

# Returns a strategy, or offers its strategies to the context, or both.
MethodFunction = Callable[[Instance, Any, Context], Strategy | None]


@dataclass(frozen=True)
class Method:
    function: MethodFunction
    parameters: type[Parameters] = Parameters
    uses_solver: bool = False
    # (instance, solver): compile kernels and load libraries, before the run's clock starts.
    warm_up: Callable[[Instance, str], None] | None = None
    # (instance, parameters, solver): raise InputError if the run is known to be impossible.
    check: Callable[[Instance, Any, str], None] | None = None
    # It uses its cores through `context.map`, so they need not all be on one node.
    spreads: bool = False
    # The rules that it heeds, of `ffp.RULES`. It is refused an instance that has any other.
    honours: Collection[str] = ()
    # (parameters, context): the exercises (`ffp.support.warm_up`) of the kernels that a run needs.
    kernels: Callable[[Any, Context], Iterable[Callable[[], object]]] | None = None
