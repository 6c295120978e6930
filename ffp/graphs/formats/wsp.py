"""The wildfire suppression instances, in Delazeri's JSON or in that of Harris, Forbes and Taimre.

In both, a vertex is labelled by its place in the file, from 0. So an instance has one fingerprint.
"""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ffp.errors import InputError, quoted
from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.formats.json_text import Json
from ffp.graphs.parsed import Parsed, check_size
from ffp.graphs.read_options import ReadOptions
from ffp.problem.durations import duration_from, releases_from
from ffp.problem.rules import Rules
from ffp.support.text import Source

_MARKS = (
    ('"arcs"', '"I"'),
    ('"arcs"', '"delta"'),
    ('"Arcs"', '"Ignitions"'),
    ('"Arcs"', '"Delay"'),
)
# Of the problem, which no published instance uses.
_EXTENSIONS = ("Vb", "Vp", "w", "r", "z", "e", "zb", "zp", "db", "dp")
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")


def looks_like_wsp(text: str) -> bool:
    def has(key: str) -> bool:
        return key in text and bool(re.search(rf"{key}\s*:", text))

    is_object = re.match(r"\s*\{", text) is not None
    return is_object and any(all(map(has, keys)) for keys in _MARKS) and not has('"nodes"')


def read_wsp(source: Source, options: ReadOptions) -> Parsed:
    file = _File(source)
    return _harris(file) if "Arcs" in file.keys else _delazeri(file)


class _File:
    def __init__(self, source: Source) -> None:
        self.source, self.json = source, Json.of(source)
        self.keys: dict[str, Any] = self.json.content
        if not isinstance(self.keys, dict):
            raise source.error(1, "a wildfire suppression instance is a JSON object")

    def line_of_key(self, key: str) -> int | None:
        found = re.search(rf'"{re.escape(key)}"\s*:', self.source.text)
        return None if found is None else self.source.line_at(found.start())

    def error(self, key: str, cause: str) -> InputError:
        return self.source.error(self.line_of_key(key), f"{quoted(key)} {cause}")

    def get(self, key: str, kind: Any = list) -> Any:
        if key not in self.keys:
            raise self.source.error(None, f"this wildfire instance lacks the key {quoted(key)}")
        if not isinstance(self.keys[key], kind):
            expected = "an object" if kind is dict else "a list"
            raise self.error(key, f"must be {expected}, not {quoted(self.keys[key])}")
        return self.keys[key]

    def time(self, key: str, given: Any) -> float:
        try:
            return duration_from(given, key)
        except InputError:
            raise self.error(key, f"must be a time of more than 0, not {quoted(given)}") from None

    def rules(self, key: str, releases: list[Any], until: float, delay: float | None) -> Rules:
        try:
            ordered = sorted(releases, key=lambda pair: float(pair[0]))
            return Rules(releases=releases_from(ordered or [(0, 0)]), until=until, delay=delay)
        except (ValueError, TypeError, OverflowError):
            raise self.error(key, "must give times from 0, each with a whole count") from None


def _delazeri(file: _File) -> Parsed:
    for key in _EXTENSIONS:
        if file.keys.get(key, "NA") != "NA":
            raise file.error(key, 'is a rule that ffp does not have. It must be "NA".')
    arcs, times, counts, delays = map(file.get, ("arcs", "t", "c", "delta"))
    for key, listed in (("c", counts), ("delta", delays)):
        if len(listed) != len(times):
            raise file.error(key, f"has {len(listed)} entries for {len(times)} releases")
    if len(distinct := {file.time("delta", delay) for delay in delays}) > 1:
        raise file.error("delta", "differs between releases, and ffp has one delay for all")
    until = file.time("H", file.get("H", object))
    rules = file.rules(
        "t", list(zip(times, counts, strict=True)), until, min(distinct, default=None)
    )
    distance = file.keys.get("distance")
    places = distance.get("coordinates") if isinstance(distance, dict) else None
    places = places if isinstance(places, list) else []
    for arc in arcs:
        if not (isinstance(arc, list) and 2 <= len(arc) <= 3 and all(map(_is_vertex, arc[:2]))):
            line = file.json.line_of(arc if isinstance(arc, list) else arcs)
            raise file.source.error(line, f"an arc is [from, to, time], not {quoted(arc)}")
    fires = file.get("I")
    if not all(map(_is_vertex, fires)):
        raise file.error("I", f"must list the numbers of vertices, not {quoted(fires)}")
    ends = np.array([arc[:2] for arc in arcs], np.int64).reshape(-1, 2)
    named = max([int(ends.max(initial=-1)), *map(int, fires)]) + 1
    n = file.keys.get("|V|", len(places) or named)
    if not _is_vertex(n) or n < named:
        raise file.error("|V|", f"is {quoted(n)}, but the file names the vertex {named - 1}")
    cells = [arc[2] if len(arc) > 2 else None for arc in arcs]
    edges = _timed(ends, cells, lambda row: file.json.line_of(arcs[row]))
    return _parsed(file, int(n), edges, list(map(int, fires)), places, rules)


def _harris(file: _File) -> Parsed:
    nodes, arcs = file.get("Nodes"), file.get("Arcs", dict)
    number = {_numbers_in(node): place for place, node in enumerate(nodes)}
    if len(number) < len(nodes) or any(len(node) != 2 for node in number):
        raise file.error("Nodes", "must list different pairs of coordinates")
    keys, ends = list(arcs), []
    for key in keys:
        pair = _numbers_in(key)
        if pair[:2] not in number or pair[2:] not in number:
            raise file.error(key, "is not a pair of the Nodes")
        ends.append((number[pair[:2]], number[pair[2:]]))
    fires = [number.get(_numbers_in(node), -1) for node in file.get("Ignitions")]
    if -1 in fires:
        raise file.error("Ignitions", "must be among the Nodes")
    until, delay = (file.time(key, file.get(key, object)) for key in ("ArrivalTimeTarget", "Delay"))
    rules = file.rules("ResAtTime", list(file.get("ResAtTime", dict).items()), until, delay)
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    edges = _timed(pairs, list(arcs.values()), lambda row: file.line_of_key(keys[row]))
    return _parsed(file, len(nodes), edges, fires, nodes, rules)


def _is_vertex(number: Any) -> bool:
    return type(number) in (int, float) and 0 <= number < 2**31 and number % 1 == 0


def _numbers_in(node: Any) -> tuple[float, ...]:
    return tuple(map(float, _NUMBER.findall(str(node)[:200])))


def _timed(ends: Any, times: list[Any], line_of: Callable[[int], Any]) -> EdgeColumns:
    return EdgeColumns(["time"], lambda _: times, line_of, edges=ends)


def _parsed(
    file: _File, n: int, arcs: EdgeColumns, fires: list[int], places: list[Any], rules: Rules
) -> Parsed:
    assert arcs.edges is not None
    check_size(file.source, None, n, len(arcs.edges))
    is_placed = len(places) == n and all(isinstance(p, list) and len(p) > 1 for p in places)
    axes = enumerate("xy" if is_placed else "")
    return Parsed(
        range(n),
        arcs.edges,
        tuple(fires),
        directed=True,
        attributes={name: {v: place[i] for v, place in enumerate(places)} for i, name in axes},
        columns=arcs,
        rules=rules,
    )
