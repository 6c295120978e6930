"""How kernels are compiled, and the few pieces that all of them use."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from ffp.support.interpreted import interpreted
from ffp.support.kernel_cache import keep_compiled
from ffp.support.linking import HelperCompiler, KernelCompiler
from ffp.support.structs import struct

Function = TypeVar("Function", bound=Callable[..., Any])
Array = NDArray[Any]


# Kernels allocate nothing, which lets numba drop its reference counting (`_nrt`). Counting
# references to a tuple of arrays at every call would cost more than most of these functions do,
# and code that counts cannot be loaded without the compiler, as `kernel_cache.py` loads it.
def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It cannot be interrupted, so keep each call short."""
    if numba.config.DISABLE_JIT:
        return cast(Function, interpreted(function))
    dispatcher = numba.njit(
        nogil=True,
        error_model="numpy",
        _nrt=False,
        no_cfunc_wrapper=True,
        pipeline_class=KernelCompiler,
    )(function)
    keep_compiled(dispatcher)
    return cast(Function, _without_literals(dispatcher))


def inlined(function: Function) -> Function:
    """Compile a function that only kernels call."""
    if numba.config.DISABLE_JIT:
        return function
    compiler = numba.njit(
        forceinline=True,
        error_model="numpy",
        _nrt=False,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        pipeline_class=HelperCompiler,
    )
    return cast(Function, _without_literals(compiler(function)))


def _without_literals(dispatcher: Any) -> Any:
    """Or numba would compile it again for each constant that it is called with.

    The first command would then take a sixth longer (`make bench BENCH=tricks`).
    """
    usual = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, named: usual(
        tuple(map(numba.types.unliteral, args)), named
    )
    return dispatcher


def view(function: Function) -> Function:
    """Like `inlined`, but pasted in, which lets it return part of an array."""
    return cast(Function, numba.njit(inline="always", _nrt=False)(function))


class _Record(np.void):  # type: ignore[misc]
    """Its fields are attributes, as in `np.record`, which is twice as slow to read."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except (IndexError, ValueError):
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


def record(**fields: Any) -> Any:
    """Named numbers that Python and kernels can both change, each of the type of its first value.

    Python cannot read a field that is named like an attribute of an array, such as `size`.
    """
    kinds = np.dtype([(name, type(value)) for name, value in fields.items()], align=True)
    return np.array([tuple(fields.values())], np.dtype((_Record, kinds)))[0]


def records(count: int, *fields: str, kind: Any = np.int64) -> Array:
    """A table with named columns."""
    return np.zeros(count, np.dtype([(name, kind) for name in fields], align=True))


@struct
class Adjacency(NamedTuple):
    """A graph for kernels. Unsigned numbers spare them the check for a negative index."""

    start: Array
    heads: Array

    @classmethod
    def of(cls, graph: Any) -> "Adjacency":
        """Shares the graph's memory. Both arrays are read-only, so kernels see one type."""
        views = [
            np.ascontiguousarray(a, np.int32).view("u4") for a in (graph.indptr, graph.indices)
        ]
        for each in views:
            each.flags.writeable = False
        return cls(*views)

    @classmethod
    def both_ways(cls, graph: Any) -> tuple["Adjacency", "Adjacency"]:
        """To where each vertex passes the fire, and from where it gets it."""
        outward = cls.of(graph)
        return outward, cls.of(graph.inward) if graph.directed else outward


@inlined
def arcs(graph: Adjacency, vertex: int) -> range:
    """The positions in `graph.heads` of a vertex's neighbours."""
    return range(np.uint64(graph.start[vertex]), np.uint64(graph.start[np.uint64(vertex + 1)]))


@inlined
def scramble(bits: Any) -> Any:
    """SplitMix64's output function: 64 well-mixed bits from any 64."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def below(random: Array, limit: int) -> int:
    """A random whole number in 0..limit-1. `random` holds the generator's one uint64."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    high = scramble(random[0]) >> np.uint64(32)
    return np.int64((high * np.uint64(limit)) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def uniform(random: Array) -> float:
    """A random number strictly between 0 and 1."""
    return (below(random, 1 << 30) + 0.5) / (1 << 30)
