"""What the parts have in common."""

from collections.abc import Collection

from ffp.errors import InputError
from ffp.framework.context import Context
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict
from ffp.problem.rules import flags_of
from ffp.support.warm_up import WarmUp, is_warm, warm_up


def check_rules(part: str, instance: Instance, honours: Collection[str]) -> None:
    if unheeded := instance.to_honour.difference(honours):
        raise InputError(f"{part} does not honour {flags_of(unheeded)}")


def load(context: Context, warm_ups: list[WarmUp]) -> None:
    """Off the clock, as for our own methods, though nobody knew beforehand that it was needed."""
    if not is_warm(warm_ups):
        with context.loading() as announce:
            warm_up(warm_ups, on_compile=announce)


def is_better(one: Verdict, other: Verdict) -> bool:
    return (-one.shortfall, one.merit) > (-other.shortfall, other.merit)
