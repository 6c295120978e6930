"""What a method's code is, as a hash that survives a restart, a move and a new comment."""

import ast
import dis
import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import partial
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
from pydantic import BaseModel

from ffp.framework.user_code.annotations import annotations_of

_PLAIN = (type(None), int, float, complex, str, bytes, range, PurePath, Enum, np.generic)
_DEEPEST = 40


def digest(sources: Iterable[str], description: str = "") -> str:
    parts = [description, *map(_without_layout, sources)]
    return hashlib.sha256("\0".join(parts).encode(errors="replace")).hexdigest()[:16]


def _without_layout(source: str) -> str:
    try:
        return ast.unparse(ast.parse(source))
    except (SyntaxError, ValueError, RecursionError):
        return source


class Description:
    """A function as text: its code, and that of the script's functions and values that it uses.

    Pickles will not do, since they hold line numbers, file names and ids that change each time.
    """

    def __init__(self, function: object) -> None:
        self.modules: set[str] = set()  # those that it needs
        self._seen: set[int] = set()
        self.text = self._of(function, 0)

    def _of(self, value: Any, depth: int) -> str:
        def each(values: Iterable[Any]) -> list[str]:
            return [self._of(inner, depth + 1) for inner in values]

        if isinstance(value, _PLAIN):
            return repr(value)
        if isinstance(value, ModuleType):
            self.modules.add(value.__name__)
            return value.__name__
        if depth > _DEEPEST:
            return ""
        if isinstance(value, np.ndarray) and value.dtype != object:
            return hashlib.sha256(value.tobytes()).hexdigest()
        if isinstance(value, set | frozenset):
            return str(sorted(each(value)))
        if isinstance(value, dict):
            return str(each(value.items()))
        if isinstance(value, list | tuple):
            return f"[{','.join(each(value))}]"
        if isinstance(value, CodeType):
            self.modules.update(_names(value, "IMPORT_NAME"))
            return f"{value.co_code.hex()}{value.co_names}{','.join(each(value.co_consts))}"
        if isinstance(value, FunctionType | type):
            self.modules.add(value.__module__)
            if id(value) in self._seen or not _is_defined_in_place(value):
                return value.__qualname__
            self._seen.add(id(value))
        return type(value).__name__ + ",".join(each(_parts(value)))


def _is_defined_in_place(value: FunctionType | type) -> bool:
    """Rather than at the top of a module, whose text is hashed if it is the user's."""
    return value.__module__ in ("__main__", None) or "<" in value.__qualname__


def _parts(value: Any) -> Iterator[Any]:
    if isinstance(value, FunctionType):
        used = _names(value.__code__, "LOAD_GLOBAL", "LOAD_NAME")
        yield from (value.__code__, value.__defaults__, value.__kwdefaults__)
        yield [value.__globals__.get(name) for name in used]
        yield [cell.cell_contents for cell in value.__closure__ or () if _is_filled(cell)]
        yield [kind for kind in annotations_of(value).values() if isinstance(kind, type)]
    elif isinstance(value, type):
        yield value.__bases__
        yield [v for name, v in vars(value).items() if name[0] != "_" or callable(v)]
    elif isinstance(value, partial):
        yield from (value.func, value.args, value.keywords)
    elif isinstance(value, MethodType | staticmethod | classmethod):
        yield from (value.__func__, getattr(value, "__self__", None))
    elif isinstance(value, property):
        yield value.fget
    elif hasattr(value, "__wrapped__"):  # cached or compiled
        yield value.__wrapped__
    elif is_dataclass(value):
        yield from (type(value), [getattr(value, field.name) for field in fields(value)])
    else:
        yield type(value)
        if _is_defined_in_place(type(value)) or isinstance(value, BaseModel):
            yield getattr(value, "__dict__", None)


def _is_filled(cell: Any) -> bool:
    try:
        cell.cell_contents  # noqa: B018
    except ValueError:
        return False
    return True


def _names(code: CodeType, *operations: str) -> list[str]:
    names = [step.argval for step in dis.get_instructions(code) if step.opname in operations]
    inner = (_names(each, *operations) for each in code.co_consts if isinstance(each, CodeType))
    return list(dict.fromkeys([*names, *(name for group in inner for name in group)]))
