"""The integer models, written once, and the solvers that take them."""
