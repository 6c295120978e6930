"""What a tuning has gained, and which parameters mattered."""

import json
from collections.abc import Mapping
from typing import Any

import optuna
import pandas as pd

from ffp.report.cases import lined_up
from ffp.report.statistics import wilcoxon_tests
from ffp.tuning.racing import merit_of_row, quiet_study
from ffp.tuning.space import Space
from ffp.tuning.tune import TUNED

_FEWEST_SETTINGS = 8


def importance(written: Mapping[str, Any], runs: pd.DataFrame) -> pd.DataFrame:
    """A setting is the better the longer it stayed in the race, and then the more it scored."""
    space = Space(written)
    rows = runs.astype(object).where(runs.notna(), None).to_dict("records")
    merits = pd.Series(map(merit_of_row, rows), runs.index, dtype=float).groupby(runs["params"])
    order = merits.agg(["size", "mean"]).sort_values(["size", "mean"], ascending=False).index
    points = [point for each in order if (point := space.point_in(json.loads(each)))]
    if len(points) < _FEWEST_SETTINGS:
        return pd.DataFrame()
    study = quiet_study()
    study.add_trials(
        optuna.trial.create_trial(params=point, distributions=space.distributions, value=place)
        for place, point in enumerate(points)
    )
    evaluator = optuna.importance.PedAnovaImportanceEvaluator(target_quantile=0.25)
    shares = optuna.importance.get_param_importances(study, evaluator=evaluator)
    settings = pd.DataFrame(points, dtype=object)
    best = settings.head(len(points) // 4)
    table = [
        (name, _span(settings[name]), _span(best[name]), str(best[name][0]), 100 * share)
        for name, share in shares.items()
    ]
    columns = ["parameter", "tried", "in the best quarter", "in the best", "importance, %"]
    return pd.DataFrame(table, columns=columns)


def _span(values: pd.Series) -> str:
    if all(type(each) in (int, float) for each in values) and values.nunique() > 3:
        return f"{values.min():g} to {values.max():g}"
    return ", ".join(sorted(map(str, values.unique())))


def lead_over_defaults(runs: pd.DataFrame) -> str:
    """In words, for each winner that has met the test half."""
    sentences = []
    runs = lined_up(runs)
    for _, test in wilcoxon_tests(runs[runs["half"] == "test"]).iterrows():
        if test["second"].startswith(test["first"] + TUNED):
            lead, low, high = (0 - test[name] for name in ("mean lead", "high", "low"))
            interval = f" (95% interval {low:.2f} to {high:.2f})" if test["graphs"] > 1 else ""
            sentences.append(
                f"On the test half, {test['second']} leads the defaults by {lead:.2f} a case"
                f"{interval}. It is better on {test['second better']} of {test['graphs']} graphs "
                f"and worse on {test['first better']}, p = {test['p']:.2g}."
            )
    return " ".join(sentences)
