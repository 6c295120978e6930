"""The report's figures. Each takes the methods to show, which also fixes their colours."""

import math
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import (
    FuncFormatter,
    LogLocator,
    MaxNLocator,
    NullFormatter,
    PercentFormatter,
)

from ffp.report.cases import by_case, shared
from ffp.report.curves import performance_ratios, profile, quality_over_time
from ffp.report.style import BLUE, COLOURS, GREY, short
from ffp.report.traces import run_speeds

MOST_METHODS, MOST_SETS = len(COLOURS), 9
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (2, 1)), "-")
_PLAIN = FuncFormatter(lambda value, _: f"{value:,.10g}")


def profiles(
    runs: pd.DataFrame, methods: list[str], measure: Literal["burned", "seconds"], by_set: bool
) -> Figure | None:
    runs = runs[runs["label"].isin(methods)]
    sets = sorted(runs["set"].value_counts().index[:MOST_SETS])
    groups = {name: runs[runs["set"] == name] for name in sets} if by_set else {"All": runs}
    ratios = {name: performance_ratios(group, measure) for name, group in groups.items()}
    parts = {name: part for name, part in ratios.items() if len(part)}
    if not parts or (by_set and len(sets) < 2):
        return None
    figure, axes = panels(len(parts))
    for ax, (name, part) in zip(axes, parts.items(), strict=True):
        values = part.to_numpy()
        widest = max(1.1, values[np.isfinite(values)].max(initial=1) ** 1.06)
        for index, method in enumerate(methods):
            if method not in part:
                continue
            curve = profile(part[method])
            shares = [0, *curve]
            ax.step([1, *curve.index, widest], [*shares, shares[-1]], where="post", **line(index))
        ax.set(title=f"{short(name, 24)} ({len(part):,} cases)", ylim=(0, 1.03))
        if measure == "burned" and widest > 3:
            _stretch_near_one(ax, widest)
        else:
            scale(ax, "x", 1, widest, math.log(widest) * 0.015)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
        noun = "fewest burned" if measure == "burned" else "fastest best result"
        ax.set_xlabel(f"factor τ over the {noun}")
    for ax in axes[:: min(3, len(axes))]:
        ax.set_ylabel("cases within τ")
    return with_legend(figure, methods)


def quality_against_time(runs: pd.DataFrame, methods: list[str]) -> Figure | None:
    curves = quality_over_time(runs)
    if curves.empty:
        return None
    figure, (ax,) = panels(1)
    for index, method in enumerate(methods):
        if method in curves:
            ax.step(curves.index, curves[method], where="post", **line(index))
    ax.set(xlabel="seconds", ylabel="saved, as a share of the best found", ylim=(0, 1.03))
    scale(ax, "x", curves.index[0], curves.index[-1], 0)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return with_legend(figure, methods, set(curves.columns))


def time_to_target(runs: pd.DataFrame, methods: list[str]) -> Figure | None:
    speeds = run_speeds(runs)
    times = speeds["to_target"].astype(float).clip(lower=1e-3)
    if not np.isfinite(times).any():
        return None
    figure, (ax,) = panels(1)
    first = 0.8 * times.min()
    last = 1.2 * max(times[np.isfinite(times)].max(), speeds["horizon"].max())
    for index, method in enumerate(methods):
        if len(own := times[speeds["label"] == method]):
            curve = profile(own)
            shares = [0, *curve]
            ax.step([first, *curve.index, last], [*shares, shares[-1]], where="post", **line(index))
    ax.set(xlabel="seconds", ylabel="runs that have reached the target", ylim=(0, 1.03))
    scale(ax, "x", first, last, 0)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return with_legend(figure, methods, set(speeds["label"]))


