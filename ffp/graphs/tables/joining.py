"""Which column of a node table holds the graph's labels."""

import re

from ffp.errors import quoted, unknown
from ffp.graphs.tables.numbers import LABEL_NAMES
from ffp.problem.graph import Graph
from ffp.support.text import Source

_NAMES_A_ROW = re.compile(r"(?i).*(id|no\.?|nr|num|number|key|case|label|name|node|vertex)")


def id_column_of(
    source: Source, names: list[str], rows: list[list[str]], graph: Graph, wanted: str | None
) -> int:
    """Unless it is named: the one without repeats that holds most of the graph's labels."""
    folded, distinct = [name.casefold() for name in names], {tuple(row) for row in rows}
    columns = [{row[column] for row in distinct} for column in range(len(names))]
    known = [sum(graph.find(cell) is not None for cell in cells) for cells in columns]
    unique = [c for c, cells in enumerate(columns) if known[c] and len(cells) == len(distinct)]
    if wanted is None:
        likely = [c for c, name in enumerate(folded) if known[c] and name in LABEL_NAMES]
        best = [c for c in likely or unique or range(len(names)) if known[c]]
        most = max((known[c] for c in best), default=0)
        best = [c for c in best if 2 * known[c] > most]
        if best and _counts_rows([row[best[0]] for row in rows]):
            rivals = (c for c in unique if known[c] >= most and _NAMES_A_ROW.fullmatch(names[c]))
            best += [c for c in rivals if c not in best]
    elif wanted.casefold() in folded:
        best = [folded.index(wanted.casefold())]
    elif wanted.isdecimal() and len(wanted) < 9 and 0 < int(wanted) <= len(names):
        best = [int(wanted) - 1]
    else:
        raise source.error(None, f"--node-id: {unknown('column', wanted, names)}")
    if not best or not known[best[0]]:
        like = ", ".join(map(quoted, graph.labels[:3]))
        which = "no column holds" if wanted is None else f"{quoted(wanted)} holds none of"
        raise source.error(None, f"{which} the graph's labels, which look like {like}")
    place, headings = best[0], [quoted(names[column] or column + 1) for column in best]
    if any(row[place] != row[column] for column in best[1:] for row in rows if row != names):
        listed = " and ".join(headings)
        raise source.error(None, f"{listed} could each hold the labels. Pass --node-id.")
    if wanted is not None:
        return place
    is_partial = known[place] < min(graph.n, len(columns[place]))
    is_numbers = all(cell.isdecimal() for cell in columns[place])
    if is_partial and is_numbers and not _NAMES_A_ROW.fullmatch(names[place]):
        cause = f"{headings[0]} holds only {known[place]:,} of the graph's {graph.n:,} labels"
        raise source.error(None, f"{cause}, perhaps by chance. Name the column with --node-id.")
    source.note(f"joined on the column {headings[0]}")
    return place


def _counts_rows(cells: list[str]) -> bool:
    return any(cells == [str(row + first) for row in range(len(cells))] for first in (0, 1))
