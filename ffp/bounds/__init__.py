"""Proved limits on the number saved. docs/methods.md gives the argument for each."""