def saved_against_d(runs: pd.DataFrame, methods: list[str]) -> Figure | None:
    cases = shared(by_case(runs)).query("firefighters > 0")
    shares = cases.assign(share=cases["saved"] / cases["n"]).pivot(
        index=["label", "set", "instance", "graph"], columns="firefighters", values="share"
    )
    means = shares.dropna().groupby("label").mean()
    if means.empty or len(means.columns) < 2:
        return None
    figure, (ax,) = panels(1)
    for index, method in enumerate(methods):
        if method in means.index:
            ax.plot(means.columns, means.loc[method], marker="o", markersize=3.5, **line(index))
    ax.set(xlabel="firefighters a round, D", ylabel="vertices saved", ylim=(0, 1.03))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return with_legend(figure, methods, set(means.index))


def scatter(runs: pd.DataFrame, first: str, others: list[str]) -> Figure | None:
    """Burned by one method against each of the others. Without a solution, all n burn."""
    cases = by_case(runs)
    burned = (
        cases.assign(lost=cases["n"] - cases["saved"])
        .pivot(index="case", columns="label", values="lost")
        .reindex(columns=[first, *others])
    )
    pairs = {other: pair for other in others if len(pair := burned[[first, other]].dropna())}
    if not pairs:
        return None
    figure, axes = panels(len(pairs), square=True)
    for ax, (other, pair) in zip(axes, pairs.items(), strict=True):
        ends = pair.to_numpy().min() * 0.8, pair.to_numpy().max() * 1.25
        ax.plot(ends, ends, color=GREY, linewidth=0.8)
        points = pair.drop_duplicates()
        ax.scatter(points[other], points[first], 13, BLUE, alpha=0.6, linewidths=0, zorder=3)
        lead = pair[other] - pair[first]
        counts = f"{(lead > 0).sum():,} below, {(lead == 0).sum():,} on, {(lead < 0).sum():,} above"
        ax.set(title=counts, box_aspect=1)
        ax.set(xlabel=f"burned by {short(other, 26)}", ylabel=f"burned by {short(first, 26)}")
        scale(ax, "x", *ends, 0)
        scale(ax, "y", *ends, 0)
    return figure


def panels(count: int, square: bool = False) -> tuple[Figure, list[Axes]]:
    columns = min(3, count)
    rows = math.ceil(count / columns)
    single = (3.8, 3.8) if square else (5.6, 3.7)
    figure = Figure(single if count == 1 else (3 * columns, 2.7 * rows + 0.4))
    axes = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for ax in axes:
        ax.grid()
    return figure, axes


def scale(ax: Axes, name: str, low: float, high: float, margin: float) -> None:
    """A logarithmic axis with plain numbers, or a linear one where the range is narrow."""
    axis = getattr(ax, f"{name}axis")
    if high / low > 4:
        ax.set(**{f"{name}scale": "log"})
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 120 else (1,), numticks=8))
        axis.set_minor_formatter(NullFormatter())
    axis.set_major_formatter(_PLAIN)
    ax.set(**{f"{name}lim": (low * math.exp(-margin), high)})


def _stretch_near_one(ax: Axes, widest: float) -> None:
    """Most ratios are within a few per cent of 1, and a few are in the hundreds."""
    ax.set_xscale(
        "function", functions=(lambda t: np.arcsinh(200 * (t - 1)), lambda x: 1 + np.sinh(x) / 200)
    )
    ticks = [1, 1.02, 1.2, 2, 10, 100, 1000, 10**5]
    ax.set_xticks([tick for tick in ticks if tick <= widest])
    ax.xaxis.set_major_formatter(_PLAIN)
    ax.set_xlim(0.999, widest)


def line(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index], "linestyle": _DASHES[index], "linewidth": 1.5}


def with_legend(figure: Figure, methods: list[str], shown: set[str] | None = None) -> Figure:
    entries = [(i, m) for i, m in enumerate(methods) if shown is None or m in shown]
    # A label that begins with an underscore would be hidden, hence the space.
    labels = [f" {short(method)}" for _, method in entries]
    columns = max(1, int(figure.get_figwidth() * 16 / (max(map(len, labels), default=0) + 8)))
    handles = [Line2D([], [], **line(index)) for index, _ in entries]
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, handlelength=2.8)
    return figure
