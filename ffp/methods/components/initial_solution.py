"""The first strategy and the first bound, from which our own methods go on."""

from ffp.bounds.quickest_ways import most_merit_in_time
from ffp.bounds.registry import root_bounds_for
from ffp.certificates.writing import certificate_of
from ffp.framework.context import Context
from ffp.methods.greedy import GreedyParameters, greedy
from ffp.problem.bounds import first_threatened, is_trivial
from ffp.problem.instance import Instance
from ffp.problem.objectives import ROUNDS

_LARGE = 1_000_000  # vertices and edges; a second greedy play would only hold the search up


def make_a_start(instance: Instance, context: Context) -> None:
    """Settle a trivial case outright, or else find a first strategy."""
    for rule in root_bounds_for(instance, context.certifying):
        bound = rule.most_saved(instance)
        context.prove(
            bound, certificate_of(instance, bound, rule.steps(instance)) if rule.steps else None
        )
    if instance.objective is ROUNDS:
        context.prove_merit(-bool(first_threatened(instance)))
    if instance.is_timed:
        context.prove_merit(most_merit_in_time(instance))
    if is_trivial(instance):
        context.offer([first_threatened(instance)])
    elif instance.rules.budget == (0,) and not instance.is_timed:  # there is only one strategy
        context.offer([])
        rounds = int(instance.distances[instance.distances < instance.n].max())
        steps = [b"n\n" * rounds, b"c 0\n"]
        context.prove_merit(context.merit, certificate_of(instance, context.merit, steps))
    else:
        is_large = instance.n + instance.m > _LARGE
        greedy(instance, GreedyParameters(rule="degree" if is_large else "both"), context)
