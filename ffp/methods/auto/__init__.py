"""The default method: annealing, exact searches and models, each where it pays."""
