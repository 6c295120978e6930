"""What a reader needs first: what was run, who is ahead, and whether that is significant."""

import json

import pandas as pd

from ffp.report import statistics, tables
from ffp.report.cases import CASE, by_case, has_start, lined_up, methods_in, shared
from ffp.report.scoring import with_scores_in_traces
from ffp.report.terms import limits_in_words

_FEWEST_GRAPHS = 6  # with five, even five wins have p = 0.06
_MOST_LISTED = 4


def setup(runs: pd.DataFrame) -> pd.DataFrame:
    runs = lined_up(runs)
    given, method = runs.reindex(columns=["cores", "solver", "params"]), runs["label"]
    table = {
        "limit": limits_in_words(runs).groupby(method).agg(_listed),
        "cores": given["cores"].astype("Int64").groupby(method).agg(_listed),
        "solver": given["solver"].groupby(method).agg(_listed),
        "runs": method.value_counts(),
        "seeds": runs["seed"].groupby(method).nunique(),
        "parameters": given["params"].groupby(method).first().map(_settings, na_action="ignore"),
    }
    frame = pd.DataFrame(table).reindex(methods_in(runs)).rename_axis("method").reset_index()
    return frame.dropna(axis=1, how="all")


def setup_in_words(runs: pd.DataFrame) -> str:
    graphs, cases = runs["network"].nunique(), len(runs.drop_duplicates(CASE))
    sizes = " to ".join(dict.fromkeys(f"{size:,}" for size in (runs["n"].min(), runs["n"].max())))
    counts = _listed(runs["firefighters"][runs["firefighters"] > 0])
    halves = runs.reindex(columns=["half"])["half"].unique()
    parts = [
        f"Graphs: {graphs:,}, of {sizes} vertices.",
        f"D: {counts}." if counts else "",
        f"Cases, each an instance with one D: {cases:,}.",
        f"All are in the {halves[0]} half." if len(halves) == 1 and pd.notna(halves[0]) else "",
    ]
    return " ".join(filter(None, parts))


def _listed(values: pd.Series) -> str | None:
    distinct = [str(each) for each in sorted(values.dropna().unique())]
    if len(distinct) > _MOST_LISTED:
        return f"{distinct[0]}, ..., {distinct[-1]}"
    return ", ".join(distinct) or None


def _settings(params: str) -> str | None:
    return ", ".join(f"{name}={value}" for name, value in json.loads(params).items()) or None


def ranking(runs: pd.DataFrame, tests: pd.DataFrame) -> pd.DataFrame:
    """Each race, best first. `tests` are those of `statistics.wilcoxon_tests`."""
    runs = lined_up(runs)
    table = statistics.friedman_ranks(runs)[["method", "mean rank"]]
    method, cases = table["method"], shared(by_case(runs))
    wins, beaten = tables.wins(runs).set_index("method"), _beaten(tests)
    table = table.assign(
        **{"mean score": method.map(cases["merit"].abs().groupby(cases["label"]).mean())},
        wins=method.map(wins["total"]),
        ties=method.map(wins["ties"]),
        **{"significantly better than": method.map(lambda name: _names(beaten.get(name, [])))},
    )
    if len(table) and runs["race"].nunique() > 1:
        table.insert(1, "race", method.map(runs.groupby("label")["race"].first()) + 1)
    return table


def _beaten(tests: pd.DataFrame) -> dict[str, list[str]]:
    beaten: dict[str, list[str]] = {}
    for _, test in tests[tests["p (Holm)"] < statistics.LEVEL].iterrows():
        better, worse = list(test[["first", "second"]])[:: 1 if test["effect size"] > 0 else -1]
        beaten.setdefault(better, []).append(worse)
    return beaten


def _names(methods: list[str]) -> str | None:
    return (
        f"{len(methods)} methods" if len(methods) > 2 * _MOST_LISTED else ", ".join(methods) or None
    )


def verdict(runs: pd.DataFrame, tests: pd.DataFrame) -> str:
    """On the first race."""
    races = statistics.races_in(runs)
    ranks = statistics.friedman_ranks(races[0]) if races else pd.DataFrame()
    if ranks.empty:
        return ""
    (best, *others), graphs = ranks["method"], ranks["graphs"].iloc[0]
    if graphs < _FEWEST_GRAPHS:
        return f"No difference can be significant on fewer than {_FEWEST_GRAPHS} graphs."
    worse = _beaten(tests).get(best, [])
    rest = _names([each for each in others if each not in worse])
    is_shared = ranks["mean rank"].iloc[0] == ranks["mean rank"].iloc[1]
    opening = f"On {graphs:,} graphs, {best} {'shares first place' if is_shared else 'ranks first'}"
    if not worse:
        return f"{opening}, but is not significantly better than any other."
    if rest is None:
        return f"{opening}, and is significantly better than every other."
    return f"{opening}. It is significantly better than {_names(worse)}, but not than {rest}."


def gains(runs: pd.DataFrame) -> pd.Series:
    """How much better a score each run that had a start ended with."""
    runs = lined_up(runs)
    runs = with_scores_in_traces(runs[has_start(runs)])
    first = [trace[0]["score"] if len(trace) else None for trace in runs.get("trace", ())]
    return (runs["sense"] * (runs["score"] - pd.Series(first, runs.index, dtype=float))).fillna(0)


def starts(runs: pd.DataFrame) -> pd.DataFrame:
    runs = lined_up(runs)
    gain = gains(runs)
    method = runs["label"][gain.index].rename("method")
    table = {
        "runs": gain.groupby(method).size(),
        "improved": (gain > 0).groupby(method).sum(),
        "mean gain": gain.groupby(method).mean(),
        "largest gain": gain.groupby(method).max().convert_dtypes(),
    }
    return pd.DataFrame(table).reset_index()
