"""Simulated annealing over the set of defended vertices."""
