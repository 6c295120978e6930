"""What an experiment is: the keys of its TOML file, checked."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictInt, model_validator

from ffp.errors import InputError, quoted
from ffp.framework.method import Method
from ffp.framework.registry import DEFAULT_METHOD
from ffp.graphs.coordinates import places_in
from ffp.graphs.objects import is_graph
from ffp.graphs.options import ReadOptions, listed_codes
from ffp.mip.solvers import checked_solver
from ffp.planning.quantities import TimeLimit, memory_bytes, whole_numbers
from ffp.planning.resuming import checked_rerun
from ffp.problem.applying_rules import budget_from, checked_objective, count_to_save
from ffp.support.packing import read_blob
from ffp.support.text import Source, as_text
from ffp.support.validation import InvalidField, validated

FORMAT_VERSION = 1


def as_list(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _label(value: object) -> object:
    return (
        str(value) if isinstance(value, tuple | Integral) and not isinstance(value, bool) else value
    )


def _key(name: str) -> str:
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


def _swept(check: Any, is_one: Any = lambda _: False) -> BeforeValidator:
    def validate(value: Any) -> list[Any] | None:
        values = None if value is None else [value] if is_one(value) else as_list(value)
        if values == []:
            raise ValueError("the list is empty")
        return values and [check(each) for each in values]

    return BeforeValidator(validate)


def _is_one_budget(value: Any) -> bool:
    return all(isinstance(number, Integral) for number in as_list(value))


def _checked_save(value: object) -> str:
    count_to_save(value, 1)
    return str(value)


class Reading(_Keys):
    """How graphs are read, set on fire and played. An entry of `instances` overrules it."""

    format: str | None = None
    edges: Annotated[str | None, _kept(lambda mode: ReadOptions(edges=mode))] = None
    columns: Annotated[
        str | None, BeforeValidator(lambda v: v and ",".join(map(str, as_list(v))))
    ] = None
    header: bool | None = None
    encoding: str | None = None
    comments: bool | None = None
    part: str | None = None
    fires: Annotated[
        list[str] | None,
        BeforeValidator(lambda v: v if v is None else list(map(_label, as_list(v)))),
    ] = None
    fire_seed: StrictInt | None = Field(None, ge=0)
    fire_at: Annotated[list[Any] | None, BeforeValidator(lambda v: places_in(v) or None)] = None
    nodes: Annotated[
        str | None, BeforeValidator(lambda v: str(v) if isinstance(v, Path) else v)
    ] = None
    node_id: str | None = None
    delimiter: Annotated[str | None, _kept(lambda mark: ReadOptions(delimiter=str(mark)))] = None
    skip_missing: bool | None = None
    neighbours: Annotated[int | None, _kept(lambda count: ReadOptions(neighbours=count))] = None
    unburnable: Annotated[str | None, BeforeValidator(listed_codes)] = None
    directed: bool | None = None
    budget: Annotated[list[tuple[int, ...]] | None, _swept(budget_from, _is_one_budget)] = None
    cycle: bool | None = None
    values: Any = None
    undefendable: Any = None
    protect: Any = None
    save: Annotated[list[str] | None, _swept(_checked_save)] = None
    objective: Annotated[list[str] | None, _swept(checked_objective)] = None


class InstanceEntry(Reading):
    """Files at `path`, a `graph` from Python, or graphs to `generate`, with settings to sweep."""

    path: str | None = None
    graph: Any = None
    name: str | None = None  # of `graph`
    generate: str | None = None
    set: str | None = None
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

    method: Annotated[Any, _kept(_check_method)]  # a name, or from Python a function
    name: str | None = None
    params: dict[str, Any] = {}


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
        keys = {short_key if k.lower() == short_key else _key(k): v for k, v in keys.items()}
        if schema is InstanceEntry and "seed" in keys:
            keys["seeds"] = keys.pop("seed")
        return validated(schema, keys, "key")

    return BeforeValidator(lambda value: [entry(item) for item in as_list(value)])


class Experiment(Reading):
    version: StrictInt = Field(FORMAT_VERSION, ge=1)
    name: Annotated[str | None, _kept(_check_name)] = None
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
    rerun: Annotated[str | None, _kept(checked_rerun)] = None
    certify: bool | None = None  # if not given, both are as the folder's last batch had them
    keep_certificates: bool | None = None


@dataclass(frozen=True)
class Origin:
    """Where an experiment's keys came from: its file, but for those that flags overrode."""

    file: Source | None = None
    overridden: frozenset[str] = frozenset()

    def folder_for(self, key: str) -> Path:
        return Path() if self.file is None or key in self.overridden else self.file.path.parent

    def error(self, key: str, cause: object, value: str | None = None) -> InputError:
        """Names the line that holds `value`, or else the line that sets `key`."""
        if self.file is None or key in self.overridden:
            return InputError(str(cause))
        names = "|".join(
            [key.replace("_", "[-_]"), *(k for k in ("d", "method", "fire") if _key(k) == key)]
        )
        patterns = [rf"""["']{re.escape(value)}["']"""] if value else []
        patterns.append(rf"""(?i)(?<![\w-])(?:{names})["']?\s*[=\].]""")
        lines = list(enumerate(self.file.text.split("\n"), 1))
        found = (
            number
            for pattern in patterns
            for number, line in lines
            if key and re.search(pattern, line) and not line.lstrip().startswith("#")
        )
        return self.file.error(next(found, None), str(cause))


