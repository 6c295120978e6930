"""Pickling a user's function by value, even if its annotations cannot be evaluated."""

import io
from types import FunctionType
from typing import Any

import cloudpickle

from ffp.framework.user_code.annotations import annotations_of


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        try:
            return super().reducer_override(value)
        except NameError:
            if not isinstance(value, FunctionType):
                raise
        code, scope = value.__code__, value.__globals__
        copy = FunctionType(code, scope, value.__name__, value.__defaults__, value.__closure__)
        copy.__kwdefaults__, copy.__dict__ = value.__kwdefaults__, value.__dict__
        copy.__annotations__ = {
            name: kind for name, kind in annotations_of(value).items() if isinstance(kind, type)
        }
        return super().reducer_override(copy)


def by_value(value: object) -> bytes:
    """Unlike pickle, this takes lambdas, inner functions and those of a script."""
    _Pickler(file := io.BytesIO()).dump(value)
    return file.getvalue()
