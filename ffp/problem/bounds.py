"""What can be said about the optimum without a search."""

from collections.abc import Iterable

import numpy as np

from ffp.problem.budget import CrewSchedule, rounds_to_defend
from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.problem.scenario import scenario_of


def first_threatened(instance: Instance) -> list[int]:
    """The vertices that burn in round 1 unless they are defended."""
    near = {vertex for fire in instance.fires for vertex in instance.graph.neighbours(fire)}
    return sorted(near.difference(instance.fires))


def is_trivial(instance: Instance) -> bool:
    """Whether the first round's firefighters can surround the fire. Not with time or chance."""
    return not (instance.is_timed or instance.is_uncertain) and _lost_in_first_round(instance) == 0


def first_round_bound(instance: Instance) -> int:
    """An upper bound on saved: B burns, and so do the neighbours that round 1 cannot defend."""
    return instance.n - len(instance.fires) - _lost_in_first_round(instance)


def _lost_in_first_round(instance: Instance) -> int:
    threatened = first_threatened(instance)
    firefighters = instance.firefighters_in(1) if instance.rules.budget else instance.firefighters
    return len(threatened) - min(firefighters, int(instance.defendable[threatened].sum()))


def spread_from(
    instance: Instance, sources: Iterable[int], graph: Graph
) -> tuple[set[int], set[int]]:
    """The sources with all that they lead to through undefendable vertices, and the rim of that."""
    inside, rim = set(sources), set()
    waiting = list(inside)
    while waiting:
        for other in set(graph.neighbours(waiting.pop())) - inside:
            if instance.defendable[other]:
                rim.add(other)
            else:
                inside.add(other)
                waiting.append(other)
    return inside, rim


def all_out(instance: Instance) -> tuple[list[int], set[int]]:
    """What firefighters without number would defend in their first round, and what burns even so.

    With time, no defence can matter to a vertex that the fire reaches before the first is ready.
    All the others are defended here, and a further defence never brings the fire sooner.
    """
    if not instance.is_timed:
        doomed, rim = spread_from(instance, instance.fires, instance.graph)
        return sorted(rim), doomed
    horizon = instance.clock.horizon
    walls = instance.defendable & (
        instance.unchecked >= CrewSchedule.of(instance).first_ready(horizon)
    )
    reached = scenario_of(instance).arrivals(np.flatnonzero(walls)) < horizon
    burned = reached if instance.rules.delay else reached & ~walls
    return np.flatnonzero(walls & reached).tolist(), set(np.flatnonzero(burned).tolist())


def is_hopeless(instance: Instance) -> bool:
    """Whether no number of firefighters could meet the goals."""
    if not instance.rules.has_goals:
        return False
    _, doomed = all_out(instance)
    too_many = instance.n - len(doomed) < (instance.rules.save or 0)
    return too_many or not doomed.isdisjoint(instance.rules.protect)


def shield(instance: Instance) -> list[int]:
    """Walls that keep the protected vertices from any fire: they, or else the rim around them."""
    protect = instance.rules.protect
    exposed = [v for v in protect if instance.rules.delay or not instance.defendable[v]]
    _, rim = spread_from(instance, exposed, instance.graph.inward)
    return sorted(rim.union(protect).difference(exposed))


def proof_horizon(instance: Instance, saved: int) -> int:
    """Rounds that decide whether any strategy saves more than `saved` (see docs/proofs.md)."""
    return min(rounds_to_defend(instance, saved + 1), instance.n - saved - len(instance.fires))
