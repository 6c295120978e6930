"""A solution file as a method."""

import json
import pickle
from pathlib import Path

from ffp.errors import InputError
from ffp.framework.registry import MethodRef
from ffp.framework.user_code.code import digest
from ffp.methods.fixed_plan import FixedPlan
from ffp.results.solution import read_solution


def refer_to_plan(path: Path) -> MethodRef:
    strategy = read_solution(path).claim.strategy
    if strategy is None:
        raise InputError.at(path, None, "it holds no strategy")
    pickled = pickle.dumps(FixedPlan(strategy).as_method())
    return MethodRef(
        path.name, "", path.name, pickled=pickled, code=digest([], json.dumps(strategy))
    )
