"""The types of the keywords that several functions share, for editors and type checkers.

The options themselves are declared in `graphs/read_options.py` and `problem/rule_options.py`.
"""

from collections.abc import Hashable, Iterable, Sequence
from os import PathLike
from typing import Any, Protocol, TypedDict


class ByLabel(Protocol):
    """A dict or a pandas Series, with an entry for each label."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


class Frame(Protocol):
    """A pandas DataFrame."""

    def itertuples(self) -> Iterable[Any]: ...


Location = str | PathLike[str]
Budget = str | Iterable[int]
Time = float | str
Releases = str | Iterable[Sequence[float]] | ByLabel
VertexValues = Location | ByLabel | Iterable[Iterable[float]]  # a raster's may be a 2-D array
Vertices = Hashable | Iterable[Any] | ByLabel
Places = str | Sequence[float] | Iterable[str | Sequence[float]]  # "x,y" or (x, y), or several


class _Reading(TypedDict, total=False):
    fires: Vertices | None
    fire_seed: int | None
    fire_at: Places | None
    format: str | None
    edges: str | None
    columns: str | Sequence[Hashable] | None
    header: bool | None
    encoding: str | None
    directed: bool | None
    comments: bool | None
    part: str | int | None
    delimiter: str | None
    skip_missing: bool | None
    labels: str | None
    nodes: Location | Frame | None
    node_id: str | None
    neighbours: int | None
    unburnable: str | int | Iterable[int] | None
    edge: str | None
    crs: str | int | None


class _Unswept(TypedDict, total=False):
    cycle: bool | None
    values: VertexValues | None
    unlisted_value: float | None
    undefendable: Vertices | None
    protect: Vertices | None
    immune: Vertices | None
    times: str | int | ByLabel | None
    least_time: float | None
    repeats: str | None
    speed: float | VertexValues | None
    wind: float | VertexValues | None
    ellipse: float | VertexValues | None
    spread: str | None
    worst_case: bool | None


class RuleKeywords(_Unswept, total=False):
    budget: Budget | None
    save: int | str | None
    objective: str | None
    round_length: Time | None
    releases: Releases | None
    until: Time | None
    delay: Time | None
    margin: Time | None
    chance: float | str | None
    infectious: int | None
    seen_after: int | None
    efficacy: float | str | None
    in_advance: int | None
    wind_error: float | None
    speed_error: float | None


class InstanceKeywords(_Reading, RuleKeywords, total=False):
    pass


class _Trials(TypedDict, total=False):
    trials: int | None
    trial_seed: int | None


class RunKeywords(InstanceKeywords, _Trials, total=False):
    pass


class BatchKeywords(_Reading, _Unswept, _Trials, total=False):
    budget: Budget | Sequence[Budget] | None
    save: int | str | Sequence[int | str] | None
    objective: str | Sequence[str] | None
    round_length: Time | Sequence[Time] | None
    releases: Releases | Sequence[Releases] | None
    until: Time | Sequence[Time] | None
    delay: Time | Sequence[Time] | None
    margin: Time | Sequence[Time] | None
    chance: float | str | Sequence[float | str] | None
    infectious: int | Sequence[int] | None
    seen_after: int | Sequence[int] | None
    efficacy: float | str | Sequence[float | str] | None
    in_advance: int | Sequence[int] | None
    wind_error: float | Sequence[float] | None
    speed_error: float | Sequence[float] | None
    D: int | str | Iterable[int] | None
    method: Any
    fire: Vertices | None
