"""Kernels as plain Python, for a debugger: `NUMBA_DISABLE_JIT=1`.

Compiled code widens each number that it takes from an array, where numpy would keep it narrow, so
that 0 - 1 would be 2**32 - 1. So here a kernel gets its arrays in wrappers that give Python's own
numbers. They share their memory with the originals.
"""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

import numpy as np


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def call(*arguments: Any) -> Any:
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            return function(*map(_widened, arguments))

    return call


def _widened(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return _Array(value)
    if isinstance(value, np.void):
        return _Record(value)
    if isinstance(value, np.generic):
        return value if isinstance(value, np.uint64) else value.item()
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_widened, value))
    return value


class _Array:
    def __init__(self, array: Any) -> None:
        self._array = array

    def __getitem__(self, index: Any) -> Any:
        return _widened(self._array[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        try:
            self._array[index] = value._record if isinstance(value, _Record) else value
        except OverflowError:  # compiled code keeps the low bits
            self._array[index] = np.asarray(value).astype(self._array.dtype)

    def __len__(self) -> int:
        return len(self._array)

    def __iter__(self) -> Iterator[Any]:
        return map(_widened, self._array)

    def __array__(self, *_: Any, **__: Any) -> Any:
        return self._array

    def __getattr__(self, name: str) -> Any:
        return getattr(self._array, name)

    def __repr__(self) -> str:
        return repr(self._array)


class _Record:
    def __init__(self, record: Any) -> None:
        vars(self)["_record"] = record

    def __getattr__(self, name: str) -> Any:
        return _widened(self._record[name])

    def __setattr__(self, name: str, value: Any) -> None:
        self._record[name] = value

    def __repr__(self) -> str:
        return repr(dict(zip(self._record.dtype.names, self._record.item(), strict=True)))
