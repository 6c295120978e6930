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
    """A method's function, with what ffp must know to run it. A bare function will often do.

    Attributes:
        function: Takes `(instance, parameters, context)`. It returns a strategy, or offers
            strategies to the context, or both.
        parameters: The class that its settings are checked against.
        uses_solver: Whether it reads `context.solver`, which rows then record.
        warm_up: Called with `(instance, solver)` before the clock starts, to compile or load
            things.
        check: Called with `(instance, parameters, solver)` before a batch starts. It raises
            `InputError` if the run is known to be impossible.
        spreads: Whether it uses its cores only through `context.map`, so that they may be on
            several nodes.
        honours: The names in `RULES` that it heeds. It is refused an instance with any other.
        kernels: For ffp's own methods. Given `(parameters, context)`, it lists the warm-ups of
            `ffp/support/warm_up.py` that compile what the run needs.

    Examples:
        >>> def idle(instance, parameters, context):
        ...     return []
        >>> method = ffp.Method(idle, honours={"budget"})
        >>> ffp.solve(ffp.generate("grid", side=3), budget=[2, 1], method=method).saved
        0
    """

    function: MethodFunction
    parameters: type[Parameters] = Parameters
    uses_solver: bool = False
    warm_up: Callable[[Instance, str], None] | None = None
    check: Callable[[Instance, Any, str], None] | None = None
    spreads: bool = False
    honours: Collection[str] = ()
    kernels: Callable[[Any, Context], Iterable[Callable[[], object]]] | None = None
