"""A run's best strategy, and what it has proved."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from ffp.framework.bound import Bound, Certificate
from ffp.problem.instance import Instance
from ffp.problem.merit import least_merit, merit_at_most, score_of
from ffp.problem.referee import Verdict


@dataclass(frozen=True)
class Improvement:
    """A new best strategy, with the bounds that had been proved by then."""

    seconds: float
    saved: int
    phase: str
    score: float | None = None
    bound: int | None = None
    score_bound: float | None = None


class Incumbent(ABC):
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.best: Verdict | None = None
        self.trace: list[Improvement] = []
        self._proved = Bound()
        self._no_merit = least_merit(instance) - 1

    @property
    def merit(self) -> int:
        """Of the best strategy so far. Without one, it is less than any solution's."""
        return self._no_merit if self.best is None else self.best.merit

    @property
    def bound(self) -> int | None:
        """The least proved limit on the number saved, or None."""
        return self._proved.saved

    @property
    def merit_bound(self) -> int | None:
        """The least proved limit on `merit`, or None."""
        return self._proved.merit

    @property
    def score_bound(self) -> float | None:
        """`merit_bound` as a score; None also where the goals are proved infeasible."""
        if self.merit_bound is None or self.infeasible:
            return None
        return score_of(self.instance, self.merit_bound)

    @property
    def certificate(self) -> Certificate | None:
        """The proof of `bound`, if one was handed in."""
        return self._proved.certificate

    @property
    def infeasible(self) -> bool:
        """Whether it is proved that no strategy meets the goals."""
        return self.merit_bound == self._no_merit

    @property
    def saved(self) -> int:
        """What the best strategy so far saves, or -1 if there is none."""
        return -1 if self.best is None else self.best.saved

    def prove(self, bound: int, certificate: Certificate | None = None) -> None:
        """State that no strategy for the whole problem saves more than `bound`.

        A `certificate` of that is a file's path, or its bytes, whole or in parts.
        """
        self._tighten(Bound.on_saved(self.instance, int(bound), certificate))

    def prove_score(self, bound: float) -> None:
        """State that no strategy that meets the goals has a better score than `bound`."""
        self.prove_merit(merit_at_most(self.instance, bound))

    def prove_infeasible(self) -> None:
        """State that no strategy meets the goals."""
        self.prove_merit(self._no_merit)

    def prove_merit(self, bound: int, certificate: Certificate | None = None) -> None:
        """Like `prove_score`, on the scale of `Verdict.merit`."""
        self._tighten(Bound.on_merit(self.instance, int(bound), certificate))

    def _tighten(self, bound: Bound) -> None:
        before = self._proved
        self._proved = before.tightened_by(bound)
        if (self.merit_bound, self.bound) != (before.merit, before.saved):
            self._announce()

    def _keep_if_best(self, verdict: Verdict, seconds: float, phase: str) -> None:
        if verdict.merit > self.merit and not verdict.shortfall:
            self.best = verdict
            bounds = self.bound, self.score_bound
            self.trace.append(Improvement(seconds, verdict.saved, phase, verdict.score, *bounds))
            self._announce()

    @abstractmethod
    def _announce(self) -> None:
        """Called after each change."""