def load_experiment(path: Path | None, overrides: Mapping[str, Any]) -> tuple[Experiment, Origin]:
    """`overrides` has the same keys as the file. Those that are None are not given."""
    given = {_key(key): value for key, value in overrides.items() if value is not None}
    source = None if path is None else _text_of(path, given.get("encoding"))
    origin = Origin(source, frozenset(given))
    keys = {} if origin.file is None else _parse(origin.file)
    if isinstance(keys.get("version"), int) and keys["version"] > FORMAT_VERSION:
        cause = (
            f"its format version is {keys['version']}, and this ffp reads up to {FORMAT_VERSION}"
        )
        raise origin.error("version", f"{cause}. Upgrade ffp.")
    if "budget" in given or given.get("objective") in ("firefighters", ["firefighters"]):
        keys.pop("firefighters", None)  # a flag overrides what it takes the place of
    if "firefighters" in given:
        keys = {key: value for key, value in keys.items() if key not in ("budget", "cycle")}
    if "methods" in given and "methods" in keys:
        given["methods"] = _picked(as_list(given["methods"]), as_list(keys["methods"]))
    try:
        return validated(Experiment, keys | given, "key"), origin
    except InvalidField as error:
        raise origin.error(error.key, error) from None


def _text_of(path: Path, encoding: str | None) -> Source:
    """`encoding` is meant for the graphs, so it counts only if the file is not UTF-8."""
    blob = read_blob(path, 2**24)
    is_unicode = blob.data.decode(errors="replace").encode() == blob.data
    return as_text(blob, None if is_unicode or b"\0" in blob.data else encoding)


def _picked(names: list[Any], entries: list[Any]) -> list[Any]:
    """A flag that names one of the file's variants, or their method, keeps the file's settings."""
    tables = [entry for entry in entries if isinstance(entry, dict)]
    picked: list[Any] = []
    for name in names:
        named = [table for table in tables if table.get("name") == name]
        plain = [entry for entry in entries if entry == name]
        picked += named or plain + [t for t in tables if t.get("method") == name] or [name]
    return picked


def _parse(source: Source) -> dict[str, Any]:
    try:
        content = tomllib.loads(source.text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at line (\d+), column \d+\)", str(error))
        line = int(place[1]) if place else source.text.count("\n") + 1
        text = source.text.split("\n")[line - 1]
        hint = ""
        if re.search("[“”‘’]", text):
            hint = " Use straight quotes, not curly ones."
        elif "\\" in text:
            hint = " Write paths with forward slashes."
        elif re.search(r"=\s*[^\s\"'\[{]", text):
            hint = ' Text needs quotes, as in time_limit = "n/2".'
        cause = str(error).replace(place[0], "") if place else str(error)
        raise source.error(line, f"not valid TOML: {cause}.{hint}") from None
    keys = {_key(key): value for key, value in content.items()}
    if len(keys) < len(content):
        raise source.error(None, "a key is given twice, in different spellings")
    return keys
