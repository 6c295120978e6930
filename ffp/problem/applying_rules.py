"""From rules as users state them, by label, to those of an instance, by number; and back."""

import math
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffp.errors import BadOption, InputError, InputNote, blaming, quoted, unknown
from ffp.problem.chances import Chances
from ffp.problem.draws.kinds import changed_draw
from ffp.problem.durations import releases_from, releases_in_words
from ffp.problem.graph import Attributes, Graph
from ffp.problem.objectives import ROUNDS, VALUE, finds_firefighters, objective_named
from ffp.problem.rule_options import (
    DECLARATIONS,
    RuleOptions,
    budget_from,
    checked_objective,
    count_to_save,
)
from ffp.problem.rules import RESPONSE, TIMED, Rules, flags_of
from ffp.problem.values import LARGEST, Values

_LONGEST_LAG = 1000


def options_of(rules: Rules, graph: Graph) -> RuleOptions:
    """In types that JSON holds. The times are not among them."""
    name, numbers = graph.name, None if rules.values is None else rules.values.numbers.tolist()
    return RuleOptions(
        budget=rules.budget and list(rules.budget),
        cycle=rules.cycle,
        values=numbers and {name(v): number for v, number in enumerate(numbers) if number != 1},
        unlisted_value=numbers and 1,
        undefendable=[name(vertex) for vertex in rules.undefendable],
        protect=[name(vertex) for vertex in rules.protect],
        save=rules.save,
        objective=rules.objective,
        round_length=rules.round_length,
        releases=rules.releases and releases_in_words(rules.releases),
        until=rules.until,
        delay=rules.delay,
        margin=rules.margin,
        chance=rules.chance and rules.chance.stated,
        repeats=rules.chance and rules.chance.repeats,
        infectious=rules.infectious,
        seen_after=rules.seen_after,
        efficacy=rules.efficacy,
        in_advance=rules.in_advance,
        immune=[name(vertex) for vertex in rules.immune] or None,
        **(rules.draw.stated if rules.draw else {}),
    )


def changed_rules(
    rules: Rules,
    options: RuleOptions,
    graph: Graph,
    attributes: Attributes,
    firefighters: int | None,
) -> tuple[Rules, int | None]:
    """`firefighters` is None unless the user has given D. A constant budget comes back as D.

    The times and the immune are left as they are: they come earlier, and change the graph.
    """
    changes: dict[str, Any] = {}
    readers: dict[str, Callable[[Any], Any]] = {
        "values": lambda given: _values(graph, given, attributes, unlisted_value(options)),
        "undefendable": lambda given: vertices_from(graph, given, attributes, "undefendable"),
        "protect": lambda given: vertices_from(graph, given, attributes, "protect"),
        "save": lambda given: count_to_save(given, graph.n),
        "objective": checked_objective,
        "round_length": lambda given: _unless(1, DECLARATIONS["round_length"].parse(given)),
        "releases": releases_from,
        "until": DECLARATIONS["until"].parse,
        "delay": DECLARATIONS["delay"].parse,
        "margin": lambda given: _unless(0, DECLARATIONS["margin"].parse(given)),
        "chance": lambda given: given if isinstance(given, Chances) else Chances.of(given),
        "infectious": DECLARATIONS["infectious"].parse,
        "seen_after": lambda given: _unless(0, DECLARATIONS["seen_after"].parse(given)),
        "efficacy": lambda given: _unless(1, DECLARATIONS["efficacy"].parse(given)),
        "in_advance": lambda given: _unless(0, DECLARATIONS["in_advance"].parse(given)),
    }
    if options.values is not None:
        changes["objective"] = VALUE.name
    for name, read in readers.items():
        if (given := getattr(options, name)) is not None:
            with blaming(name):
                changes[name] = read(given)
    has_forecast = rules.times is not None and rules.times.forecast is not None
    rules = replace(rules, **changes, draw=changed_draw(rules.draw, options, has_forecast))
    is_paced = options.round_length is not None or rules.round_length or rules.releases
    if rules.times and rules.times.lacks_round_length and is_paced:
        rules = replace(rules, times=replace(rules.times, lacks_round_length=False))
    if objective_named(rules.objective).by_value and rules.values is None:
        rules = replace(rules, values=Values.of(np.ones(graph.n)))
    _check_together(rules, options, firefighters is not None)
    _check_times(rules, options, firefighters is not None)
    _check_chance(rules)
    if changes.get("in_advance") and firefighters is None and rules.budget is None:
        rules = replace(rules, budget=(0,))
    if options.budget is not None:
        budget = _shortest(budget_from(options.budget), bool(options.cycle))
        rules = replace(rules, budget=budget, cycle=bool(options.cycle) and len(budget) > 1)
        if len(budget) == 1 and budget[0]:
            return replace(rules, budget=None), budget[0]
    return rules, firefighters


