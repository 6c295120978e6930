"""What values, undefendable vertices and goals ask of a node, beyond a number of vertices."""

from typing import NamedTuple

from ffp.bounds.deadlines import Wants, fewest_to_save
from ffp.bounds.escapes import Escapes, too_many_escapes
from ffp.bounds.position import NOW, Position, build, concede, credit, threatened
from ffp.methods.models import tiny_instance
from ffp.problem.instance import Instance
from ffp.support.compiled import arcs, kernel


class Demands(NamedTuple):
    active: bool
    timed: bool  # the target is minus the rounds allowed
    wants: Wants
    escapes: Escapes

    @classmethod
    def of(cls, instance: Instance) -> "Demands":
        active = not instance.is_counting
        own = instance if active else tiny_instance()
        return cls(active, instance.rules.objective == "rounds", Wants.of(own), Escapes.of(own))


@kernel
def wall_protected(position: Position, wants: Wants) -> None:
    for vertex in threatened(position):
        if wants.is_protected[vertex] and wants.defendable[vertex] and not position.is_wall[vertex]:
            build(position, vertex)


@kernel
def meet_demands(position: Position, demands: Demands, target: int) -> int:
    """Make the moves that are forced. Returns how many vertices must be saved, or -1 to prune."""
    wants, now = demands.wants, position.counts[NOW]
    last_round = -target if demands.timed else len(position.is_wall)
    if now > last_round + 1:
        return -1
    wall_protected(position, wants)
    for vertex in threatened(position):
        if not wants.defendable[vertex]:
            if now > last_round:
                return -1
            for arc in arcs(position.graph, vertex):
                concede(position, position.graph.heads[arc], now + 1)
        elif now > last_round and not position.is_wall[vertex]:
            build(position, vertex)
    if credit(position, now) < 0:
        return -1
    if (demands.timed or demands.escapes.most) and too_many_escapes(
        position, wants, demands.escapes, last_round
    ):
        return -1
    return fewest_to_save(position, wants, 0 if demands.timed else target)
