"""What a run waits for while its clock stands still."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Wait:
    what: str  # completes "waiting for"
    is_compiling: bool = False
    hosts: frozenset[str] = frozenset()  # those of a run with several cores that compile

    @property
    def phase(self) -> str:
        where = f" on {', '.join(sorted(self.hosts))}" if self.hosts else ""
        return "loading" if self == LOADING else f"waiting for {self.what}{where}"

    @property
    def reason(self) -> str:
        """For a user who wonders why nothing happens."""
        if self == COMPILING:
            return f"{self.phase} (once only, for about 20 s)"
        return self.phase if self.hosts else f"waiting for {self.what}"


LOADING = Wait("the method to load")
COMPILING = Wait("kernels to compile", is_compiling=True)


def compiling_on(hosts: Iterable[str]) -> Wait:
    return Wait(COMPILING.what, is_compiling=True, hosts=frozenset(hosts))
