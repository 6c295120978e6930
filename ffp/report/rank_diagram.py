"""Demšar's critical-difference diagram."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from ffp.report.statistics import LEVEL, critical_difference, friedman_ranks
from ffp.report.style import BLACK, VERMILION, short

_MOST_METHODS = 24
_LINE = 0.22  # inches, for each row of the diagram


def groups_within(ranks: Sequence[float], difference: float) -> list[tuple[int, int]]:
    """The first and last place of each longest run of rising ranks that the test cannot part."""
    groups: list[tuple[int, int]] = []
    for first, rank in enumerate(ranks):
        last = max(place for place, other in enumerate(ranks) if other - rank < difference)
        if last > first and (not groups or last > groups[-1][1]):
            groups.append((first, last))
    return groups


def rank_diagram(runs: pd.DataFrame) -> Figure | None:
    """For the runs of one race."""
    table = friedman_ranks(runs)
    count = len(table)
    if not 2 <= count <= _MOST_METHODS or table["graphs"].iloc[0] < 2:
        return None
    ranks, graphs = table["mean rank"].tolist(), int(table["graphs"].iloc[0])
    difference, p = critical_difference(count, graphs), table["p (Friedman)"].iloc[0]
    # Nemenyi's test only follows a significant Friedman's.
    is_undecided = count > 2 and not p < LEVEL
    groups = [(0, count - 1)] if is_undecided else groups_within(ranks, difference)
    left, top = (count + 1) // 2, 1 + 0.5 * len(groups)
    figure = Figure((7, 1.1 + _LINE * (top + left)))
    ax = figure.add_subplot()
    for row, (first, last) in enumerate(groups, 1):
        ax.plot(
            [ranks[first], ranks[last]], [0.5 * row] * 2, color=VERMILION, linewidth=3, zorder=3
        )
    for place, (name, rank) in enumerate(zip(table["method"], ranks, strict=True)):
        is_left = place < left
        depth, edge = (top + place, 1) if is_left else (top + count - 1 - place, count)
        ax.plot([rank, rank, edge], [0, depth, depth], color=BLACK, linewidth=0.8, clip_on=False)
        words = f"  {short(name, 34)} ({rank:.2f})  "
        ax.text(edge, depth, words, ha="right" if is_left else "left", va="center")
    ax.set(xlim=(1, count), ylim=(top + left, 0), yticks=[], xticks=range(1, count + 1))
    ax.xaxis.tick_top()
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.spines["top"].set_visible(True)
    title = f"mean rank on {graphs:,} graphs; the critical difference is {difference:.2f}"
    ax.set_title(title)
    return figure
