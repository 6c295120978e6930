"""Algorithms 5 and 6: local search on each member of the pool, with σ adapting."""

from ffp.methods.grasp.local_search import LocalSearch, may_improve
from ffp.problem.referee import Verdict


def next_sigma(sigma: int, solved: bool) -> int:
    """Algorithm 6, in tenths: widen after a model is solved to optimality, else narrow."""
    return min(10, sigma + 1) if solved else max(0, sigma - 1)


def search_pool(
    search: LocalSearch, pool: list[Verdict], sigma: int, seconds: float
) -> tuple[list[Verdict], int]:
    """Algorithm 5 up to line 8. The best member, `pool[0]`, goes last. Returns what each
    member became, with s* first, and σ.
    """
    context, results = search.context, [pool[0]]
    with context.limited_to(seconds):
        for done, member in enumerate([*pool[1:], pool[0]]):
            if not may_improve(context):
                break
            share = context.remaining() / (len(pool) - done)
            found, solved = search.improve(member, sigma, share)
            results.append(found)
            sigma = next_sigma(sigma, solved)
    return sorted(results, key=lambda each: -each.saved), sigma
