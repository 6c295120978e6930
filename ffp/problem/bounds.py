"""What can be said about the optimum without a search."""

from ffp.problem.instance import Instance


def first_threatened(instance: Instance) -> list[int]:
    """The vertices that burn in round 1 unless they are defended."""
    near = {vertex for fire in instance.fires for vertex in instance.graph.neighbours(fire)}
    return sorted(near.difference(instance.fires))


def is_trivial(instance: Instance) -> bool:
    """Whether the first round's firefighters can surround the fire."""
    return len(first_threatened(instance)) <= instance.firefighters


def first_round_bound(instance: Instance) -> int:
    """An upper bound on saved: B burns, and so do all but D of its neighbours."""
    lost = max(0, len(first_threatened(instance)) - instance.firefighters)
    return instance.n - len(instance.fires) - lost


def proof_horizon(instance: Instance, saved: int) -> int:
    """Rounds that decide whether any strategy saves more than `saved` (see docs/methods.md)."""
    return min(saved // instance.firefighters + 1, instance.n - saved - len(instance.fires))
