"""A folder that an earlier release finished stays so, though its input now needs a flag."""

import warnings
from contextlib import suppress

from ffp.compatibility import experiment_of_version_3
from ffp.errors import InputError, InputNote
from ffp.planning.experiment import Experiment, InstanceEntry
from ffp.planning.experiment_file import Origin
from ffp.planning.instances import with_defaults
from ffp.planning.plan import Plan, folder_for, make_plan
from ffp.planning.resuming import remaining
from ffp.results.manifest import read_manifest


def plan_unless_finished(experiment: Experiment, origin: Origin) -> Plan:
    """No new run is ever made under the defaults of that release."""
    try:
        return make_plan(experiment, origin)
    except InputError as error:
        if (plan := _finished_plan(experiment, origin)) is None:
            raise
        cause = f"an earlier ffp finished {plan.folder}. A new run would stop for this: {error}"
        warnings.warn(cause, InputNote, stacklevel=2)
        return plan


def _finished_plan(experiment: Experiment, origin: Origin) -> Plan | None:
    def as_it_was(entry: InstanceEntry) -> InstanceEntry:
        keys = vars(with_defaults(entry, experiment, origin))
        return entry.model_copy(update=experiment_of_version_3(keys))

    name = experiment.name or (origin.file.path.stem if origin.file else "")
    with suppress(InputError), warnings.catch_warnings(action="ignore", category=InputNote):
        invocations = read_manifest(folder_for(experiment, origin, name))
        if any("digest" not in each["experiment"] for each in invocations):
            entries = list(map(as_it_was, experiment.instances))
            plan = make_plan(experiment.model_copy(update={"instances": entries}), origin)
            return None if remaining(plan.runs, plan.folder, experiment.rerun).runs else plan
    return None
