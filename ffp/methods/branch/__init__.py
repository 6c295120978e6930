"""`branch`: the exact search."""

from ffp.methods.branch.prover import BRANCH, Prover, prover_kernels

__all__ = ["BRANCH", "Prover", "prover_kernels"]
