"""Telling vertices apart by their labels."""

from array import array
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from ffp.errors import quoted
from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.parsed import Parsed
from ffp.support.text import Source

_NO_DATA: Mapping[Any, Any] = {}


class GraphBuilder:
    """Gathers vertices by their ids, in the order in which they are met, and their edges."""

    def __init__(self) -> None:
        self.position: dict[Hashable, int] = {}
        self.attributes: dict[str, dict[int, Any]] = {}
        self.ends, self._one_way = array("q"), bytearray()
        self._weighted = False
        self._data: list[Mapping[Any, Any]] = []
        self._lines = array("q")

    def add(self, vertex: Hashable) -> int:
        return self.position.setdefault(vertex, len(self.position))

    def describe(self, vertex: Hashable, attributes: Mapping[Any, Any]) -> None:
        position = self.add(vertex)
        for name, value in attributes.items():
            self.attributes.setdefault(str(name), {})[position] = value

    def join(
        self,
        u: Hashable,
        v: Hashable,
        one_way: bool,
        weighted: bool = False,
        data: Mapping[Any, Any] | None = None,
        line: int = 0,
    ) -> None:
        """`data` is what else is said of the edge."""
        self._data.append(data or _NO_DATA)
        self._lines.append(line)
        self.ends.extend((self.add(u), self.add(v)))
        self._one_way.append(one_way)
        self._weighted |= weighted

    def parsed(
        self, marks_directions: bool = True, line_of: Callable[[int], Any] | None = None
    ) -> Parsed:
        """Without marks, `--directed` makes each edge go from its first endpoint.

        `line_of` turns what `join` was given as a line into one.
        """
        lines, line_of = self._lines, line_of or (lambda line: line or None)
        one_way = np.frombuffer(self._one_way, bool)
        return Parsed(
            list(self.position),
            np.frombuffer(self.ends, np.int64).reshape(-1, 2),
            directed=bool(one_way.any()),
            mutual=~one_way & marks_directions,
            extras="weights" * self._weighted,
            attributes=self.attributes,
            columns=EdgeColumns.of_records(self._data, lambda row: line_of(lines[row])),
        )

    def labels(self, source: Source, attribute: str = "label") -> Sequence[Hashable]:
        names, ids = self.attributes.get(attribute, {}), list(self.position)
        return labels_or_ids(source, [str(names.get(v, "")).strip() for v in range(len(ids))], ids)


def labels_or_ids(
    source: Source, labels: Sequence[str | None], ids: Sequence[Hashable]
) -> Sequence[Hashable]:
    """The labels, if they tell the vertices apart. A vertex without one goes by its id."""
    names = [label or str(id_) for label, id_ in zip(labels, ids, strict=True)]
    repeated = next((name for name, count in Counter(names).items() if count > 1), None)
    if repeated is None:
        return names
    source.note(f"several vertices are labelled {quoted(repeated)}, so all go by their ids")
    return ids
