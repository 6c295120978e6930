"""`anneal`: simulated annealing over the set of defended vertices."""

from ffp.methods.anneal.annealer import ANNEAL, Annealer, warm_up_annealer

__all__ = ["ANNEAL", "Annealer", "warm_up_annealer"]
