"""Price the walls of each depth, and let a solver choose among the vertices left."""

import math

import numpy as np

from ffp.bounds.subtrees import Priced, Trees, priced
from ffp.errors import InputError, quoted
from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.framework.parameters import Parameters
from ffp.methods.branch import Prover, prover_kernels
from ffp.methods.components.initial_solution import make_a_start
from ffp.methods.components.solver_calls import solver_warm_up, with_licence
from ffp.methods.greedy import warm_up_greedy
from ffp.methods.tree.pool import Pool
from ffp.mip.model import Flags
from ffp.mip.solvers import load_solver
from ffp.problem.instance import Instance
from ffp.problem.tiny import tiny_instance
from ffp.search.walls.strategies import strategy_of
from ffp.support.compiled import Array
from ffp.support.warm_up import WarmUp

_MOST_PRICINGS = 60
_LARGEST_POOL = 100_000  # a solver would overrun its limit on more


def tree(instance: Instance, parameters: Parameters, context: Context) -> None:
    """Between two fires of one tree a vertex has no fixed depth, and the search takes over."""
    make_a_start(instance, context)
    solve_trees(context)
    Prover(context).run()


def burns_as_trees(instance: Instance) -> bool:
    """Whether the fire has only one way to each vertex."""
    return instance.m < instance.n and Trees.of(instance) is not None


def solve_trees(context: Context, proving: bool = True) -> None:
    """Does nothing unless the fire burns as trees. Its bounds have no certificates."""
    trees = None if context.finished() else Trees.of(context.instance)
    if trees is None:
        return
    context.phase("pricing")
    best, is_member = _price(trees, context)
    if proving:
        context.prove(best.bound)
    context.phase("tree model")
    with context.limited_to(context.remaining() / 3):
        _solve(trees, is_member, context)
    # A better strategy than the best defends only vertices that the bound still allows.
    saved = context.saved
    bound = max(saved, _solve(trees, best.bound_with > saved, context))
    if proving:
        context.prove(bound)


def _price(trees: Trees, context: Context) -> tuple[Priced, Flags]:
    """Column generation: the best bound met, and the pool of vertices that led to it."""
    best = priced(trees, np.zeros(len(trees.firefighters)))
    is_member = _leading(trees, np.ones(len(trees.size), dtype=bool), trees.size)
    for _ in range(_MOST_PRICINGS):
        is_over = context.finished() or best.bound == context.saved
        prices = None if is_over else Pool.of(trees, is_member).prices(context.remaining())
        if prices is None:
            break
        latest = priced(trees, prices)
        best = min(best, latest, key=lambda each: each.bound)
        new = _leading(trees, latest.chosen & ~is_member, latest.gain)
        if not new.any():
            break
        is_member |= new
    return best, is_member


def _leading(trees: Trees, among: Flags, merit: Array) -> Flags:
    """At each depth, a few more of the best vertices than there are firefighters."""
    order = np.flatnonzero(among)
    order = order[np.lexsort((-merit[order], trees.depth[order]))]
    depth = trees.depth[order]
    place = np.arange(len(order)) - np.searchsorted(depth, depth)
    leading = np.zeros(len(among), dtype=bool)
    leading[order[place < 2 * trees.firefighters[depth] + 4]] = True
    return leading


def _solve(trees: Trees, is_member: Flags, context: Context) -> int:
    """Offers what the solver finds. Returns a bound on the strategies within the pool."""
    instance = context.instance
    if not is_member.any():
        return trees.unreachable
    if context.finished() or is_member.sum() > _LARGEST_POOL:
        return instance.n
    pool, found = Pool.of(trees, is_member), list[Flags]()
    model = pool.model()
    solve = load_solver(context.solver).solve
    outcome = with_licence(context, lambda limits: solve(model, limits, found.append, context.stop))
    if found:
        context.offer(strategy_of(instance, pool.walls(min(found, key=model.objective.value))))
    burned = int(outcome.bound) if math.isfinite(outcome.bound) else 0
    return trees.unreachable + len(trees.size) - burned


def _check(instance: Instance, parameters: Parameters, solver: str) -> None:
    from scipy.sparse.csgraph import minimum_spanning_tree

    matrix = instance.graph.matrix()
    forest = minimum_spanning_tree(matrix)
    if forest.nnz < instance.m:
        ends = (end[0] for end in (matrix - forest - forest.T).nonzero())
        edge = " to ".join(quoted(instance.graph.name(int(end))) for end in ends)
        raise InputError(
            f"it needs a forest, and the edge from {edge} lies on a cycle. "
            "Use --method auto or --method branch, which take any graph."
        )


def warm_up_trees() -> None:
    import scipy.optimize  # noqa: F401

    trees = Trees.of(tiny_instance())
    assert trees is not None
    priced(trees, np.zeros(len(trees.firefighters)))


def tree_kernels(parameters: object, context: Context) -> list[WarmUp]:
    return [
        *prover_kernels(None, context),
        warm_up_greedy,
        warm_up_trees,
        solver_warm_up(context.solver),
    ]


TREE = Method(tree, uses_solver=True, kernels=tree_kernels, check=_check, honours={"budget"})
