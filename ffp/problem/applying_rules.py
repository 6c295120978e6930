"""Rules as users state them, by label, and the instance that they make."""

import math
import re
import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffp.errors import InputError, InputWarning, quoted, unknown
from ffp.problem.graph import Graph
from ffp.problem.instance import MAX_FIREFIGHTERS, Instance
from ffp.problem.rules import OBJECTIVES
from ffp.problem.values import LARGEST, Values

Attributes = Mapping[str, Mapping[Hashable, Any]]  # by name, then by label


@dataclass(frozen=True)
class RuleOptions:
    """None leaves a rule as the instance has it."""

    budget: Any = None
    cycle: bool | None = None
    values: Any = None
    undefendable: Any = None
    protect: Any = None
    save: Any = None
    objective: str | None = None

    @classmethod
    def of(cls, instance: Instance) -> "RuleOptions":
        """An instance's rules, in types that JSON holds."""
        rules, name = instance.rules, instance.graph.name
        numbers = None if rules.values is None else rules.values.numbers.tolist()
        return cls(
            rules.budget and list(rules.budget),
            rules.cycle,
            numbers and {name(v): number for v, number in enumerate(numbers) if number != 1},
            [name(vertex) for vertex in rules.undefendable],
            [name(vertex) for vertex in rules.protect],
            rules.save,
            rules.objective,
        )

    def applied_to(self, instance: Instance, firefighters: int | None) -> Instance:
        """`firefighters` is None unless the user has given D."""
        graph, rules, attributes = instance.graph, instance.rules, instance.attributes
        changes: dict[str, Any] = {}
        if self.values is not None:
            changes |= {"values": _values(graph, self.values, attributes), "objective": "value"}
        for name in ("undefendable", "protect"):
            if getattr(self, name) is not None:
                changes[name] = _vertices(graph, getattr(self, name), attributes, name)
        if self.save is not None:
            changes["save"] = count_to_save(self.save, graph.n)
        if self.objective is not None:
            changes["objective"] = checked_objective(self.objective)
        rules = replace(rules, **changes)
        if rules.objective == "value" and rules.values is None:
            rules = replace(rules, values=Values.of(np.ones(graph.n)))
        self._check_together(rules.objective, bool(rules.budget), firefighters is not None)
        if rules.objective == "firefighters" and not rules.protect and rules.save is None:
            raise InputError("--objective firefighters needs a goal. Add --protect or --save.")
        if self.budget is not None:
            budget = _shortest(budget_from(self.budget), bool(self.cycle))
            rules = replace(rules, budget=budget, cycle=bool(self.cycle) and len(budget) > 1)
            if len(budget) == 1 and budget[0]:
                rules, firefighters = replace(rules, budget=None), budget[0]
        count = instance.firefighters if firefighters is None else firefighters
        return replace(instance, firefighters=count, rules=rules)

    def _check_together(self, objective: str, has_budget: bool, has_d: bool) -> None:
        has_budget |= self.budget is not None
        if self.cycle and self.budget is None:
            raise InputError("--cycle repeats a budget. Give one, as in --budget 2,2,1.")
        if has_budget and has_d:
            raise InputError("--budget takes the place of -D. Give one or the other.")
        if objective == "firefighters" and (has_budget or has_d):
            raise InputError("--objective firefighters finds D. Leave out -D and --budget.")


def checked_objective(name: object) -> str:
    if name not in OBJECTIVES:
        raise InputError(unknown("objective", name, OBJECTIVES))
    return str(name)


def budget_from(given: Any) -> tuple[int, ...]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    parts = list(map(str, given)) if several else re.split(r"\s*[,;]\s*|\s+", str(given).strip())
    for part in parts or [""]:
        if not re.fullmatch("[0-9]{1,10}", part) or int(part) > MAX_FIREFIGHTERS:
            raise InputError(
                f"a budget lists whole numbers from 0 to {MAX_FIREFIGHTERS:,}, as in 3,1,0, "
                f"not {quoted(part)}"
            )
    return tuple(map(int, parts))


