"""The bounds that our methods try once, before they search."""

import pkgutil
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

from ffp.problem.instance import Instance

# Each is "module:name" of a RootBound. The tests hold all of them against brute force.
ROOT_BOUNDS = [
    "ffp.bounds.first_round:FIRST_ROUND",
]


@dataclass(frozen=True)
class RootBound:
    most_saved: Callable[[Instance], int]
    # The rules of `ffp.RULES` under which its argument holds. It is not tried under any other.
    honours: Collection[str] = ()
    # The steps of its certificate. Without them, it is not tried where a certificate is wanted.
    steps: Callable[[Instance], list[bytes]] | None = None


def root_bounds_for(instance: Instance, certifying: bool = False) -> Iterator[RootBound]:
    for bound in map(pkgutil.resolve_name, ROOT_BOUNDS):
        if instance.to_honour.issubset(bound.honours) and (bound.steps or not certifying):
            yield bound
