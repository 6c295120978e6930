"""What each value of a swept parameter gives."""

import json

import pandas as pd

from ffp.report.cases import by_case, lined_up, shared
from ffp.results.estimates import mean_over_graphs

_COLUMNS = ["method", "parameter", "value", "graphs", "mean score", "lead", "low", "high"]


def by_parameter(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each value of each parameter in which a method's variants differ.

    It is on the cases that all those variants ran, and averaged over the other parameters. The
    lead is over the mean of all the values on the same graph, with its 95% interval.
    """
    runs = lined_up(runs)
    if "params" not in runs:
        return pd.DataFrame(columns=_COLUMNS)
    rows = []
    for (method, _), own in runs.dropna(subset="params").groupby(["method", "race"]):
        written = own.drop_duplicates("label").set_index("label")["params"]
        settings = {label: json.loads(text) for label, text in written.items()}
        cases = shared(by_case(own)) if len(settings) > 1 else pd.DataFrame()
        for name in sorted({name for each in settings.values() for name in each}):
            values = {label: _in_words(each, name) for label, each in settings.items()}
            if len(set(values.values())) > 1 and len(cases):
                order = sorted(settings, key=lambda label: _order(settings[label].get(name)))
                for row in _rows(cases, values, [values[label] for label in order]):
                    rows.append((method, name, *row))
    return pd.DataFrame(rows, columns=[*_COLUMNS, "mean seconds"])


def _in_words(settings: dict[str, object], name: str) -> str:
    value = settings.get(name, "not given")
    return value if isinstance(value, str) else json.dumps(value)


def _order(value: object) -> tuple[float, str]:
    return (value, "") if isinstance(value, int | float) else (float("inf"), str(value))


def _rows(
    cases: pd.DataFrame, values: dict[str, str], order: list[str]
) -> list[tuple[object, ...]]:
    cases = cases.assign(value=cases["label"].map(values), score=cases["merit"] * cases["sense"])
    merit, score, seconds = (
        cases.groupby(["network", "value"])[column].mean().unstack()
        for column in ("merit", "score", "seconds")
    )
    leads, rows = merit.sub(merit.mean(axis=1), axis=0), list[tuple[object, ...]]()
    for value in dict.fromkeys(order):
        lead = (
            mean_over_graphs(leads[value]) if len(leads) > 1 else (leads[value].mean(), None, None)
        )
        rows.append((value, len(leads), score[value].mean(), *lead, seconds[value].mean()))
    return rows
