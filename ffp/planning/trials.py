"""Which trials a batch plays."""

from collections.abc import Sequence

from ffp.errors import BadOption
from ffp.problem.instance import Instance
from ffp.problem.luck import Trial, in_trial
from ffp.problem.rule_options import TrialOptions

USUAL_TRIALS = 100


def check_start(instance: Instance) -> None:
    if instance.is_uncertain:
        advice = "To play one, pass it as the --method."
        raise BadOption(f"with --chance there is no strategy to start from. {advice}", "start")


def count_of_trials(options: TrialOptions, instances: Sequence[Instance]) -> int | None:
    """With chance there is nothing to play but trials."""
    options.check_luck(any(instance.has_luck for instance in instances))
    if not options.trials and any(instance.is_uncertain for instance in instances):
        return USUAL_TRIALS
    if options.trial_seed and not options.trials:
        raise BadOption("--trial-seed has no effect without --trials.", "trial_seed")
    return options.trials


def trials_of(instance: Instance, options: TrialOptions) -> list[tuple[Trial | None, Instance]]:
    """Each with its own fires."""
    if not (options.trials and instance.has_luck):
        return [(None, instance)]
    trials = (Trial(number, options.trial_seed) for number in range(options.trials))
    return [(trial, in_trial(instance, trial)) for trial in trials]
