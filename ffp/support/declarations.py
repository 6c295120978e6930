"""Options that are declared once, as the fields of a dataclass: a *group*.

The flags of the commands, the keys of an experiment file and the keywords in Python are all made
from those fields. `ffp --help` reads this file, so it imports no library.
"""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypeVar

from ffp.errors import InputError, unknown

Function = TypeVar("Function", bound=Callable[..., Any])
Group = TypeVar("Group")
Kind = Literal[
    "switch",  # off unless it is given
    "either",  # --name or --no-name; without both, ffp decides
    "text",
    "whole",
    "source",  # names a file or an attribute. From Python it may be the data itself
    "several",  # the flag may be repeated
    "swept",  # a batch makes a run for each of several values
]


@dataclass(frozen=True)
class Declaration:
    kind: Kind
    help: str
    metavar: str | None = None
    parse: Callable[[Any], Any] = lambda given: given  # raises InputError
    flag: str | None = None  # unless it is the name
    in_python: str | None = None  # the help, where it has to differ
    for_files: bool = False  # it means nothing for a graph that is in memory


def option(kind: Kind, help: str, metavar: str | None = None, **more: Any) -> Any:
    """`more` may hold a `default`, and the other fields of `Declaration`."""
    default = more.pop("default", None)
    return field(default=default, metadata={Declaration: Declaration(kind, help, metavar, **more)})


def one_of(flag: str, *words: str) -> Callable[[Any], str]:
    """The `parse` of an option that takes one of a few words."""

    def parse(given: Any) -> str:
        if given not in words:
            raise InputError(unknown(f"value of --{flag}", given, words))
        return given

    return parse


def declarations(*groups: Any) -> dict[str, Declaration]:
    return {each.name: each.metadata[Declaration] for group in groups for each in fields(group)}


def parse_fields(group: Any) -> None:
    """For the `__post_init__` of a frozen group."""
    for name, declaration in declarations(group).items():
        if (given := getattr(group, name)) is not None:
            object.__setattr__(group, name, declaration.parse(given))


def given_in(values: Mapping[str, Any], group: Any) -> dict[str, Any]:
    return {name: values[name] for name in declarations(group) if values.get(name) is not None}


def options_in(values: Mapping[str, Any], group: type[Group]) -> Group:
    return group(**given_in(values, group))


def with_keywords(*groups: Any, files: bool = True) -> Callable[[Function], Function]:
    """Spells out in a function's signature and docstring what its `**options` are.

    Those that the function names itself stay as they are. It must call `check_keywords`.
    """

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        parameters = [p for p in signature.parameters.values() if p.name != "options"]
        lines = []
        for each in (each for group in groups for each in fields(group)):
            declaration = each.metadata[Declaration]
            if each.name not in signature.parameters and (files or not declaration.for_files):
                kind = inspect.Parameter.KEYWORD_ONLY
                parameters.append(inspect.Parameter(each.name, kind, default=each.default))
                text = f"{each.name}: {declaration.in_python or declaration.help}"
                lines.append(textwrap.fill(text, 92, subsequent_indent="    "))
        parameters.sort(key=lambda parameter: parameter.kind)
        vars(function)["__signature__"] = signature.replace(parameters=parameters)
        before, _, rest = (inspect.getdoc(function) or "").partition("    **options:")
        after = rest.partition("\n\n")[2]
        function.__doc__ = before + textwrap.indent("\n".join(lines), "    ") + "\n\n" + after
        return function

    return decorate


def check_keywords(function: Callable[..., Any], options: Mapping[str, Any]) -> None:
    known = inspect.signature(function).parameters
    for name in options:
        if name not in known:
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {name!r}")
