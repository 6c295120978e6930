"""Times as users state them: one number, or the releases of firefighters.

`ffp --help` reads this file, so it imports no library.
"""

import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ffp.errors import InputError, quoted

LONGEST, SHORTEST = 1e100, 1e-100
_MOST_RELEASED = 1_000_000_000
Releases = tuple[tuple[float, int], ...]


def exactly(time: float) -> Fraction:
    """The decimal that was typed, and not the binary number that is nearest to it."""
    return Fraction(repr(time))


def in_words(time: float) -> str:
    return f"{time:.15g}"


def duration_from(given: Any, flag: str, may_be_zero: bool = False) -> float:
    """Rounded to 15 digits, so that 3 * 0.1 is 0.3."""
    try:
        time = math.nan if isinstance(given, bool) else float(in_words(float(given)))
    except (TypeError, ValueError, OverflowError):
        time = math.nan
    if not (SHORTEST <= time <= LONGEST or (may_be_zero and time == 0)):
        least = "0 or more" if may_be_zero else "more than 0"
        raise InputError(f"--{flag} takes a time of {least}, as in 2.5, not {quoted(given)}")
    return time + 0.0


def releases_from(given: Any) -> Releases:
    """From "10:3,25.5:2", from pairs, or from a dictionary of counts by time."""
    if isinstance(given, str):
        parts = re.split(r"\s*[,;]\s*|\s+", re.sub(r"\s*:\s*", ":", given.strip()))
        given = [part.split(":") for part in parts]
    elif isinstance(given, Mapping):
        given = sorted(map(_release, given.items()))
    releases = tuple(map(_release, given if isinstance(given, Iterable) else [given]))
    times = [time for time, _ in releases]
    if not releases or times != sorted(times):
        raise InputError("--releases lists its times in rising order, as in 10:3,25.5:2")
    return releases


def _release(pair: Any) -> tuple[float, int]:
    parts = list(pair) if isinstance(pair, Iterable) and not isinstance(pair, str) else [pair]
    count = re.fullmatch(r"([0-9]{1,10})(\.0*)?", str(parts[-1])) if len(parts) == 2 else None
    if not count or int(count[1]) > _MOST_RELEASED:
        raise InputError(
            "--releases lists TIME:FIREFIGHTERS, as in 10:3,25.5:2, not "
            f"{quoted(':'.join(map(str, parts)))}"
        )
    return duration_from(parts[0], "releases", may_be_zero=True), int(count[1])


def releases_in_words(releases: Releases) -> str:
    return ",".join(f"{in_words(time)}:{count}" for time, count in releases)
