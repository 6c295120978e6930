"""The phases that a run shows before its clock starts."""

from collections.abc import Iterable

LOADING = "loading"
COMPILING = "waiting for kernels to compile"
_REASONS = {
    LOADING: "waiting for the method to load",
    COMPILING: f"{COMPILING} (once only, for about 20 s)",
}


def compiling_on(hosts: Iterable[str]) -> str:
    """The phase of a run with several cores, while these of its hosts compile."""
    return f"{COMPILING} on {', '.join(sorted(set(hosts)))}"


def hosts_compiling_in(phase: str) -> list[str]:
    return phase.partition(f"{COMPILING} on ")[2].split(", ")


def reason_in(phase: str) -> str | None:
    """What a run in this phase is waiting for, if it is."""
    return _REASONS.get(phase) or (phase if phase.startswith("waiting for") else None)
