"""Algorithm 7: local search again and again from the best solution."""

from ffp.methods.grasp.adaptive import next_sigma
from ffp.methods.grasp.local_search import LocalSearch, may_improve
from ffp.problem.referee import Verdict

# There is time for this many searches at least, since each moves a wall by k steps at most.
_SEARCHES = 8


def intensify(search: LocalSearch, solution: Verdict, sigma: int, first_sigma: int) -> Verdict:
    """Ends when time is up, the neighbourhood stays the same, or σ sticks for a second time."""
    context = search.context
    seconds = context.remaining() / _SEARCHES
    restarted = False
    while may_improve(context):
        found, solved = search.improve(solution, sigma, seconds)
        updated = next_sigma(sigma, solved)
        converged = search.defendable(solution, sigma) == search.defendable(found, updated)
        solution = found
        if converged or (updated == sigma and restarted):
            break
        if updated == sigma:
            updated, restarted = first_sigma, True
        sigma = updated
    return solution
