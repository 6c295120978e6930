"""Whom to defend before anyone knows where the fire starts."""

import numpy as np

from ffp.framework.context import Context
from ffp.methods.policy.dominators import Sums, add_up
from ffp.methods.policy.futures import sample
from ffp.methods.policy.sampling import Sampler
from ffp.methods.simple_policies import hubs_in
from ffp.problem.graph import Ints
from ffp.problem.instance import Instance
from ffp.support.compiled import Array

_DEEPEST = 200  # rounds
_MORE_FUTURES = 4  # times the usual effort, as each has a fire of its own
_MOST_BATCHES = 12  # for each of which the futures are sampled anew
_COMPARISONS = 4  # samples, by which the choices are judged


class AdvanceSampler(Sampler):
    """Its futures start at random fires, and run to their end."""

    def __init__(self, instance: Instance, effort: float) -> None:
        super().__init__(instance, _MORE_FUTURES * effort, _DEEPEST)
        self._futures.counts.sources = len(instance.fires)
        self._futures.closed_from[:] = 1

    def choose_ahead(self, context: Context) -> tuple[list[int], bool]:
        """The best of the hubs, a greedy choice, and each of those after exchanges.

        Also whether there was time for all of them.
        """
        instance = self._instance
        self._futures.random[:] = np.random.SeedSequence(context.seed).generate_state(1, np.uint64)
        assert context.position is not None
        hubs = np.array(hubs_in(instance, context.position)[0], np.int64)
        with context.limited_to(context.remaining() / 2):
            choices = [hubs, self._exchanged(hubs, context), self._exchanged(hubs, context, True)]
            choices.append(self._exchanged(choices[-1], context))
            is_whole = not context.finished()
        return min(choices, key=self._mean_loss).tolist(), is_whole

    def _exchanged(self, start: Ints, context: Context, is_afresh: bool = False) -> Ints:
        """Batch by batch, the defences give way to those that cut off most beside the others."""
        chosen = start.copy()
        for batch in np.array_split(np.arange(len(start)), min(_MOST_BATCHES, len(start) or 1)):
            if context.finished() or not len(batch):
                return start if is_afresh else chosen
            kept = chosen[: batch[0]] if is_afresh else np.delete(chosen, batch)
            sums = self._sampled(kept)
            for place in batch:
                is_free = self._futures.is_open & self._instance.defendable
                chosen[place] = np.where(is_free, sums.cut_off, -np.inf).argmax()
                self._futures.is_open[chosen[place]] = False
                if place != batch[-1]:
                    add_up(self._futures, sums, False)
        return chosen

    def _sampled(self, defended: Ints) -> Sums:
        futures, nobody = self._futures, np.zeros(0, np.int64)
        futures.is_open[:] = ~self._instance.flags(defended)
        sample(futures, nobody, nobody, _DEEPEST, self._most, int(self._work))
        sums = Sums(np.ones(_DEEPEST + 1), *np.zeros((3, self._instance.n)))
        add_up(futures, sums, True)
        return sums

    def _mean_loss(self, defended: Ints) -> float:
        losses: list[Array] = []
        for _ in range(_COMPARISONS):
            reached = self._sampled(defended).reached
            losses.append(reached @ self._futures.worth / max(1, self._futures.counts.futures))
        return float(np.mean(losses))
