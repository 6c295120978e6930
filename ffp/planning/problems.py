"""The questions that an experiment asks of one graph: each fire, budget, goal and D."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from ffp.errors import BadOption
from ffp.graphs.finder import Finder
from ffp.graphs.making import resolved
from ffp.planning.experiment import Experiment, InstanceEntry
from ffp.planning.experiment_file import Origin
from ffp.problem.instance import Instance, bare, under_rules
from ffp.problem.objectives import finds_firefighters
from ffp.problem.rule_options import SWEPT


def problems_on(
    plain: Instance,
    entry: InstanceEntry,
    experiment: Experiment,
    origin: Origin,
    finder: Finder,
) -> Iterator[tuple[Instance, tuple[int, ...]]]:
    """Each instance with its values of D. In a sweep, an objective that finds D has none."""
    given = entry.rule_options
    shared = experiment.rule_options
    has_own_budget = (given.budget or given.releases) and not (shared.budget or shared.releases)
    has_d = "firefighters" in experiment.model_fields_set and not has_own_budget
    has_d |= entry.firefighters is not None
    names = sorted(SWEPT, key=lambda name: name != "objective")
    try:
        given = resolved(given, plain, finder)
        for point in product(*(getattr(given, name) or [None] for name in names)):
            own, count = replace(given, **dict(zip(names, point, strict=True))), has_d or None
            if finds_firefighters(own.objective) and len(given.objective or ()) > 1:
                own, count = replace(own, budget=None, cycle=None), None
            instance = under_rules(plain, own, count and 1)
            fixed = own.budget or not instance.has_firefighters
            counts = (
                (instance.firefighters,) if fixed else entry.firefighters or experiment.firefighters
            )
            yield bare(instance), counts
    except BadOption as error:
        raise origin.error(error.key, f"{plain.name}: {error}") from None
