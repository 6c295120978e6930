"""Algorithm 3: solve M-FFM with only the vertices near a solution's defences defendable."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ffp.framework.context import Context
from ffp.methods.components.solver_calls import run_model
from ffp.methods.grasp.neighbourhood import neighbourhood
from ffp.methods.grasp.parameters import GraspParameters
from ffp.mip.formulation import Formulation
from ffp.mip.solvers import MAX_ROWS
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict
from ffp.problem.strategy import Strategy, defended_in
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


def horizon_for(solution: Verdict, epsilon: float) -> int:
    """T = ⌈(1 + ε)·Ts⌉, and long enough for a round in which nothing burns."""
    burning_rounds = sum(1 for burned in solution.burned_in[1:] if burned)
    return max(math.ceil((1 + epsilon) * solution.rounds - 1e-9), burning_rounds + 1)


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
        instance, best = self.context.instance, solution
        formulation = Formulation(
            min(horizon_for(solution, self.parameters.epsilon), instance.n),
            defendable=np.array(sorted(self.defendable(solution, sigma)), dtype=np.int64),
            contained=True,
            lean=True,
            start=solution,
        )
        if formulation.estimated_rows(instance) > MAX_ROWS:
            return solution, False

        def keep(strategy: Strategy) -> None:
            nonlocal best
            verdict = self.context.offer(strategy)
            if verdict.saved >= best.saved:
                best = verdict

        solved, assisted = False, self.parameters.assisted
        with self.context.limited_to(seconds):
            if assisted:
                from ffp.methods.grasp.assistance import assist

                found, solved = assist(self.context, formulation, solution)
                keep(found.strategy)
                formulation = replace(formulation, start=best)
            if not solved:
                solved = run_model(formulation, self.context, keep, heuristics=not assisted).solved
        if self.redraw is not None:
            self.ranked = self.redraw()
        return best, solved
