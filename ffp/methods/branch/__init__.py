"""`branch`: the exact search."""

from ffp.methods.branch.prover import BRANCH, Prover, warm_up_prover

__all__ = ["BRANCH", "Prover", "warm_up_prover"]
