"""Using the branch and bound to prove the best strategy optimal, or else to bound the optimum."""

import math

from ffp.methods.anneal.walls import strategy_of
from ffp.methods.auto.branching import FOUND, REFUTED, SEARCHING, WALLS, WORK, Tree, search
from ffp.methods.context import Context

_SLICE_WORK = 3_000_000


class Prover:
    """Each method works until the context's deadline at most."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._tree: Tree | None = None
        self.stuck = False  # the proof needs more rounds than the search can hold

    def prove(self) -> None:
        """Look for a better strategy until there is none. Goes on from the last call."""
        context = self._context
        self.stuck = False
        while not context.finished() and not self.stuck:
            context.phase("branch and bound")
            if self._tree is None or self._tree.target != context.saved + 1:
                self._tree = Tree.of(context.instance, context.saved + 1)
            self.stuck = self._settle(self._tree) not in (FOUND, REFUTED, SEARCHING)
        if self.stuck:
            self._tree = None

    def tighten_bound(self) -> None:
        """Refute ever lower targets. One that is far above the optimum is refuted at once."""
        context = self._context
        seconds, too_hard = context.remaining() / 4, context.saved + 1
        while not context.finished() and context.bound is not None and too_hard < context.bound:
            context.phase("bounding")
            gaps = (max(1, too_hard - context.saved), context.bound - context.saved)
            target = max(too_hard + 1, context.saved + math.isqrt(gaps[0] * gaps[1]))
            with context.limited_to(seconds):
                if self._settle(Tree.of(context.instance, target)) not in (FOUND, REFUTED):
                    too_hard = target

    def _settle(self, tree: Tree) -> int:
        context, answer = self._context, SEARCHING
        while answer == SEARCHING and context.remaining():
            answer = search(tree, int(tree.counts[WORK]) + _SLICE_WORK)
        if answer == FOUND:
            context.offer(strategy_of(context.instance, tree.walls[: tree.counts[WALLS]]))
        elif answer == REFUTED:
            context.prove(tree.target - 1)
        return answer
