"""What an experiment is: the keys of its TOML file, checked."""

import re
from collections.abc import Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictInt,
    create_model,
    model_validator,
)

from ffp.errors import quoted
from ffp.framework.method import Method
from ffp.framework.registry import DEFAULT_METHOD
from ffp.graphs.objects import is_graph
from ffp.graphs.read_options import FireOptions, ReadOptions
from ffp.mip.solvers import checked_solver
from ffp.planning.quantities import TimeLimit, memory_bytes, whole_numbers
from ffp.planning.resuming import checked_rerun
from ffp.planning.sharding import Shard
from ffp.problem.rule_options import RuleOptions, TrialOptions
from ffp.support.declarations import Declaration, declarations, options_in
from ffp.support.validation import validated

FORMAT_VERSION = 1


def as_list(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _label(value: object) -> object:
    return (
        str(value) if isinstance(value, tuple | Integral) and not isinstance(value, bool) else value
    )


def key_for(name: str) -> str:
    key = name.lower().replace("-", "_")
    return {"d": "firefighters", "method": "methods", "fire": "fires"}.get(key, key)


def _kept(check: Any) -> BeforeValidator:
    """Runs one of our own checks on a value, and keeps the value as it was written."""

    def validate(value: Any) -> Any:
        if value is not None:
            check(value)
        return value

    return BeforeValidator(validate)


def _check_name(name: object) -> None:
    if not str(name).strip(". ") or re.search(r"[/\\\0]", str(name)):
        raise ValueError(f"{quoted(name)} cannot name a folder. For a path, use `out`.")


def _is_function(value: object) -> bool:
    return callable(value) or isinstance(value, Method)


def _check_method(method: object) -> None:
    if not isinstance(method, str) and not _is_function(method):
        raise ValueError(f"a method is a name in quotes, not {quoted(method)}")


def _numbers(least: int, noun: str) -> BeforeValidator:
    return BeforeValidator(lambda value: whole_numbers(value, least, noun))


class _Keys(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)


def _swept(check: Any, is_one: Any) -> BeforeValidator:
    def validate(value: Any) -> list[Any] | None:
        values = None if value is None else [value] if is_one(value) else as_list(value)
        if values == []:
            raise ValueError("the list is empty")
        return values and [check(each) for each in values]

    return BeforeValidator(validate)


def _is_one_budget(value: Any) -> bool:
    return all(isinstance(number, Integral) for number in as_list(value))


def _is_one_schedule(value: Any) -> bool:
    """[[10, 3], [20, 2]] is one, and ["10:3", "20:2"] are two."""
    return all(_is_pair(each) for each in as_list(value))


def _is_pair(value: Any) -> bool:
    return isinstance(value, list | tuple) and all(isinstance(each, Real) for each in value)


_IS_ONE = {"budget": _is_one_budget, "releases": _is_one_schedule}


def _key(name: str, declaration: Declaration) -> Any:
    """Its type, and its default."""
    if declaration.kind == "swept":
        is_one = _IS_ONE.get(name, lambda _: False)
        return Annotated[list[Any] | None, _swept(declaration.parse, is_one)], None
    parse = _labels if name == "fires" else declaration.parse
    parsed = BeforeValidator(lambda given: None if given is None else parse(given))
    if declaration.kind == "whole":
        return Annotated[StrictInt, AfterValidator(parse)] | None, None
    kinds: dict[str, Any] = {"switch": bool | None, "either": bool | None, "text": str | None}
    return Annotated[kinds.get(declaration.kind, Any), parsed], None


def _labels(given: Any) -> list[str]:
    labels = list(map(_label, as_list(given)))
    if not all(isinstance(label, str | float) for label in labels):
        raise ValueError(f"expected labels in quotes, not {quoted(given)}")
    return list(map(str, labels))


OPTIONS = declarations(FireOptions, ReadOptions, RuleOptions)
if TYPE_CHECKING:
    _Options = _Keys

    class _Trials(_Keys):
        trials: int | None = None
        trial_seed: int | None = None
else:
    _Trials = create_model(
        "_Trials",
        __base__=_Keys,
        **{name: _key(name, each) for name, each in declarations(TrialOptions).items()},
    )
    _Options = create_model(
        "_Options", __base__=_Keys, **{name: _key(name, each) for name, each in OPTIONS.items()}
    )


class Reading(_Options):
    """How graphs are read, set on fire and played. An entry of `instances` overrules it."""

    @property
    def rule_options(self) -> RuleOptions:
        """A swept rule holds a list."""
        return options_in(vars(self), RuleOptions)


class InstanceEntry(Reading):
    """Files at `path`, a `graph` from Python, or graphs to `generate`, with settings to sweep."""

    path: str | None = None
    graph: Any = None
    name: str | None = None  # of `graph`
    generate: str | None = None
    set: str | None = None
    firefighters: Annotated[tuple[int, ...] | None, _numbers(1, "D")] = None
    seeds: Annotated[tuple[int, ...], _numbers(0, "seeds")] = (0,)
    n: Any = None
    degree: Any = None
    p: Any = None
    attach: Any = None
    radius: Any = None
    side: Any = None

    @property
    def settings(self) -> dict[str, Any]:
        return self.model_dump(
            include={"n", "degree", "p", "attach", "radius", "side"}, exclude_none=True
        )

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(each is not None for each in (self.path, self.generate, self.graph)) != 1:
            raise ValueError("an entry needs either path or generate, or from Python a graph")
        if not (self.name is None if self.graph is None else is_graph(self.graph)):
            raise ValueError("graph takes an object from Python, and name goes with it")
        if self.generate is None and (self.settings or "seeds" in self.model_fields_set):
            raise ValueError("sizes and seeds go with generate, not with path")
        return self


class MethodEntry(_Keys):
    """A parameter that is given a list of values is swept."""

    method: Annotated[Any, _kept(_check_method)] = None  # a name, or from Python a function
    command: str | None = None  # of a program,
    files: Annotated[list[Path], BeforeValidator(as_list)] = []  # and what it needs
    name: str | None = None
    params: dict[str, Any] = {}

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.method is None) == (self.command is None):
            raise ValueError("an entry needs either method or command")
        if self.files and self.command is None:
            raise ValueError("files go with a command")
        return self


