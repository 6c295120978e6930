"""The events of a run of `grasp`. docs/matheuristic.md lists them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ffp.framework.context import Context


@contextmanager
def recorded(context: Context, event: str) -> Iterator[dict[str, Any]]:
    """Record a step with its phase, its duration, what it adds to the run's best, and whatever
    is put into the dict that this gives.
    """
    began, before, values = context.elapsed(), max(0, context.saved), dict[str, Any]()
    yield values
    duration, gain = round(context.elapsed() - began, 6), max(0, context.saved) - before
    context.record(event, phase=context.current_phase, **values, duration=duration, gain=gain)
