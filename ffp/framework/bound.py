"""All that a run has proved."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike

from ffp.problem.instance import Instance
from ffp.problem.merit import least_merit, merit_within

Certificate = str | PathLike[str] | bytes | Iterable[bytes]


@dataclass(frozen=True)
class Bound:
    """No strategy that meets the goals has more `merit`. None says nothing.

    Where it was proved by counting, `saved` is that count, and `certificate` may be its proof.
    """

    merit: int | None = None
    saved: int | None = None
    certificate: Certificate | None = None

    @classmethod
    def on_saved(cls, instance: Instance, saved: int, certificate: Certificate | None) -> "Bound":
        merit = max(merit_within(instance, saved), least_merit(instance) - 1)
        return cls(merit, saved, certificate)

    @classmethod
    def on_merit(cls, instance: Instance, merit: int, certificate: Certificate | None) -> "Bound":
        if instance.merit_is_saved:
            return cls.on_saved(instance, merit, certificate)
        return cls(max(merit, least_merit(instance) - 1))

    def tightened_by(self, other: "Bound") -> "Bound":
        """Of two equal counts, the first to have a certificate is kept."""
        merits = [each.merit for each in (self, other) if each.merit is not None]
        counts = [each for each in (self, other) if each.saved is not None]
        best = min(counts, key=lambda each: (each.saved, each.certificate is None), default=self)
        return Bound(min(merits, default=None), best.saved, best.certificate)
