"""The model of a forest in which only a pool of vertices may be defended.

y[v] says that v is saved. It is at least y of v's nearest ancestor in the pool, and the difference
says that v is defended.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ffp.bounds.subtrees import Trees
from ffp.mip.model import Flags, Model, Sum
from ffp.support.compiled import Array


@dataclass(frozen=True)
class Pool:
    trees: Trees
    members: Array
    above: Array  # each member's nearest ancestor among the members, or -1
    defended: Any  # a sparse matrix, from y to whether each member is defended
    by_depth: Any  # from y to the walls at each depth

    @classmethod
    def of(cls, trees: Trees, is_member: Flags) -> "Pool":
        from scipy.sparse import csr_array, eye_array

        ancestor = trees.parent.copy()
        while len(far := np.flatnonzero((ancestor >= 0) & ~is_member[ancestor])):
            ancestor[far] = ancestor[ancestor[far]]
        members = np.flatnonzero(is_member)
        above = np.where(ancestor[members] < 0, -1, np.searchsorted(members, ancestor[members]))
        size, inner = len(members), np.flatnonzero(above >= 0)
        ones = np.ones(size, np.int64)
        links = csr_array((ones[inner], (inner, above[inner])), shape=(size, size))
        defended = eye_array(size, dtype=np.int64, format="csr") - links
        cells = (trees.depth[members], np.arange(size))
        depths = csr_array((ones, cells), shape=(len(trees.firefighters), size))
        return cls(trees, members, above, defended, (depths @ defended).tocsr())

    @property
    def worth(self) -> Array:
        """From y to the number saved."""
        return self.trees.size[self.members] @ self.defended

    def prices(self, seconds: float) -> Array | None:
        """What one more firefighter at each depth is worth in the linear relaxation."""
        from scipy.optimize import linprog
        from scipy.sparse import vstack

        rows = vstack([self.by_depth, -self.defended])
        limits = np.concatenate([self.trees.firefighters, np.zeros(len(self.members))])
        solved = linprog(-self.worth, rows, limits, bounds=(0, 1), options={"time_limit": seconds})
        return -solved.ineqlin.marginals[: self.by_depth.shape[0]] if solved.success else None

    def model(self) -> Model:
        """Its objective is the number of reachable vertices that are not saved."""
        model = Model()
        y = model.add_variables(np.ones(len(self.members), dtype=bool))
        inner = self.above >= 0
        model.add_clauses(y[inner], -y[self.above[inner]])
        rows = self.by_depth
        for depth, limit in enumerate(self.trees.firefighters.tolist()):
            cells = slice(rows.indptr[depth], rows.indptr[depth + 1])
            if cells.stop > cells.start:
                model.at_most.append((Sum(y[rows.indices[cells]], rows.data[cells], 0), limit))
        model.objective = Sum(y, -self.worth, len(self.trees.size))
        return model

    def walls(self, values: Flags) -> Array:
        """The vertices that a solution of the model defends."""
        return self.trees.vertices[self.members[self.defended @ values[2:].astype(np.int64) > 0]]
