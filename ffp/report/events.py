"""Inside the runs: what methods have noted with `Context.record`."""

import json

import pandas as pd
from matplotlib.figure import Figure

from ffp.report import figures
from ffp.report.cases import lined_up

_NUMBERS = ["seconds", "duration", "gain", "sigma", "defendable"]


def events_of(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each event, with its values, and the `method` and `run_id` of its run."""
    runs = lined_up(runs).reindex(columns=["label", "run_id", "events"]).dropna()
    rows = [
        {**event, "method": run.label, "run_id": run.run_id}
        for run in runs.itertuples()
        for event in json.loads(run.events)
    ]
    return pd.DataFrame(rows, columns=None if rows else ["event", "seconds", "method", "run_id"])


def _usual(events: pd.DataFrame) -> pd.DataFrame:
    """The values that reports read. A method may have put anything there."""
    table = events.reindex(columns=["method", "run_id", "event", "phase", "status", *_NUMBERS])
    return table.assign(
        phase=table["phase"].astype(object).fillna(table["event"]).map(str),
        status=table["status"].map(str),
        **{name: table[name].map(_number).astype(float) for name in _NUMBERS},
    )


def _number(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) and abs(value) < 1e300 else None


def phases(events: pd.DataFrame) -> pd.DataFrame:
    """What each phase cost and added, as a mean over the method's runs that have events."""
    events = _usual(events)
    grouped = events.groupby(["method", "phase"], sort=False)
    totals = grouped[["duration", "gain"]].sum(min_count=1)
    runs = events.groupby("method")["run_id"].nunique()
    gaining = events[events["gain"] > 0].groupby(["method", "phase"])["run_id"].nunique()
    gaining = gaining.reindex(totals.index, fill_value=0).where(totals["gain"].notna())
    recorded = totals.groupby("method")["duration"].transform("sum")
    table = {
        "runs": grouped["run_id"].nunique(),
        "events": grouped.size(),
        "seconds a run": totals["duration"].div(runs, level="method"),
        "% of recorded time": 100 * totals["duration"] / recorded,
        "gain a run": totals["gain"].div(runs, level="method"),
        "runs that gained": gaining.astype("Int64"),
    }
    return pd.DataFrame(table, totals.index).reset_index().sort_values("method", kind="stable")


def models(events: pd.DataFrame) -> pd.DataFrame:
    """The restricted models, by method and σ."""
    events = _usual(events).dropna(subset="sigma")
    events = events.assign(solved=events["status"] == "optimal", gained=events["gain"] > 0)
    columns = {
        "models": ("event", "size"),
        "solved": ("solved", "sum"),
        "mean defendable": ("defendable", "mean"),
        "mean seconds": ("duration", "mean"),
        "gained": ("gained", "sum"),
        "total gain": ("gain", "sum"),
    }
    table = events.groupby(["method", "sigma"]).agg(**columns).reset_index()
    return table.assign(**{"total gain": table["total gain"].convert_dtypes()})


def whole_models(events: pd.DataFrame) -> pd.DataFrame:
    """Medians over the runs of `ffm` and `mffm`."""
    sizes = ["variables", "rows", "root_bound", "nodes"]
    events = events[events["event"] == "whole model"].reindex(columns=["method", "status", *sizes])
    grouped = events[sizes].map(_number).astype(float).groupby(events["method"])
    table = grouped.median().convert_dtypes().rename(columns={"root_bound": "root bound"})
    table.insert(0, "solved", (events["status"] == "optimal").groupby(events["method"]).sum())
    table.insert(0, "models", grouped.size())
    return table.reset_index()


def sigma_by_model(events: pd.DataFrame) -> Figure | None:
    events = _usual(events).dropna(subset="sigma")
    methods = sorted(events["method"].unique(), key=str.casefold)[: figures.MOST_METHODS]
    if not methods:
        return None
    events = events.assign(number=events.groupby("run_id").cumcount() + 1)
    figure, (ax,) = figures.panels(1)
    for index, method in enumerate(methods):
        sigma = events[events["method"] == method].groupby("number")["sigma"]
        style = figures.line(index)
        middle, low, high = (sigma.quantile(share) for share in (0.5, 0.25, 0.75))
        ax.plot(middle.index, middle, marker="o", markersize=3.5, **style)
        ax.fill_between(middle.index, low, high, color=style["color"], alpha=0.15, linewidth=0)
    ax.set(xlabel="restricted model of the run", ylabel="σ", ylim=(-0.03, 1.03))
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    return figures.with_legend(figure, methods)
