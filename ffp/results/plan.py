"""The plan: for each vertex, whether it is defended or burns, and in which round."""

import re
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ffp.graphs.grid import Layer
from ffp.problem.fates import BURNED, FATES, SAVED, Timeline, fates_of
from ffp.problem.instance import Instance
from ffp.problem.positions import coordinate_names
from ffp.problem.referee import verify
from ffp.problem.strategy import LabelledStrategy, Strategy, defended_in, from_labels, rounds_of

if TYPE_CHECKING:
    import pandas as pd

_WHOLE = re.compile(r"-?(0|[1-9][0-9]{0,14})")
_PLAIN = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?")


def plan_of(
    instance: Instance, strategy: LabelledStrategy, trial: int | None = None, trial_seed: int = 0
) -> "pd.DataFrame":
    """In order of time, and then the saved vertices, which have no round."""
    import pandas as pd

    if instance.is_uncertain and trial is None:
        return plan_ahead(instance, from_labels(instance, strategy), {})
    verdict = verify(instance, strategy, trial, trial_seed)
    fates, rounds = fates_of(instance, verdict)
    when: Any = np.where(fates == SAVED, np.nan, rounds)
    columns = {"state": np.array(FATES, object)[fates], "round": pd.array(when, "Int64")}
    if instance.is_timed:
        timeline = Timeline.of(instance, verdict)
        whole = np.where(timeline.round < 2**53, timeline.round, np.nan)
        when = timeline.time
        columns |= {"round": pd.array(whole, "Int64"), "time": when, "slack": timeline.slack}
    # Of one time, the defended come first.
    return _table(instance, columns, np.lexsort((fates == BURNED, when)))


def plan_ahead(instance: Instance, strategy: Strategy, more: dict[str, Any]) -> "pd.DataFrame":
    """Before it is known what burns. The untouched come last, by any `burn_chance` among `more`."""
    import pandas as pd

    states, rounds = np.full(instance.n, "untouched", object), np.full(instance.n, np.nan)
    walls = defended_in(strategy)
    states[walls], rounds[walls] = "defended", rounds_of(strategy, instance.rules.first_round)
    is_ahead = bool(instance.rules.in_advance)
    fixed = list(set(instance.fires).difference(instance.drawn if more or is_ahead else ()))
    states[fixed], rounds[fixed] = "fire", 0
    order = np.lexsort((-more.get("burn_chance", np.zeros(instance.n)), rounds))
    return _table(instance, {"state": states, "round": pd.array(rounds, "Int64"), **more}, order)


def _table(instance: Instance, own: dict[str, Any], order: Any) -> "pd.DataFrame":
    import pandas as pd

    columns = {"vertex": pd.Series(list(instance.graph.labels)), **own}
    if instance.rules.values is not None:
        columns["value"] = instance.rules.values.numbers
    coordinates = coordinate_names(instance.attributes) or ()
    for name in dict.fromkeys([*coordinates, *instance.attributes]):
        heading = name
        while heading in columns:
            heading += "_attribute"
        columns[heading] = _column(instance.attributes[name], instance, name in coordinates)
    return pd.DataFrame(columns).iloc[order].reset_index(drop=True)


def _column(attribute: Mapping[Hashable, Any], instance: Instance, is_coordinate: bool) -> Any:
    """Numbers if all its cells plainly are, and otherwise text. So 007 stays as it is."""
    import pandas as pd

    if isinstance(attribute, Layer) and len(attribute) == instance.n:
        return pd.Series(attribute.numbers).convert_dtypes()
    cells = [attribute.get(label) for label in instance.graph.labels]
    texts = [None if cell is None or str(cell) in ("", "nan") else str(cell) for cell in cells]
    numbers = [text and text.replace(",", ".") for text in texts] if is_coordinate else texts
    for pattern, kind, dtype in ((_WHOLE, int, "Int64"), (_PLAIN, float, "Float64")):
        if all(map(pattern.fullmatch, filter(None, numbers))):
            return pd.array([text and kind(text) for text in numbers], dtype)
    return pd.array(texts, "string")
