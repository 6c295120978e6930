"""Proved limits on the number saved. docs/proofs.md gives the argument for each."""
