"""The search on landscapes, roads, meshes and social networks. All resume in outputs/."""

import random
from itertools import product
from multiprocessing import get_context
from unittest.mock import patch

import pandas as pd

import ffp
from benchmarks.measuring import ROOT
from benchmarks.networks import CASES, instance_of, rows_of
from ffp.report import figures
from ffp.report.cases import lined_up, methods_in
from ffp.report.style import rendered, styled
from ffp.search.restarts.kinds import CUTS, WALKS

TUNING, OTHERS = (CASES[CASES["sample"] == name] for name in ("tuning", "other"))
_FOR_PARTS = CASES[CASES["sample"] != "other"].reset_index()
_SEEDS = {"methods": "auto", "time_limit": 10, "seeds": "0-4"}


def _summary(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.groupby("instance", sort=False)["saved"].agg(["min", "median", "max"])


def networks() -> None:
    """auto at 10 s with five seeds on 14 networks"""
    print(_summary(rows_of(TUNING, "networks", **_SEEDS)).to_string())


def other_networks() -> None:
    """the same on 14 other cases, against the best of those, auto and cut at 120 s; 30 min"""
    rows = rows_of(OTHERS, "networks", **_SEEDS)
    long = pd.concat(
        rows_of(cases, "networks", methods=method, time_limit=120, seeds=[5])
        for method, cases in (("auto", OTHERS), ("cut", OTHERS[OTHERS["family"] != "social"]))
    )
    table = _summary(rows).join(long.pivot_table("saved", "instance", "method"))
    table["worst"] = table["min"] / table.max(axis=1)
    print(table.to_string())
    print(f"  the worst seed is within 10% in {(table['worst'] >= 0.9).sum()} of {len(table)}")


def search_cores() -> None:
    """two cores for 10 s against one for 18 s, where the seeds of `networks` differ by 3%"""
    spread = rows_of(TUNING, "networks", **_SEEDS).groupby("instance", sort=False)["saved"]
    cases = TUNING[(spread.min() < 0.97 * spread.max()).to_numpy()]
    keys = {"methods": "auto", "seeds": "5-9"}
    rows = pd.concat(
        rows_of(cases, "networks", **keys, cores_per_run=cores, time_limit=seconds)
        for cores, seconds in ((1, 18), (2, 10))
    )
    means = rows.pivot_table("saved", "instance", "cores")
    print(means.to_string(), f"\n  two cores save {(means[2] / means[1]).mean():.1%} of one")


def relaxation() -> None:
    """auto's bound after 10 s on two social networks, without the relaxation and with it"""
    wanted = {("PGPgiantcompo.graph", 10), ("astro-ph.graph", 20)}
    cases = TUNING[[(each.graph, each.firefighters) in wanted for each in TUNING.itertuples()]]
    methods = [{"method": "auto", "params": {"models": False}}, "auto"]
    rows = rows_of(cases, "relaxation", methods=methods, time_limit=10)
    print(rows.pivot_table("bound", "instance", "variant").to_string())


def _saved_without(task: tuple[int, str, int]) -> int:
    place, part, seed = task
    instance, params = instance_of(_FOR_PARTS.iloc[place]), {"relinking": part == "with relink"}
    cuts, walks = ([kind for kind in kinds if kind.name != part] for kinds in (CUTS, WALKS))
    with patch.multiple("ffp.search.restarts.searcher", CUTS=cuts, WALKS=walks):
        return ffp.solve(instance, method="anneal", params=params, time_limit=1.5, seed=seed).saved


def parts() -> None:
    """anneal at 1.5 s with five seeds, without each kind of restart in turn, and with relinking"""
    kinds = ["none", *(kind.name for kind in CUTS + WALKS), "with relink"]
    tasks = list(product(_FOR_PARTS.index, kinds, range(5)))
    random.Random(0).shuffle(tasks)  # so that the machine's slow minutes fall on all kinds alike
    with get_context("fork").Pool(2) as pool:
        saved = pool.map(_saved_without, tasks, chunksize=1)
    rows = pd.DataFrame(tasks, columns=["case", "left out", "seed"]).join(_FOR_PARTS, on="case")
    rows["saved"] = saved
    rows["share"] = 100 * rows["saved"] / rows.groupby("case")["saved"].transform("max")
    rows.to_csv(ROOT / "outputs/parts.csv")
    print(rows.pivot_table("share", "left out", "family").loc[kinds].round(1).to_string())


def searches() -> None:
    """the searches at 3 s on the 14 other cases, and a plot of value against time"""
    methods = ["auto", "cut", "anneal", "tabu"]
    methods.append({"method": "anneal", "name": "anneal without cuts", "params": {"cuts": False}})
    rows = rows_of(OTHERS, "searches", methods=methods, time_limit=3)
    rows["share"] = 100 * rows["saved"] / rows.groupby("instance")["saved"].transform("max")
    print(rows.pivot_table("share", "variant", "family").round(1).to_string())
    with styled():
        rows = lined_up(rows)
        figure = figures.quality_against_time(rows, methods_in(rows))
        (ROOT / "outputs/value-time.png").write_bytes(rendered(figure, "png"))
