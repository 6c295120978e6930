"""Finding a method by its name: built in, installed as an entry point, or in a user's file."""

import hashlib
import importlib
import inspect
import pickle
import sys
import traceback
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from ffp.errors import InputError, quoted, unknown
from ffp.framework.method import Method
from ffp.framework.parameters import AnyParameters, Parameters
from ffp.framework.user_code.annotations import signature_of
from ffp.framework.user_code.code import Description, digest
from ffp.framework.user_code.helpers import (
    Helper,
    gather,
    importable,
    imported_by,
    own_folders,
    run_source,
)
from ffp.framework.user_code.program import UserProgram
from ffp.support.text import read_text

DEFAULT_METHOD = "auto"
ENTRY_POINT_GROUP = "ffp.methods"
BUILT_IN = {
    "auto": "ffp.methods.auto:AUTO",
    "cut": "ffp.methods.local_search:CUT",
    "anneal": "ffp.methods.local_search:ANNEAL",
    "tabu": "ffp.methods.local_search:TABU",
    "branch": "ffp.methods.branch:BRANCH",
    "tree": "ffp.methods.tree:TREE",
    "greedy": "ffp.methods.greedy:GREEDY",
    "nothing": "ffp.methods.simple_policies:NOTHING",
    "hubs": "ffp.methods.simple_policies:HUBS",
    "ring": "ffp.methods.simple_policies:RING",
    "grasp": "ffp.methods.grasp.matheuristic:GRASP",
    "mffm": "ffp.methods.ffm:MFFM",
    "ffm": "ffp.methods.ffm:FFM",
}
CERTIFYING = ("auto", "cut", "anneal", "tabu", "branch")  # each bound comes with its certificate


@dataclass(frozen=True)
class MethodRef:
    """All that another machine needs to load a method: a user's file or function travels whole."""

    name: str
    module: str
    attribute: str
    source: str | None = field(default=None, repr=False)
    helpers: tuple[Helper, ...] = field(default=(), repr=False)
    pickled: bytes | None = field(default=None, repr=False)
    code: str | None = None  # a hash of the code, unless the method is built in
    program: UserProgram | None = None
    path: str | None = None  # of the `source`, on the machine where it was read
    function: Any = field(default=None, repr=False, compare=False)  # stays in this process

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"function": None}

    @property
    def travels(self) -> bool:
        return bool(self.module or self.pickled or self.program)


def refer_to(method: Any, folder: Path = Path(), name: str | None = None) -> MethodRef:
    """`method` is a name, `file.py:function` (from `folder`), `module:function` or a
    function. A function goes by `name`, or else by its own.
    """
    if not isinstance(method, str):
        return _packed(method, name)
    if method in BUILT_IN:
        return MethodRef(method, *BUILT_IN[method].split(":"))  # type: ignore[arg-type]
    module, _, attribute = (method if ":" in method else _entry_point(method)).rpartition(":")
    file = folder / (module if module.endswith(".py") else f"{module}.py")
    if ":" in method and (module.endswith(".py") or file.is_file()):
        source = read_text(file).text
        helpers = gather(imported_by(source), [file.parent])
        return replace(shipped(file.name, attribute, source, helpers), path=str(file.absolute()))
    return MethodRef(method, module, attribute, code=_installed_code(module))


def files_of_methods(methods: Iterable[Any], folder: Path = Path()) -> list[Path]:
    """Those that names such as FILE.py:FUNCTION and SOLUTION.json may stand for."""
    names = (each for each in methods if isinstance(each, str) and each not in BUILT_IN)
    return [folder / Path(name.rpartition(":")[0] or name).expanduser() for name in names]


def shipped(file: str, attribute: str, source: str, helpers: tuple[Helper, ...]) -> MethodRef:
    """A function of a file that travels as text."""
    code = digest([source, *(helper.source for helper in helpers)])
    return MethodRef(f"{file}:{attribute}", file, attribute, source, helpers, code=code)


def in_place(function: Any, name: str | None = None) -> MethodRef:
    """For a function that is to run in this process."""
    inner = function.function if isinstance(function, Method) else function
    name = name or getattr(getattr(inner, "func", inner), "__name__", "method")
    return MethodRef(name, "", name, function=function)


def _packed(function: Any, name: str | None) -> MethodRef:
    from ffp.framework.user_code.pickling import by_value

    reference = in_place(function, name)
    load_method(reference)
    try:
        pickled = by_value(function)
    except Exception as error:
        raise InputError(
            f"the method {quoted(reference.name)} cannot be sent to the workers: {error}. "
            "Have it make such things itself, rather than take them from around it."
        ) from None
    description = Description(function)
    helpers = gather(filter(None, description.modules), own_folders())
    code = digest((helper.source for helper in helpers), description.text)
    return replace(reference, helpers=helpers, pickled=pickled, code=code)


def _entry_point(name: str) -> str:
    installed = {point.name: point.value for point in entry_points(group=ENTRY_POINT_GROUP)}
    if name not in installed:
        known = unknown("method", name, [*BUILT_IN, *installed])
        raise InputError(f"{known} For your own, write FILE.py:FUNCTION, or SOLUTION.json.")
    return installed[name]


def _installed_code(module: str) -> str | None:
    """Of the module's own text, and of the user's modules that it imports."""
    try:
        source = inspect.getsource(importlib.import_module(module))
    except (Exception, SystemExit):  # loading it will say what is wrong
        return None
    return digest([source, *(helper.source for helper in gather([module], own_folders()))])


def load_method(reference: MethodRef) -> Method:
    if reference.function is not None:
        return as_method(reference.function, reference.name)
    return _loaded(reference)


@cache
def _loaded(reference: MethodRef) -> Method:
    if reference.program is not None:
        from ffp.framework.user_code.program_runs import method_of

        return method_of(reference.program)
    try:
        with importable(reference.helpers):
            if reference.pickled is not None:
                return as_method(pickle.loads(reference.pickled), reference.name)
            if reference.source is None:
                module = importlib.import_module(reference.module)
            else:
                module = _run_file(reference)
    except (Exception, SystemExit) as error:
        files = {reference.module, *(helper.path for helper in reference.helpers)}
        frames = traceback.extract_tb(error.__traceback__)
        places = [(frame.filename, frame.lineno) for frame in frames if frame.filename in files]
        file, line = places[-1] if places else (reference.module or reference.name, None)
        raise InputError.at(
            file, line, f"cannot be loaded: {type(error).__name__}: {error}"
        ) from None
    if not hasattr(module, reference.attribute):
        names = [name for name, value in vars(module).items() if inspect.isfunction(value)]
        raise InputError.at(reference.module, None, unknown("function", reference.attribute, names))
    return as_method(getattr(module, reference.attribute), reference.name)


def as_method(function: Any, name: str) -> Method:
    """A plain function's parameters are of the class that its second argument is annotated with."""
    if isinstance(function, Method):
        return function
    try:
        signature = signature_of(function)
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


def _run_file(reference: MethodRef) -> ModuleType:
    """The module's name is the same on every machine, so its functions can be pickled."""
    helpers = [(each.path, each.source) for each in reference.helpers]
    texts = repr((reference.source, reference.path, helpers))
    name = f"_ffp_method_{hashlib.sha256(texts.encode()).hexdigest()[:12]}"
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = reference.path or reference.module
        try:
            run_source(reference.source or "", reference.module, module)
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
