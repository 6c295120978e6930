"""One chain of restarts on each core. They share their best and elite sets after every leg."""

from itertools import product

import numpy as np
from pydantic import Field

from ffp.methods.context import Context
from ffp.methods.greedy import warm_up_greedy
from ffp.methods.models import tiny_instance
from ffp.methods.parameters import LATER, Parameters
from ffp.methods.restarts.chain import Chain, Leg, Walker, advance
from ffp.methods.restarts.history import History
from ffp.methods.restarts.plan import Kinds
from ffp.methods.walls.playing import strategy_of, walls_of
from ffp.methods.walls.relink import relinked
from ffp.support.kernel_cache import compile_lock

_FIRST_LEG, _LONGEST_LEG = 2_000_000, 100_000_000  # in arcs scanned; the longest is about 0.2 s
_UNLIMITED = 2**62
_FLOWS_PER_SECOND, _LARGEST_FLOW = 30_000, 600_000  # vertices and edges


class SearchParameters(Parameters):
    evaluations: int | None = Field(
        default=None,
        ge=1,
        le=_UNLIMITED,
        description="stop after this many moves, on all cores together",
    )
    cuts: bool = Field(
        default=False, description="restart from minimum cuts too", json_schema_extra=LATER
    )
    relinking: bool = Field(
        default=False, description="restart from between elite sets too", json_schema_extra=LATER
    )


class Searcher:
    """Each call of `run` goes on from the last, and from anything better found in between."""

    def __init__(
        self, context: Context, phase: str, walker: Walker, parameters: SearchParameters
    ) -> None:
        self._context, self._phase = context, phase
        size = context.instance.n + context.instance.m
        flows = size <= min(_LARGEST_FLOW, _FLOWS_PER_SECOND * context.time_limit)
        kinds = Kinds(parameters.cuts, parameters.cuts and flows, parameters.relinking)
        self._chains = [
            Chain(np.random.default_rng(seed), History(np.zeros(0, np.uint32), -1), walker, kinds)
            for seed in np.random.SeedSequence(context.seed).spawn(context.cores)
        ]
        total = parameters.evaluations or _UNLIMITED
        self._budgets = [(total + i) // context.cores for i in range(context.cores)]
        # A leg begins and ends with passes over the whole graph, and must be long beside them.
        self._least_work = 60 * size
        self._work = _FIRST_LEG

    @property
    def evaluations(self) -> int:
        return sum(chain.history.evaluations for chain in self._chains)

    def run(self) -> None:
        context = self._context
        while not context.finished() and self.evaluations < sum(self._budgets):
            context.phase(self._phase)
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
        if len(self._chains) > 1:
            elites = [elite for chain in self._chains for elite in chain.history.elites]
            for chain, elite in product(self._chains, elites):
                chain.history.admit(elite)


def compile_search(name: str, walker: Walker) -> None:
    warm_up_greedy()
    with compile_lock(name):
        Searcher(Context(tiny_instance(), 1e6), "", walker, SearchParameters(evaluations=10)).run()
        relinked(tiny_instance(), walls_of([[1]]), walls_of([[2]]))
