"""`tree`: the exact method for forests."""

from ffp.methods.tree.forest import TREE, burns_as_trees, solve_trees, tree_kernels

__all__ = ["TREE", "burns_as_trees", "solve_trees", "tree_kernels"]
