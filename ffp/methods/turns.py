"""Dividing a run's time among efforts that can each be put down and taken up again."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from ffp.methods.context import Context

_SHORTEST = 0.005
_SECONDS_PER_ITEM = 3e-7  # a turn begins with passes over the graph, and must be long beside them


@dataclass
class Effort:
    run: Callable[[], None]  # until the context's deadline, or sooner
    share: Callable[[], float]  # of the time, as things stand; 0 if it has nothing to do
    seconds: float = 0.0
    due: float = 0.0  # its seconds, each divided by its share at the time


def take_turns(context: Context, efforts: list[Effort]) -> None:
    """Until the deadline or a proof. Turns grow with the run, so an easy case is settled early."""
    shortest = _SHORTEST + _SECONDS_PER_ITEM * (context.instance.n + context.instance.m)
    while not context.finished():
        shares = [(effort, share) for effort in efforts if (share := effort.share())]
        if not shares:
            return
        effort, share = min(shares, key=lambda pair: pair[0].due)
        for other in efforts:  # one that had nothing to do has not saved up its time
            other.due = max(other.due, effort.due)
        began = time.monotonic()
        with context.limited_to(max(shortest, share * context.elapsed() / 6)):
            effort.run()
        seconds = time.monotonic() - began
        effort.seconds += seconds
        effort.due += seconds / share
