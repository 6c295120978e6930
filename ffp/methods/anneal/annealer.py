"""`anneal`: one chain of restarts on each core, sharing their best set after every leg."""

from functools import cache

import numpy as np
from pydantic import Field

from ffp.methods.anneal.chain import Chain, Leg, advance
from ffp.methods.anneal.restarts import History
from ffp.methods.any_rules import under_any_rules
from ffp.methods.context import Context
from ffp.methods.greedy import warm_up_greedy
from ffp.methods.method import Method
from ffp.methods.models import tiny_instance
from ffp.methods.parameters import Parameters
from ffp.methods.start import make_a_start
from ffp.methods.walls.playing import strategy_of, walls_of
from ffp.problem.bounds import is_trivial
from ffp.problem.instance import Instance
from ffp.support.kernel_cache import compile_lock

_FIRST_LEG, _LONGEST_LEG = 2_000_000, 100_000_000  # in arcs scanned; the longest is about 0.2 s
_UNLIMITED = 2**62


class AnnealParameters(Parameters):
    evaluations: int | None = Field(
        default=None,
        ge=1,
        le=_UNLIMITED,
        description="stop after this many moves, on all cores together",
    )


def anneal(instance: Instance, parameters: AnnealParameters, context: Context) -> None:
    make_a_start(instance, context)
    Annealer(context, parameters.evaluations).run()


class Annealer:
    """Each call of `run` goes on from the last, and from anything better found in between."""

    def __init__(
        self, context: Context, evaluations: int | None = None, *, favour_cuts: bool = False
    ) -> None:
        self._context = context
        seeds = np.random.SeedSequence(context.seed).spawn(context.cores)
        nothing = np.zeros(0, np.uint32)
        self._chains = [
            Chain(np.random.default_rng(s), History(nothing, -1, favour_cuts=favour_cuts))
            for s in seeds
        ]
        total = evaluations or _UNLIMITED
        self._budgets = [(total + i) // context.cores for i in range(context.cores)]
        # A leg begins and ends with passes over the whole graph, and must be long beside them.
        self._least_work = 60 * (context.instance.n + context.instance.m)
        self._work = _FIRST_LEG

    @property
    def evaluations(self) -> int:
        return sum(chain.history.evaluations for chain in self._chains)

    def run(self) -> None:
        context = self._context
        while not context.finished() and self.evaluations < sum(self._budgets):
            context.phase("annealing")
            self._share_best()
            work = max(self._work, min(self._least_work, 10 * _LONGEST_LEG))
            enough = _UNLIMITED if context.merit_bound is None else context.merit_bound
            legs = [
                Leg(chain, work, budget, enough, context.remaining())
                for chain, budget in zip(self._chains, self._budgets, strict=True)
            ]
            self._chains = context.map(advance, legs)
            self._work = min(self._work * 3 // 2, _LONGEST_LEG)
            best = self._best()
            if best.merit > context.merit:
                context.offer(strategy_of(context.instance, best.walls))

    def _best(self) -> History:
        return max((chain.history for chain in self._chains), key=lambda history: history.merit)

    def _share_best(self) -> None:
        best, known = self._best(), self._context.best
        if known is not None and known.merit > best.merit:
            best = History(walls_of(known.strategy), known.saved, known.merit)
        for history in (chain.history for chain in self._chains):
            if history.merit < best.merit:
                history.saved, history.merit, history.walls = best.saved, best.merit, best.walls


@cache
def _compile() -> None:
    warm_up_greedy()
    with compile_lock("anneal"):
        Annealer(Context(tiny_instance(), 1e6), evaluations=10).run()


def warm_up_annealer(instance: Instance, solver: str = "") -> None:
    if not is_trivial(instance):
        _compile()


ANNEAL = under_any_rules(Method(anneal, AnnealParameters, warm_up=warm_up_annealer, spreads=True))
