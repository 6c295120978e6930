"""One chain of restarts on each core. Late in the run they share their elite after each slice."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from ffp.framework.context import Context
from ffp.problem.instance import Instance
from ffp.problem.referee import Verdict
from ffp.problem.tiny import tiny_instance
from ffp.search.restarts.chain import Chain, TimeSlice, Workspace, elite_solution_of
from ffp.search.restarts.elite import Elite, EliteSolution
from ffp.search.restarts.kinds import CUTS, FROM_HINT, RELINKING, WALKS
from ffp.search.restarts.shares import RestartStatistics
from ffp.search.tuning import SHARING, SLICE, WORK
from ffp.search.walls.fire import Fire
from ffp.search.walls.renumbering import nearest_first
from ffp.search.walls.strategies import strategy_of, walls_of
from ffp.support import clock
from ffp.support.compiled import Array

UNLIMITED = 2**62


class Searcher:
    """Each call of `run` goes on from the last, and from anything better found in between."""

    def __init__(
        self,
        context: Context,
        phase: str,
        *,
        walks: bool = True,
        cuts: bool = True,
        relinking: bool = False,
        evaluations: int | None = None,
        candidates: int = 0,
        tenure: int = 0,
        hint: Sequence[int] = (),
    ) -> None:
        """Walks anneal, unless there are `candidates` for a tabu search.

        A `hint` is a set of walls to start from, even if the firefighters cannot build it in time.
        """
        self._context, self._phase, self._tabu = context, phase, (candidates, tenure)
        self._kinds = CUTS * cuts + WALKS * walks + RELINKING * relinking + FROM_HINT * bool(hint)
        self._hint = list(hint)
        self._limit = evaluations
        self._chains: list[Chain] = []
        self._seconds, self._offering = SLICE.first, 0.0
        self._offered: Verdict | None = None

    @property
    def leads(self) -> bool:
        """Whether the run's best strategy is one that it found."""
        return self._offered is not None and self._offered is self._context.best

    @property
    def evaluations(self) -> int:
        return sum(chain.evaluations for chain in self._chains)

    @property
    def walls(self) -> Array:
        """Of its best set, once it has run. Unlike a strategy, it has none for spare crews."""
        best = max((chain.best for chain in self._chains), key=lambda each: each.merit)
        return nearest_first(self._context.instance).original[best.walls]

    def run(self) -> None:
        context = self._context
        while not context.finished() and self.evaluations < (self._limit or UNLIMITED):
            context.phase(self._phase)
            self._share()
            slices = [self._time_slice(place, chain) for place, chain in enumerate(self._chains)]
            self._chains = context.map(advance, slices)
            self._seconds = min(SLICE.growth * self._seconds, SLICE.longest)
            best = max((chain.best for chain in self._chains), key=lambda each: each.merit)
            if best.merit > context.merit:
                self._offer(best.walls)

    def _offer(self, walls: Array) -> None:
        began, near = clock.now(), nearest_first(self._context.instance)
        strategy = strategy_of(near.instance, walls)
        verdict = self._context.offer([near.original[list(each)].tolist() for each in strategy])
        if verdict is self._context.best:
            self._offered = verdict
        self._offering = clock.now() - began

    def _time_slice(self, place: int, chain: Chain) -> TimeSlice:
        context, work, evaluations = self._context, UNLIMITED, UNLIMITED
        items = context.instance.n + context.instance.m
        length = max(self._seconds, SLICE.least_per_item * items)
        seconds = min(max(length, SLICE.least_per_offer * self._offering), context.remaining())
        if self._limit is not None:
            work, seconds = chain.work + int(length * WORK.per_second), context.remaining()
            evaluations = (self._limit + place) // context.cores
        enough = UNLIMITED if context.merit_bound is None else context.merit_bound
        stop = context.stop if context.cores == 1 else None  # an event cannot be pickled
        latest = context.time_limit - context.elapsed()
        return TimeSlice(chain, work, evaluations, enough, seconds, latest, stop)

    def _share(self) -> None:
        context, near = self._context, nearest_first(self._context.instance)
        if not self._chains:
            no_walls = self._member(walls_of([]))
            for seed in np.random.SeedSequence(context.seed).spawn(context.cores):
                elite = Elite(near.reachable, [no_walls])
                random = np.random.default_rng(seed)
                statistics = RestartStatistics.of(near, self._kinds)
                self._chains.append(Chain(random, self._tabu, elite, statistics, no_walls.merit))
                self._chains[-1].hint = near.number[self._hint].astype(np.uint32)
        done = self.evaluations if self._limit else context.elapsed()
        is_late = done >= SHARING.apart * (self._limit or context.time_limit)
        for chain, other in permutations(self._chains, 2) if is_late else ():
            own = {(member.merit, member.size) for member in chain.elite.members}
            for member in other.elite.members:
                if (member.merit, member.size) not in own:
                    chain.elite.admit(member)
        if context.best is not None and all(context.merit > c.best.merit for c in self._chains):
            known = self._member(near.number[walls_of(context.best.strategy)].astype(np.uint32))
            for chain in self._chains:
                chain.elite.admit(known)

    def _member(self, walls: Array) -> EliteSolution:
        near = nearest_first(self._context.instance)
        return elite_solution_of(near, Fire.of(near.instance, near.available), walls, is_cut=False)


def advance(instance: Instance, time_slice: TimeSlice) -> Chain:
    """Run restarts until the slice ends. The scheduler picks the kind of each."""
    space, chain = Workspace(nearest_first(instance), time_slice), time_slice.chain
    while space.going():
        shares = chain.statistics.shares(chain.work)
        kind = chain.kind_turns.choose(
            shares, lambda _: WORK.least_turn_per_burned * chain.best.size
        )
        kind.take_turn(space, kind)
        chain.kind_turns.charge(kind, space.work - chain.work)
        chain.statistics.idle[kind] += space.work - chain.work
        chain.work = space.work
    return chain


def warm_up_walks(timed: bool = False) -> None:
    Searcher(Context(tiny_instance(timed), 1e6), "", evaluations=30, cuts=False).run()


def warm_up_sweeps(timed: bool = False) -> None:
    Searcher(Context(tiny_instance(timed), 1e6), "", evaluations=30, walks=False).run()


def warm_up_walks_in_time() -> None:
    warm_up_walks(timed=True)


def warm_up_sweeps_in_time() -> None:
    warm_up_sweeps(timed=True)