def _check_together(rules: Rules, options: RuleOptions, has_d: bool) -> None:
    has_budget = bool(rules.budget) or options.budget is not None
    if options.unlisted_value is not None and options.values is None:
        raise BadOption("--unlisted-value has no effect without --values.", "unlisted_value")
    if options.cycle and options.budget is None:
        raise BadOption("--cycle repeats a budget. Give one, as in --budget 2,2,1.", "cycle")
    if has_budget and has_d:
        raise BadOption("--budget takes the place of -D. Give one or the other.", "budget")
    if finds_firefighters(rules.objective) and (has_budget or has_d):
        raise BadOption("--objective firefighters finds D. Leave out -D and --budget.", "objective")
    if finds_firefighters(rules.objective) and not rules.protect and rules.save is None:
        cause = "--objective firefighters needs a goal. Add --protect or --save."
        raise BadOption(cause, "objective")


def _check_times(rules: Rules, options: RuleOptions, has_d: bool) -> None:
    if rules.delay and not rules.until:
        raise BadOption("--delay needs --until, or all would burn in the end.", "delay")
    if rules.objective == ROUNDS.name and (timed := rules.in_force & TIMED):
        cause = f"--objective rounds is not defined with {flags_of(timed)}. Choose another."
        raise BadOption(cause, "objective")
    replaced = {
        "-D": has_d,
        "--budget": rules.budget or options.budget is not None,
        "--round-length": rules.round_length,
        "--objective firefighters": finds_firefighters(rules.objective),
    }
    for flag in filter(replaced.get, replaced if rules.releases else ()):
        whose = "the instance's releases" if options.releases is None else "--releases"
        cause = f"{whose} say how many firefighters come, and when. Leave out {flag}."
        raise BadOption(cause, "releases")


def _check_chance(rules: Rules) -> None:
    if rules.infectious and rules.chance is None:
        raise BadOption("--infectious needs --chance, or the fire passes at once.", "infectious")
    for name in sorted(rules.in_force & RESPONSE - {"margin"}) if rules.chance is None else ():
        raise BadOption(f"{flags_of([name])} needs --chance.", name)
    if rules.chance is not None and (rules.margin or 0) % 1:
        raise BadOption("with --chance, --margin is a whole number of rounds.", "margin")
    if rules.chance is not None and max(rules.margin or 0, rules.seen_after or 0) > _LONGEST_LAG:
        cause = f"with --chance, --margin and --seen-after may be at most {_LONGEST_LAG:,} rounds."
        raise BadOption(cause, "margin" if (rules.margin or 0) > _LONGEST_LAG else "seen_after")
    others = rules.in_force & {*TIMED, "protect", "save", rules.objective} - {VALUE.name, "margin"}
    if rules.chance is not None and others:
        advice = " Give those who matter more --values." * rules.has_goals
        flags = flags_of(others)
        if rules.times and "speed" in rules.times.stated:
            flags = flags.replace("--times", "--speed")
        raise BadOption(f"--chance does not go with {flags}.{advice}", "chance")
    if rules.chance is not None and rules.draw is not None:
        raise BadOption(f"--chance does not go with {rules.draw.words}.", "chance")


