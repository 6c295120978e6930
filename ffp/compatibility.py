"""All that ffp knows of its earlier releases, so that what they stored opens and resumes.

Nothing here may change once it is released. `tests/results/version_*` has their files.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

# Every fingerprint under other rules than the plain game's is made of these, set or not.
FIRST_RULES = {"budget", "values", "undefendable", "protect", "save", "rounds", "firefighters"}


def reading_of_version_3(options: Mapping[str, Any]) -> dict[str, Any]:
    """Up to that version of solution files, these were the defaults, and were not all written."""
    defaults = {"edges": "all", "directed": False, "skip_missing": False, "labels": "exact"}
    defaults |= {"unburnable": "none", "edge": "closed", "encoding": "cp1252"}
    return defaults | {name: value for name, value in options.items() if value is not None}


def rules_of_version_3(options: Mapping[str, Any]) -> dict[str, Any]:
    """Likewise, and of `graphs.parquet` too."""
    rules = dict(options)
    if rules.get("values") is not None:
        rules.setdefault("unlisted_value", 1)
    if isinstance(rules.get("chance"), str):
        rules.setdefault("repeats", "one")
    if isinstance(rules.get("wind"), float) and rules["wind"] < 0:
        rules["wind"] += 360
    if rules.get("speed") is not None:
        rules |= {"spread": "edges", "wind_error": 0, "speed_error": 0}
    return rules


def experiment_of_version_3(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Likewise, for an entry of an experiment's `instances`. A swept rule is a list."""
    given = reading_of_version_3(keys)
    if "values" in given:
        given.setdefault("unlisted_value", 1)
    if any(isinstance(chance, str) for chance in given.get("chance", ())):
        given.setdefault("repeats", "one")
    if "speed" in given and "releases" not in given:
        given.setdefault("round_length", [1])
    if "speed" in given:
        given |= {"spread": "edges", "wind_error": [0], "speed_error": [0]}
    return given


# Parameters, by method. Earlier rows lack these. At its default, one is no part of a run's id.
_ADDED = {"auto": {"cuts", "effort"}, "anneal": {"relinking"}, "grasp": {"relinking"}}
# Earlier rows lack these too, and had this other default.
_FORMER_DEFAULTS = {"anneal": {"cuts": False}, "grasp": {"assisted": True}}
# Earlier rows and experiment files may have these, which are no more.
_REMOVED = {"auto": {"relinking"}}


def current_settings(method: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    return {key: each for key, each in settings.items() if key not in _REMOVED.get(method, ())}


def unrecorded_parameters(method: str, parameters: Any) -> set[str]:
    declared = type(parameters).model_fields
    added = _ADDED.get(method, ())
    return {name for name in added if getattr(parameters, name) == declared[name].default}


def stored_as(method: str, name: str, params: str, stored: Iterable[Sequence[str]]) -> list[str]:
    """The other `params` under which a folder has these settings.

    `stored` has the method, variant and params of its rows. A row that lacks a parameter stands
    for the former default, and for the present one if the variant has kept its name.
    """
    wanted, found = json.loads(params), []
    for its_method, its_name, its_params in stored:
        if its_method == method and its_params != params:
            former = _FORMER_DEFAULTS.get(method, {})
            defaults = {key: wanted[key] for key in former} if its_name == name else former
            if defaults | current_settings(method, json.loads(its_params)) == wanted:
                found.append(its_params)
    return found


def was_halved_as_read(invocations: Iterable[Mapping[str, Any]]) -> bool:
    """Up to release 0.5.0, `--edges` could move an instance to the other half."""
    experiments = (each["experiment"] for each in invocations)
    return any(each.get("half") and "digest" not in each for each in experiments)


def assisted_by_default(runs: Any) -> Any:
    """Of a frame of runs of `grasp`: release 0.3.0 assisted CP-SAT unless it was told otherwise."""
    is_unsaid = ~runs["params"].str.contains('"assisted"', na=False)
    return is_unsaid & (runs["version"] == "0.3.0") & (runs["solver"] == "cpsat")


def sources_without_code(invocations: Iterable[Mapping[str, Any]]) -> dict[str, str]:
    """By method. For rows without a `code`, the manifest has the text of the method's file."""
    return {
        method["method"]: method["source"]
        for invocation in invocations
        for method in invocation["experiment"]["methods"]
        if method["source"] and "code" not in method
    }


# Columns that an earlier file may lack, and the columns from which each is then made.
ADDED_COLUMNS: dict[str, tuple[str, ...]] = {
    "code": (),
    "start": (),
    "log": (),
    "objective": (),
    "score": ("saved",),
    "score_bound": ("bound",),
    "rules": (),
    "certified": (),
    "in_force": ("rules", "objective"),
    "directed": (),
    "like": (),
    "ticks": (),
    "times": (),
    "chances": (),
    "forecast": (),
    "trial": (),
    "trial_seed": (),
    "estimate": (),
    "events": (),
    "half": ("fingerprint", "rules", "trial"),
}
_FILLED_WITH = {"objective": "saved", "events": "[]"}


def filled_column(name: str, table: Any) -> list[Any]:
    """`table` is an Arrow table with those of the column's sources that the file has."""

    def cells(column: str, otherwise: Any) -> list[Any]:
        is_stored = column in table.schema.names
        return table[column].to_pylist() if is_stored else [otherwise] * len(table)

    if name == "in_force":
        return list(map(rules_named_in, cells("rules", None), cells("objective", "saved")))
    if name == "half":  # only in the plain game does the row's own fingerprint tell it
        known = zip(
            cells("fingerprint", ""), cells("rules", None), cells("trial", None), strict=True
        )
        return [
            ("tune", "test")[int(key, 16) % 2] if rest == [None, None] else None
            for key, *rest in known
        ]
    source = next(iter(ADDED_COLUMNS[name]), name)
    return cells(source, _FILLED_WITH.get(name))


_RULE_WORDS = {"protected": "protect"}


def rules_named_in(words: Any, objective: str) -> list[str]:
    """Until release 0.4.0, a row had its rules in words only."""
    said = words.replace(";", " ").split() if isinstance(words, str) else []
    names = {_RULE_WORDS.get(word, word) for word in said} | {objective}
    return sorted(names & {*FIRST_RULES, "directed"})
