"""A solution file as a method."""

import json
import pickle
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ffp.errors import InputError
from ffp.framework.registry import MethodRef, in_place, refer_to
from ffp.framework.user_code.code import digest
from ffp.methods.fixed_plan import FixedPlan
from ffp.results.solution import read_solution


def reference_to(method: Any, folder: Path = Path()) -> MethodRef:
    """Like `refer_to`, but a name may be a solution file, and a function stays in this process."""
    if not isinstance(method, str):
        return in_place(method)
    if method.lower().endswith(".json"):
        return _plan_in(folder / Path(method).expanduser())
    return refer_to(method, folder)


def _plan_in(path: Path) -> MethodRef:
    strategy = read_solution(path).claim.strategy
    if strategy is None:
        raise InputError.at(path, None, "it holds no strategy")
    pickled = pickle.dumps(FixedPlan(strategy).as_method())
    return MethodRef(
        path.name, "", path.name, pickled=pickled, code=digest([], json.dumps(strategy))
    )


def crews_of_plans(
    methods: Iterable[Any], given: Mapping[str, Any], folder: Path = Path()
) -> dict[str, Any]:
    """The firefighters of the solutions among `methods`, which hold unless others are `given`."""
    is_given = any(given.get(name) is not None for name in ("firefighters", "budget", "releases"))
    names = (each for each in methods if isinstance(each, str) and each.lower().endswith(".json"))
    crews = [] if is_given else [read_solution(folder / Path(n).expanduser()).crews for n in names]
    if any(each != crews[0] for each in crews):
        raise InputError("the solutions have different firefighters. Say how many with -D.")
    return crews[0] if crews else {}
