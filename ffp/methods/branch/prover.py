"""The search's two uses: to prove the best strategy optimal, and meanwhile to lower the bound."""

import math
import os
from collections.abc import Iterator

from ffp.bounds.paths.root_bound import path_bounds
from ffp.bounds.paths.routes import Routes
from ffp.bounds.paths.sharing import Loads
from ffp.bounds.paths.sheltering import most_logged
from ffp.bounds.position import SearchPosition
from ffp.certificates.log import Log
from ffp.certificates.writing import certificate_of
from ffp.framework.context import Context
from ffp.framework.method import Method
from ffp.framework.parameters import Parameters
from ffp.framework.scheduler import Activity, TimeSharing, take_turns
from ffp.methods.branch.refutation import Refutation, reach_of
from ffp.methods.branch.tasks import warm_up_search, warm_up_search_under_rules
from ffp.methods.components.fewest_firefighters import with_fewest_firefighters
from ffp.methods.components.initial_solution import make_a_start
from ffp.methods.greedy import warm_up_greedy
from ffp.problem.bounds import is_trivial
from ffp.problem.budget import rounds_to_defend
from ffp.problem.instance import Instance
from ffp.problem.tiny import tiny_instance
from ffp.support.warm_up import WarmUp

# docs/proofs.md argues for the pruning under each of these. A new rule needs its own argument.
_HONOURS = ("directed", "budget", "values", "undefendable", "protect", "save", "rounds")
_NEAR_ROUNDS = 24  # a gap of so many rounds' firefighters is one that a proof may close
_LEAST_PATIENCE = 0.02  # seconds
_OWED = 3  # times as long as a bound at the root took in vain


def branch(instance: Instance, parameters: Parameters, context: Context) -> None:
    make_a_start(instance, context)
    Prover(context).run()


class Prover:
    """Each call of `run` goes on from the last, and from anything better found in between."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._name = os.urandom(8)
        self._proof = Refutation(context, context.merit + 1, "proof", self._name)
        self._attempt: Refutation | None = None
        self._root_bounds = _root_bounds(context)
        self._full = int(context.instance.weights.sum())
        self._mean_weight = self._full / context.instance.n
        self._stride = 0.5  # the share of the gap that the next attempt is to close
        self._raise_at = 0.0
        self._owed = 0.0  # seconds, to the attempts, before the next bound at the root
        self._bounding = Activity(self._lower_bound, self._bounding_share)
        self._activities = [self._bounding, Activity(self.prove, self._proof_share)]
        self._turns = TimeSharing[Activity]()

    @property
    def near(self) -> bool:
        instance = self._context.instance
        vertices = self._gap / self._mean_weight if self._mean_weight else 0
        return rounds_to_defend(instance, math.ceil(vertices)) <= _NEAR_ROUNDS

    @property
    def _gap(self) -> int:
        context = self._context
        return (self._full if context.merit_bound is None else context.merit_bound) - context.merit

    def run(self) -> None:
        take_turns(self._context, self._activities, self._turns)

    def prove(self) -> None:
        """The proof alone, for a caller that has no use for a bound short of it."""
        self._context.phase("branch and bound")
        while not self._context.finished():
            self._proof.advance()

    def _proof_share(self) -> float:
        return 0.9 if self.near or self._context.best is None else 0.2

    def _bounding_share(self) -> float:
        return 0.0 if self._gap <= 1 else round(1 - self._proof_share(), 1)

    def _lower_bound(self) -> None:
        """Refute ever lower targets. An attempt that takes too long gets a higher target.

        What it has refuted so far stays refuted, so no work is lost.
        """
        context = self._context
        context.phase("bounding")
        while not context.finished() and self._gap > 1:
            if self._owed <= 0 and self._take_root_bound():
                continue
            bound, attempt = context.merit + self._gap, self._attempt
            if attempt is None or attempt.target > bound:
                target = bound - int(self._stride * (self._gap - 1))
                attempt = self._attempt = Refutation(context, target, "bound", self._name)
                self._raise_at = self._patience()
            began = context.elapsed()
            attempt.advance()
            self._owed -= context.elapsed() - began
            if attempt.done and attempt.seconds < self._raise_at / 4:
                self._stride = min(0.7, 1.5 * self._stride)
            elif not attempt.done and attempt.seconds > self._raise_at and attempt.target < bound:
                attempt.target += (bound - attempt.target + 1) // 2
                self._stride /= 1.5
                self._raise_at += self._patience() / 2

    def _take_root_bound(self) -> bool:
        """False if none is left. Each costs more than the last, so one that fails must wait."""
        context, gap, began = self._context, self._gap, self._context.elapsed()
        found = next(self._root_bounds, None)
        if found is not None:
            context.prove(*found)
            self._owed = 0.0 if self._gap < gap else _OWED * (context.elapsed() - began)
        return found is not None

    def _patience(self) -> float:
        """As long as all the attempts before, but no more than half of what bounding can expect."""
        context, spent = self._context, self._bounding.seconds
        to_come = spent * (context.time_limit / context.elapsed() - 1)
        return max(_LEAST_PATIENCE, min(spent, to_come / 2))


def _root_bounds(context: Context) -> Iterator[tuple[int, Iterator[bytes]]]:
    """Path sharing, one round further each time, until that has stopped helping."""
    instance = context.instance
    routes, bounds = Routes.of(instance), [instance.n]
    routes.counts.reach = reach_of(context)
    log = Log.of(context.certifying * most_logged(instance))
    for bound in path_bounds(SearchPosition.of(instance, log), routes, Loads.of(routes), passes=6):
        yield bound, certificate_of(instance, bound, [log.take_text()])
        if bound > bounds[-1]:
            return
        bounds.append(bound)
        routes.counts.reach = reach_of(context)


def warm_up_path_bounds() -> None:
    next(_root_bounds(Context(tiny_instance(), 1)))


def warm_up_certificates() -> None:
    next(_root_bounds(Context(tiny_instance(), 1, certifying=True)))


def prover_kernels(parameters: object, context: Context) -> list[WarmUp]:
    if is_trivial(context.instance):
        return []
    search = warm_up_search if context.instance.is_counting else warm_up_search_under_rules
    return [
        search,
        warm_up_path_bounds,
        warm_up_greedy,
        *[warm_up_certificates] * context.certifying,
    ]


BRANCH = with_fewest_firefighters(
    Method(branch, kernels=prover_kernels, spreads=True, honours=_HONOURS)
)
