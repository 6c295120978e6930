"""Whether the shards among some folders make up whole experiments."""

import json
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ffp.errors import InputError
from ffp.results.status import Row, lacking

_MOST_LISTED = 20
_DECIDES_RUNS = (
    "seeds",
    "time_limit",
    "solver",
    "cores_per_run",
    "half",
    "skip",
    "trials",
    "trial_seed",
)


def left_by_shards(
    manifests: Iterable[list[Row]], runs: pd.DataFrame, is_partial: bool
) -> list[Row]:
    """The runs of the shards that are missing. Unless `is_partial`, there must be none."""
    left = []
    for (name, count), plans in _plans(manifests).items():
        short = [(plan, numbers) for plan, numbers in plans.values() if len(numbers) < count]
        own = [row for plan, _ in short for row in lacking(plan, runs)]
        if len(short) > 1 and not is_partial:
            raise InputError(
                f"the shards of {name} are of different plans: its instances or settings changed "
                "between them, so some runs may be in none. Run them all from one experiment, or "
                "pass --partial."
            )
        if own and not is_partial:
            absent = sorted(set(range(1, count + 1)) - short[0][1])
            listed = ", ".join(map(str, absent[:_MOST_LISTED]))
            listed += ", ..." * (len(absent) > _MOST_LISTED)
            cause = f"of the {count} shards of {name}, these are missing: {listed}"
            raise InputError(f"{cause}. Add their folders, or pass --partial.")
        left += own
    return left


def _plans(
    manifests: Iterable[list[Row]],
) -> dict[tuple[str, int], dict[str, tuple[Row, set[int]]]]:
    """By name and count of shards, each plan with the numbers of its shards."""
    plans: dict[tuple[str, int], dict[str, Any]] = defaultdict(dict)
    for manifest in manifests:
        experiments = (each["experiment"] for each in manifest)
        latest = {(each["name"], each["shard"]): each for each in experiments if each.get("shard")}
        for (name, shard), experiment in latest.items():
            number, count = map(int, shard.split("/"))
            _, numbers = plans[name, count].setdefault(_identity(experiment), (experiment, set()))
            numbers.add(number)
    return plans


def _identity(experiment: Row) -> str:
    """Earlier releases wrote no digest of the runs."""
    if "digest" in experiment:
        return experiment["digest"]
    methods = [(each["method"], each["params"]) for each in experiment["methods"]]
    graphs = [(each["fingerprint"], each["firefighters"]) for each in experiment["instances"]]
    return json.dumps([sorted(methods), sorted(graphs), *map(experiment.get, _DECIDES_RUNS)])