def _entries(schema: type[BaseModel], short_key: str) -> BeforeValidator:
    def entry(item: Any) -> BaseModel:
        if isinstance(item, BaseModel):
            return item
        if schema is MethodEntry and _is_function(item):
            return MethodEntry(method=item)
        if schema is InstanceEntry and is_graph(item):
            return validated(schema, {"graph": item}, "key")
        if not isinstance(item, str | Path | Mapping):
            raise ValueError(f"an entry is a text in quotes or a table, not {quoted(item)}")
        keys = item if isinstance(item, Mapping) else {short_key: str(item)}
        keys = {short_key if k.lower() == short_key else key_for(k): v for k, v in keys.items()}
        if schema is InstanceEntry and "seed" in keys:
            keys["seeds"] = keys.pop("seed")
        return validated(schema, keys, "key")

    return BeforeValidator(lambda value: [entry(item) for item in as_list(value)])


class Experiment(_Trials, Reading):
    version: StrictInt = Field(FORMAT_VERSION, ge=1)
    name: Annotated[str | None, _kept(_check_name)] = None
    base: Path | None = None  # where its paths begin, as seen from the file
    instances: Annotated[list[InstanceEntry], _entries(InstanceEntry, "path"), Field(min_length=1)]
    firefighters: Annotated[tuple[int, ...], _numbers(1, "D")] = (1,)
    methods: Annotated[list[MethodEntry], _entries(MethodEntry, "method"), Field(min_length=1)] = [
        MethodEntry(method=DEFAULT_METHOD)
    ]
    params: dict[str, Any] = {}  # for every method that has the parameter
    time_limit: Annotated[float | str, _kept(TimeLimit.parse)] = 10.0
    seeds: Annotated[tuple[int, ...], _numbers(0, "seeds")] = (0,)
    solver: Annotated[str, _kept(checked_solver)] = "auto"
    cores: StrictInt | None = Field(None, ge=1, le=1_000_000)
    cores_per_run: StrictInt = Field(1, ge=1)
    memory_limit: Annotated[str | None, _kept(memory_bytes)] = None
    out: Path | None = None
    start: Annotated[list[Path] | None, BeforeValidator(lambda v: v and as_list(v))] = None
    skip: Annotated[
        list[Literal["twins", "proved", "open", "certified"]], BeforeValidator(as_list)
    ] = []
    shard: Annotated[str | None, _kept(Shard.parse)] = None
    half: Literal["tune", "test"] | None = None
    rerun: Annotated[str | None, _kept(checked_rerun)] = None
    certify: bool | None = None  # if not given, both are as the folder's last batch had them
    keep_certificates: bool | None = None
