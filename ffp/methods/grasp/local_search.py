"""Algorithm 3: solve M-FFM with only the vertices near a solution's defences defendable."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ffp.framework.context import Context, RestrictedVerdict
from ffp.methods.grasp.neighbourhood import neighbourhood
from ffp.methods.grasp.parameters import GraspParameters
from ffp.methods.grasp.recording import recorded
from ffp.methods.parts.restricted import (
    is_too_large,
    restricted_model,
    solve_from_start,
    with_status,
)
from ffp.mip.formulation import Formulation
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict
from ffp.problem.strategy import defended_in
from ffp.support.compiled import Array


def may_improve(context: Context) -> bool:
    """Whether there is time left, and more than the first fires burn."""
    instance = context.instance
    return context.remaining() > 0 and context.saved < instance.n - len(instance.fires)


def ranking(instance: Instance, criterion: str, seed: int | np.random.Generator) -> Array:
    """All vertices, best first by the criterion f. Ties fall at random."""
    if criterion == "descendants":
        merit = descendant_counts(instance)
    else:
        merit = instance.graph.degrees if criterion == "degree" else np.zeros(instance.n)
    return np.lexsort((np.random.default_rng(seed).random(instance.n), -merit))


def descendant_counts(instance: Instance) -> Array:
    """§2.2.2: the vertices of the same component that are farther from B."""
    from scipy.sparse.csgraph import connected_components

    _, component = connected_components(instance.graph.matrix(), directed=False)
    base = component.astype(np.int64) * (instance.n + 1)
    keys = np.sort(base + instance.distances)
    end = np.searchsorted(keys, base + instance.n, side="right")
    return end - np.searchsorted(keys, base + instance.distances, side="right")


@dataclass
class LocalSearch:
    """σ is given in whole tenths throughout, so that it can be compared exactly."""

    parameters: GraspParameters
    context: Context
    ranked: Array
    # Replaces `ranked` after each search. A whole layer ties on descendants, so a single order
    # would shut the same vertices out of every search.
    redraw: Callable[[], Array] | None = None

    def defendable(self, solution: Verdict, sigma: int) -> frozenset[int]:
        """The defended vertices, and the best σ of the others in their k-neighbourhood."""
        instance, defended = self.context.instance, defended_in(solution.strategy)
        near = neighbourhood(instance, defended, self.parameters.k)
        near[[*defended, *instance.fires]] = False
        candidates = self.ranked[near[self.ranked]]
        return frozenset([*defended, *candidates[: -(-len(candidates) * sigma // 10)].tolist()])

    def improve(self, solution: Verdict, sigma: int, seconds: float) -> tuple[Verdict, bool]:
        """The best solution found, and whether it is optimal for the restricted model."""
        context, defendable = self.context, self.defendable(solution, sigma)
        model = restricted_model(context.instance, solution, defendable, self.parameters.epsilon)
        context.phase(context.current_phase, f"σ = {sigma / 10:g}")
        with recorded(context, "model") as noted, context.limited_to(seconds):
            found = self._solve(model, solution)
            noted |= {
                "sigma": sigma / 10,
                "defendable": len(defendable),
                "horizon": model.horizon,
                "rows": model.estimated_rows(context.instance),
                "status": found.status,
                "start": solution.saved,
                "saved": found.saved,
            }
        if self.redraw is not None and found.status != "too_large":
            self.ranked = self.redraw()
        return found, found.status == "optimal"

    def _solve(self, model: Formulation, start: Verdict) -> RestrictedVerdict:
        context = self.context
        if not self.parameters.assisted or is_too_large(model, context.instance):
            return solve_from_start(model, context)
        from ffp.methods.grasp.assistance import assist

        found, solved = assist(context, model, start)
        found = context.offer(found.strategy)
        if solved:
            return with_status(found, "optimal")
        return solve_from_start(replace(model, start=found), context, heuristics=False)
