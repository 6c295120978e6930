"""Finding a method by its name: built in, installed as an entry point, or in a user's file."""

import hashlib
import importlib
import inspect
import linecache
import sys
import traceback
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from ffp.errors import InputError, quoted, unknown
from ffp.methods.method import Method
from ffp.methods.parameters import AnyParameters, Parameters
from ffp.support.text import read_text

DEFAULT_METHOD = "auto"
ENTRY_POINT_GROUP = "ffp.methods"
BUILT_IN = {
    "auto": "ffp.methods.auto:AUTO",
    "anneal": "ffp.methods.anneal:ANNEAL",
    "branch": "ffp.methods.branch:BRANCH",
    "tree": "ffp.methods.tree:TREE",
    "greedy": "ffp.methods.greedy:GREEDY",
    "grasp": "ffp.methods.grasp.matheuristic:GRASP",
    "mffm": "ffp.methods.exact:MFFM",
    "ffm": "ffp.methods.exact:FFM",
}


@dataclass(frozen=True)
class MethodRef:
    """All that another machine needs to load a method. A user's file travels as its text."""

    name: str
    module: str
    attribute: str
    source: str | None = field(default=None, repr=False)


def refer_to(name: str, folder: Path = Path()) -> MethodRef:
    """`name` is a known name, `file.py:function` (from `folder`) or `module:function`."""
    target = name if ":" in name else BUILT_IN.get(name)
    if target is None:
        installed = {point.name: point.value for point in entry_points(group=ENTRY_POINT_GROUP)}
        if name not in installed:
            known = unknown("method", name, [*BUILT_IN, *installed])
            raise InputError(f"{known} For your own, write FILE.py:FUNCTION.")
        target = installed[name]
    module, _, attribute = target.rpartition(":")
    if ":" not in name:
        return MethodRef(name, module, attribute)
    file = folder / (module if module.endswith(".py") else f"{module}.py")
    if module.endswith(".py") or file.is_file():
        return MethodRef(f"{file.name}:{attribute}", file.name, attribute, read_text(file).text)
    return MethodRef(name, module, attribute)


@cache
def load_method(reference: MethodRef) -> Method:
    try:
        if reference.source is None:
            module = importlib.import_module(reference.module)
        else:
            module = _run_source(reference.module, reference.source)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == reference.module]
        cause = f"cannot be loaded: {type(error).__name__}: {error}"
        raise InputError.at(reference.module, lines[-1] if lines else None, cause) from None
    if not hasattr(module, reference.attribute):
        names = [name for name, value in vars(module).items() if inspect.isfunction(value)]
        raise InputError.at(reference.module, None, unknown("function", reference.attribute, names))
    return as_method(getattr(module, reference.attribute), reference.name)


def as_method(function: Any, name: str) -> Method:
    """A plain function's parameters are of the class that its second argument is annotated with."""
    if isinstance(function, Method):
        return function
    try:
        signature = inspect.signature(function)
        signature.bind(None, None, None)
    except (TypeError, ValueError):
        raise InputError(
            f"the method {quoted(name)} must be a function of (instance, parameters, context)"
        ) from None
    declared = next((p.annotation for p in list(signature.parameters.values())[1:2]), None)
    if isinstance(declared, str):
        declared = getattr(function, "__globals__", {}).get(declared)
    typed = isinstance(declared, type) and issubclass(declared, Parameters)
    return Method(function, declared if typed else AnyParameters)  # type: ignore[arg-type]


def _run_source(file_name: str, source: str) -> ModuleType:
    """The module's name is the same on every machine, so its functions can be pickled."""
    name = f"_ffp_method_{hashlib.sha256(source.encode()).hexdigest()[:12]}"
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = file_name
        linecache.cache[file_name] = (len(source), None, source.splitlines(True), file_name)
        try:
            exec(compile(source, file_name, "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