def _unless(usual: float, time: float) -> float | None:
    """So that to state the default changes no fingerprint."""
    return None if time == usual else time


def _shortest(budget: tuple[int, ...], cycle: bool) -> tuple[int, ...]:
    """So that one budget has one fingerprint, however it is written."""
    size = len(budget)
    if cycle:
        periods = (k for k in range(1, size + 1) if size % k == 0)
        return next(budget[:k] for k in periods if budget[:k] * (size // k) == budget)
    while size > 1 and budget[size - 2] == budget[-1]:
        size -= 1
    return budget[:size]


def is_missing(cell: Any) -> bool:
    return cell is None or str(cell).strip().lower() in ("", "nan", "na", "<na>", "null")


def number_from(given: Any) -> float:
    """Raises ValueError with what is wrong."""
    try:
        number = float(given)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if math.isnan(number):
        cause = "is missing" if is_missing(given) else f"must be a number, not {quoted(given)}"
        raise ValueError(cause)
    return number


def value_from(given: Any) -> float:
    """Like `number_from`."""
    if not 0 <= (number := number_from(given)) <= LARGEST:
        raise ValueError(f"must be from 0 to {LARGEST:g}, not {given}")
    return number


def unlisted_value(options: RuleOptions) -> float | None:
    try:
        return None if options.unlisted_value is None else value_from(options.unlisted_value)
    except ValueError as error:
        raise BadOption(f"--unlisted-value {error}", "unlisted_value") from None


def _values(graph: Graph, given: Any, attributes: Attributes, unlisted: float | None) -> Values:
    is_own_dict = type(given) is dict
    if isinstance(given, str):
        if given not in attributes:
            raise InputError(f"--values: {unknown('node attribute', given, attributes)}")
        given = attributes[given]
    if not hasattr(given, "items"):
        raise InputError("values are a node attribute's name, or a dict or Series by label")
    numbers: Any = getattr(given, "numbers", None)  # a raster has them in the vertices' order
    is_whole = isinstance(numbers, np.ndarray) and len(numbers) == graph.n
    if not is_whole or not ((numbers >= 0) & (numbers <= LARGEST)).all():
        numbers = _numbers_by_vertex(graph, given, may_be_empty=unlisted is not None)
    if (is_unlisted := np.isnan(numbers)).any():
        # A dict that only singles some vertices out means the others to count as usual.
        if unlisted is None and not (is_own_dict and (numbers[~is_unlisted] >= 1).all()):
            raise InputError(without_value(graph, is_unlisted))
        numbers = np.where(is_unlisted, 1 if unlisted is None else unlisted, numbers)
    values = Values.of(numbers)
    if lost := int(((values.weights == 0) & (numbers > 0)).sum()):
        cause = f"values too small beside the total to count, which were taken as 0: {lost:,}"
        warnings.warn(cause, InputNote, stacklevel=2)
    return values


def without_value(graph: Graph, is_unlisted: NDArray[np.bool_]) -> str:
    example = quoted(graph.name(int(is_unlisted.argmax())))
    cause = f"vertices without a value: {is_unlisted.sum():,}, such as {example}"
    return f"{cause}. Give each one, or say what they are worth with --unlisted-value."


def _numbers_by_vertex(graph: Graph, by_label: Any, may_be_empty: bool) -> NDArray[np.float64]:
    """NaN where a vertex has none."""
    numbers, seen = np.full(graph.n, np.nan), dict[int, float]()
    for label, value in by_label.items():
        vertex = _vertex(graph, label, "values")
        if may_be_empty and is_missing(value):
            continue
        try:
            numbers[vertex] = value_from(value)
        except ValueError as error:
            raise InputError(f"the value of {quoted(label)} {error}") from None
        if seen.setdefault(vertex, numbers[vertex]) != numbers[vertex]:
            raise InputError(f"{quoted(label)} has two different values. Keep one.")
    return numbers


def vertices_from(graph: Graph, given: Any, attributes: Attributes, flag: str) -> tuple[int, ...]:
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
