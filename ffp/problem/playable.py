"""What an instance may lack while it is made or replayed, but not when a method plays it."""

from ffp.errors import InputError
from ffp.problem.instance import Instance
from ffp.problem.luck import LEAST_CHANCE, LONGEST_WAIT


def check_playable(instance: Instance, has_firefighters: bool = True) -> None:
    rules = instance.rules
    if has_firefighters and rules.times is not None and rules.times.lacks_round_length:
        raise InputError(
            "--speed says how quick the fire is, but nothing says how quick the firefighters are. "
            "Pass --round-length with the time that they need for a round, or --releases."
        )
    if rules.chance is not None and (rules.infectious or LONGEST_WAIT + 1) > LONGEST_WAIT:
        numbers = rules.chance.numbers
        if ((numbers > 0) & (numbers < LEAST_CHANCE)).any():
            raise InputError(
                f"with a chance below {LEAST_CHANCE:g}, the fire may wait for more than the limit "
                f"of {LONGEST_WAIT:,} rounds. Pass --infectious with no more than that."
            )
