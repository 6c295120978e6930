"""Algorithm 7: local search again and again from the best solution."""

from ffp.methods.grasp.adaptive import next_sigma
from ffp.methods.grasp.local_search import LocalSearch
from ffp.problem.referee import Verdict


def intensify(search: LocalSearch, solution: Verdict, sigma: int, first_sigma: int) -> Verdict:
    """Ends when time is up, the neighbourhood stays the same, or σ sticks for a second time."""
    context = search.context
    # Each search gets half of what is left, so that σ can react to one that does not finish.
    shortest = context.remaining() / 4
    restarted = False
    while context.remaining():
        found, solved = search.improve(solution, sigma, max(shortest, context.remaining() / 2))
        updated = next_sigma(sigma, solved)
        converged = search.defendable(solution, sigma) == search.defendable(found, updated)
        solution = found
        if converged or (updated == sigma and restarted):
            break
        if updated == sigma:
            updated, restarted = first_sigma, True
        sigma = updated
    return solution