def _shortest(budget: tuple[int, ...], cycle: bool) -> tuple[int, ...]:
    """So that one budget has one fingerprint, however it is written."""
    size = len(budget)
    if cycle:
        periods = (k for k in range(1, size + 1) if size % k == 0)
        return next(budget[:k] for k in periods if budget[:k] * (size // k) == budget)
    while size > 1 and budget[size - 2] == budget[-1]:
        size -= 1
    return budget[:size]


def count_to_save(given: Any, n: int) -> int:
    found = re.fullmatch(r"([0-9]{1,15})|([0-9]{1,3}(?:\.[0-9]{1,15})?) ?%", str(given).strip())
    if not found or Fraction(found[2] or 0) > 100:
        raise InputError(
            f"--save takes a number of vertices, as in 120, or a share, as in 80%, not "
            f"{quoted(given)}"
        )
    return int(found[1]) if found[1] else math.ceil(Fraction(found[2]) * n / 100)


def value_from(given: Any) -> float:
    """Raises ValueError with what is wrong."""
    try:
        number = float(given)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if math.isnan(number):
        missing = given is None or str(given).strip().lower() in ("", "nan", "na", "<na>", "null")
        raise ValueError("is missing" if missing else f"must be a number, not {quoted(given)}")
    if not 0 <= number <= LARGEST:
        raise ValueError(f"must be from 0 to {LARGEST:g}, not {given}")
    return number


def _values(graph: Graph, given: Any, attributes: Attributes) -> Values:
    if isinstance(given, str):
        if given not in attributes:
            raise InputError(f"--values: {unknown('node attribute', given, attributes)}")
        given = attributes[given]
    if not hasattr(given, "items"):
        raise InputError("values are a node attribute's name, or a dict or Series by label")
    numbers: Any = getattr(given, "numbers", None)  # a raster has them in the vertices' order
    is_whole = isinstance(numbers, np.ndarray) and len(numbers) == graph.n
    if not is_whole or not ((numbers >= 0) & (numbers <= LARGEST)).all():
        numbers = _numbers_by_vertex(graph, given)
    values = Values.of(numbers)
    if lost := int(((values.weights == 0) & (numbers > 0)).sum()):
        cause = f"values too small beside the total to count, which were taken as 0: {lost:,}"
        warnings.warn(cause, InputWarning, stacklevel=2)
    return values


def _numbers_by_vertex(graph: Graph, by_label: Any) -> NDArray[np.float64]:
    numbers, seen = np.ones(graph.n), dict[int, float]()
    for label, value in by_label.items():
        vertex = _vertex(graph, label, "values")
        try:
            numbers[vertex] = value_from(value)
        except ValueError as error:
            raise InputError(f"the value of {quoted(label)} {error}") from None
        if seen.setdefault(vertex, numbers[vertex]) != numbers[vertex]:
            raise InputError(f"{quoted(label)} has two different values. Keep one.")
    return numbers


def _vertices(graph: Graph, given: Any, attributes: Attributes, flag: str) -> tuple[int, ...]:
    """One label, several, or flags by label: a dict, a Series, or a node attribute's name."""
    is_label = isinstance(given, tuple) and graph.find(given) is not None
    if is_label or isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    elif hasattr(given, "items") and (isinstance(given, Mapping) or _holds_flags(given)):
        given = _flagged(given, flag)
    found: set[int] = set()
    for label in given:
        named = isinstance(label, str) and label in attributes and graph.find(label) is None
        labels = _flagged(attributes[label], flag) if named else [label]
        found.update(_vertex(graph, each, flag) for each in labels)
    return tuple(sorted(found))


def _holds_flags(series: Any) -> bool:
    """A Series may hold flags by label, or the labels themselves."""
    marks = {str(mark) for _, mark in series.items()}
    if marks and marks <= {"0", "1", "0.0", "1.0"}:
        raise InputError(
            "a Series of 0 and 1 may be flags or labels. Pass s.astype(bool) or list(s)."
        )
    return marks <= {"True", "False", "None", "nan", "<NA>"}


def _flagged(flags: Any, flag: str) -> list[Hashable]:
    yes, no = ("true", "1", "1.0", "yes"), ("false", "0", "0.0", "no", "", "none", "nan", "<na>")
    marks = [(label, str(mark).strip().lower()) for label, mark in flags.items()]
    for label, mark in marks:
        if mark not in yes + no:
            raise InputError(f"--{flag}: {quoted(label)} has {quoted(mark)}, not true or false")
    return [label for label, mark in marks if mark in yes]


def _vertex(graph: Graph, label: Hashable, flag: str) -> int:
    try:
        return graph.vertex(label)
    except InputError as error:
        raise InputError(f"--{flag}: {error}") from None
