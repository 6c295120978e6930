"""What the content of a table's columns says against taking two of them for endpoints."""

import re
from functools import cached_property
from itertools import combinations, groupby

from ffp.errors import quoted
from ffp.graphs.tables.cells import NUMBER, Cells

_NUMBER = re.compile(NUMBER)
_MOST_COLUMNS = 12
_INDEX = re.compile(r"unnamed: 0|index|\.\.\.1|x|row|#|no\.?|(edge[ _]?)?id", re.IGNORECASE)
_TIME = re.compile(
    r"(.*[ _])?(t|ts|time|timestamp|datetime|date|year|month|week|day|hour|minute|second|step"
    r"|round|wave|period|frame|session|layer|weight)s?",
    re.IGNORECASE,
)


class Evidence:
    """From the first rows. Endpoint columns are of one kind, and share values."""

    def __init__(self, rows: list[list[str]], names: list[str]) -> None:
        self.rows, self.names = rows, names
        self.width = min(_MOST_COLUMNS, *map(len, rows))
        self.values = [{row[column] for row in rows} for column in range(self.width)]

    def overlap(self, a: int, b: int) -> float:
        return len(self.values[a] & self.values[b]) / len(self.values[a] | self.values[b])

    def loops(self, a: int, b: int) -> float:
        return sum(row[a] == row[b] for row in self.rows) / len(self.rows)

    def whole(self, column: int) -> bool:
        return all(value.isdigit() for value in self.values[column])

    def words(self, column: int) -> bool:
        return not all(_NUMBER.match(value) for value in self.values[column] if value)

    def alike(self, a: int, b: int) -> bool:
        return self.whole(a) == self.whole(b) and self.words(a) == self.words(b)

    def is_time(self, column: int) -> bool:
        return any(map(_TIME.fullmatch, self.names[column : column + 1]))

    @cached_property
    def counts_rows(self) -> bool:
        firsts = [row[0] for row in self.rows]
        return firsts in ([str(i + start) for i in range(len(firsts))] for start in (0, 1))

    @property
    def has_index(self) -> bool:
        if self.width < 3 or not self.names or not self.whole(0):
            return False
        named = _INDEX.fullmatch(self.names[0]) and self.counts_rows and self.alike(1, 2)
        return not self.names[0] or bool(named and (len(self.names[0]) > 2 or self.words(1)))

    @property
    def is_adjacency(self) -> bool:
        """Whether each row could be a vertex of its own, and then its neighbours."""
        heads = {row[0] for row in self.rows}
        if len(heads) < len(self.rows) or any(len(set(row)) < len(row) for row in self.rows):
            return False
        known = heads.union(*(row[1:2] for row in self.rows))
        further = [cell for row in self.rows for cell in row[2:]]
        return 2 * sum(cell in known for cell in further) >= len(further)

    def best_pair(self) -> tuple[int, int] | None:
        def merit(pair: tuple[int, int]) -> tuple[float, bool]:
            a, b = pair
            shared = len(self.values[a] & self.values[b]) * (1 - self.loops(a, b)) ** 4
            return shared, b == a + 1

        pairs = [
            (a, b)
            for a, b in combinations(range(self.width), 2)
            if self.alike(a, b)
            and not (self.is_time(a) or self.is_time(b) or (a == 0 and self.counts_rows))
        ]
        best = max(pairs, key=merit, default=None)
        return best if best and (len(pairs) == 1 or (merit(best)[0] and merit(best)[1])) else None


def check_endpoints(cells: Cells, first_row: int, seen: Evidence, pair: tuple[int, int]) -> None:
    """Refuse a pair of neighbouring columns if two others fit better."""
    a, b = pair
    c = b + 1
    if any(name.lower() == "weight" for name in seen.names[a:c]):
        raise cells.error(first_row - 1, f"a weight would be an endpoint. {_advice(seen, cells)}")
    if seen.width <= c:
        return
    closed = all(seen.values[0].issuperset(row) for row in seen.rows)
    if not seen.names and closed and len(seen.rows) > 3 and seen.is_adjacency:
        raise cells.error(
            first_row,
            "this looks like an adjacency list, with a vertex and its neighbours in each row. "
            "Pass --format adjlist, or --format edgelist if each row is one weighted edge.",
        )
    own, following = seen.overlap(a, b), seen.overlap(b, c)
    rival = max(seen.overlap(*two) for two in combinations(range(a, seen.width), 2) if two != pair)
    alike = seen.alike(b, c)
    doubts = (
        rival > 2 * own and len(seen.rows) > 1,
        a == 0 and seen.counts_rows and alike and following > own,
        seen.is_time(a) and alike,
        alike and following > own / 2 and seen.loops(a, b) > seen.loops(b, c) == 0,
        seen.words(a) != seen.words(b) and alike,
        seen.words(b) and seen.words(c) and own == 0 and len(seen.values[c]) > 1,
        seen.values[a] == {""} or seen.names[a : a + 1] == [""],
        len(seen.values[a] | seen.values[b]) <= 2 < len(seen.rows) and seen.width > 3 and alike,
    )
    if any(doubts):
        shown = ", ".join(map(quoted, (seen.names or seen.rows[0])[:_MOST_COLUMNS]))
        raise cells.error(
            first_row - bool(seen.names),
            f"it is unclear which two of the columns {shown} are an edge's endpoints. "
            f"{_advice(seen, cells)}",
        )


def _advice(seen: Evidence, cells: Cells) -> str:
    how = "Say so with --columns, by name or by number"
    if not seen.names and all(map(seen.words, range(seen.width))):
        return f"If names hold spaces, put them in quotes or part the columns with tabs. {how}."
    if seen.width < 3 or (best := seen.best_pair()) is None:
        return f"{how}."
    columns = cells.source.spelled("columns", f"{best[0] + 1},{best[1] + 1}")
    return f"{how}: perhaps {columns}{' --header' * bool(seen.names)}."


def stands_apart(row: list[str], rest: list[list[str]], pair: tuple[int, int]) -> bool:
    """Whether a first row has words, and all labels below it are codes such as c12."""
    if len(row) <= max(pair):
        return False
    names, shapes = [row[column] for column in pair], _shapes_in(rest, pair)
    are_words = all(re.fullmatch(r"[^\W\d]\D*", name) for name in names)
    return are_words and len(rest) > 2 and 0 < len(shapes) < 4 and all("9" in s for s in shapes)


def is_like_the_rest(row: list[str], rest: list[list[str]], pair: tuple[int, int]) -> bool:
    """Whether a first row has a weight, or has codes of the same kinds as the labels below it."""
    own = _shapes_in([row], pair)
    has_weight = any(map(_NUMBER.match, row[max(pair) + 1 :]))
    return has_weight or (all("9" in shape for shape in own) and own <= _shapes_in(rest, pair))


def _shapes_in(rows: list[list[str]], pair: tuple[int, int]) -> set[str]:
    labels = {row[column] for row in rows for column in pair if column < len(row)}
    return set(map(_shape, labels - {"", "NA"}))


def _shape(label: str) -> str:
    """Ann Lee is Aa Aa, and c12 is a9."""
    kinds = (
        "9" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c
        for c in label[:99]
    )
    return "".join(kind for kind, _ in groupby(kinds))
