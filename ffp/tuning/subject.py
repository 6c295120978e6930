"""What an experiment file asks to have tuned, checked before any run starts."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ffp.errors import InputError
from ffp.framework.registry import load_method
from ffp.keywords import Location
from ffp.planning.experiment import Experiment, as_list
from ffp.planning.experiment_file import Origin, load_experiment
from ffp.planning.plan import Plan, make_plan
from ffp.planning.run import Run
from ffp.planning.sharding import HALVES
from ffp.planning.variant import Variant, parameters_json
from ffp.planning.variants import name_with, reference_of
from ffp.tuning.space import Point, Space, is_open


@dataclass(frozen=True)
class Subject:
    plan: Plan  # of the defaults, on both halves
    origin: Origin
    space: Space
    fixed: Point  # the parameters that the file settles

    @property
    def defaults(self) -> Variant:
        return self.plan.variants[0]

    def runs_in(self, half: str) -> list[Run]:
        return [run for run in self.plan.runs if run.half == half]

    def variant_at(self, point: Point) -> Variant:
        name, reference = self.defaults.name, self.defaults.method
        params = parameters_json(load_method(reference), reference, name, self.fixed | point)
        return replace(self.defaults, name=name_with(name, point), params=params)


def subject_of(path: Path, out: Location | None, cores: int | None) -> Subject:
    experiment, origin = load_experiment(path, {"out": out, "cores": cores})
    if len(experiment.methods) != 1:
        raise origin.error("methods", f"a tuning takes one method, not {len(experiment.methods)}")
    for key in filter(vars(experiment).get, ("half", "shard")):
        raise origin.error(key, f"a tuning takes all instances and halves them, so leave {key} out")
    settings = experiment.params | experiment.methods[0].params
    written = {name: each for name, each in settings.items() if is_open(each)}
    fixed = {
        name: each for name in settings if name not in written for each in as_list(settings[name])
    }
    if not written:
        cause = "nothing is left to tune. Give a list, or a range such as { low = 0.1, high = 0.5 }"
        raise origin.error("params" if settings else "methods", cause)
    try:
        space = Space(written)
        experiment = _with_defaults(experiment, origin, space, fixed)
    except InputError as error:
        raise error if error.is_located else origin.error("params", error) from None
    subject = Subject(make_plan(experiment, origin), origin, space, fixed)
    for half in (each for each in HALVES if not subject.runs_in(each)):
        raise origin.error("instances", f"no instance falls in the half {half}. Add some.")
    return subject


def _with_defaults(
    experiment: Experiment, origin: Origin, space: Space, fixed: Point
) -> Experiment:
    """A parameter that has no default gets the middle of its range, or the first of its list."""
    entry = experiment.methods[0]
    method = load_method(reference := reference_of(entry, origin))
    declared = method.parameters.model_fields
    lacking = (key for key in space.written if key not in declared or declared[key].is_required())
    defaults: dict[str, Any] = fixed | {key: space.middle()[key] for key in lacking}
    name = entry.name or reference.name.rpartition(":")[2]
    for key in space.written:
        for value in space.samples_of(key):
            parameters_json(method, reference, name, defaults | {key: value})
    params = {key: [value] for key, value in defaults.items()}
    entry = entry.model_copy(update={"name": name, "params": params})
    return experiment.model_copy(update={"methods": [entry], "params": {}})
