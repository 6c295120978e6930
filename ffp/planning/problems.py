"""The questions that an experiment asks of one graph: each fire, budget, goal and D."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from ffp.errors import InputError
from ffp.graphs.rule_files import from_files
from ffp.planning.experiment import Experiment, InstanceEntry, Origin
from ffp.problem.applying_rules import RuleOptions
from ffp.problem.instance import Instance

_KEYS = ("values", "undefendable", "protect", "cycle", "objective", "budget", "save")


def problems_on(
    plain: Instance,
    entry: InstanceEntry,
    experiment: Experiment,
    origin: Origin,
) -> Iterator[tuple[Instance, tuple[int, ...]]]:
    """Each instance with its values of D. In a sweep, an objective that finds D has none."""
    has_d = "firefighters" in experiment.model_fields_set and not (
        entry.budget and not experiment.budget
    )
    sweeps: list[Any] = [each or [None] for each in (entry.objective, entry.budget, entry.save)]
    try:
        asked = RuleOptions(None, entry.cycle, entry.values, entry.undefendable, entry.protect)
        folders = {key: origin.folder_for(key) for key in _KEYS}
        asked = from_files(asked, plain, folders)
        for objective, budget, save in product(*sweeps):
            own, count = (
                replace(asked, objective=objective, budget=budget, save=save),
                has_d or None,
            )
            if objective == "firefighters" and len(sweeps[0]) > 1:
                own, count = replace(own, budget=None, cycle=None), None
            instance = own.applied_to(plain, count and 1)
            fixed = own.budget or objective == "firefighters"
            counts = (instance.firefighters,) if fixed else experiment.firefighters
            yield replace(instance, attributes={}), counts  # runs travel, and never read them
    except InputError as error:
        key = next((key for key in _KEYS if f"--{key}" in str(error)), None)
        raise error if key is None else origin.error(key, f"{plain.name}: {error}") from None
