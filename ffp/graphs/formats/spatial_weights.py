"""Which areas are neighbours, as GeoDa, spdep and PySAL write it.

Both formats begin with the number of areas, alone or as `0 n SHAPEFILE ID_FIELD`.
"""

import re
from dataclasses import replace

from ffp.errors import quoted
from ffp.graphs.builder import GraphBuilder
from ffp.graphs.edge_columns import weights_in
from ffp.graphs.parsed import Parsed, check_size, check_whole
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import NUMBER, Cells, split_numbers
from ffp.support.text import Source

_FIRST_LINE = r"\A\s*[01] +\d+ +[^\s\d]\S* +[^\s\d]\S*\s*\n"
GAL = re.compile(rf"{_FIRST_LINE}\S+ +\d+ *\n")
GWT = re.compile(rf"{_FIRST_LINE}\S+ +\S+ +[\d.eE+-]+ *\n")


def _areas_and_rows(source: Source) -> tuple[int, Cells]:
    cells = split_numbers(source)
    expected = "the number of areas, alone or as '0 n SHAPEFILE ID_FIELD'"
    is_long = bool(len(cells)) and len(cells.row(0)) > 1
    if is_long and cells.row(0)[0] not in ("0", "1"):
        raise cells.unexpected(0, expected)
    count = cells.count(0, int(is_long), expected)
    check_size(source, int(cells.lines[0]), count)
    return count, cells[1:]


def read_gal(source: Source, options: ReadOptions) -> Parsed:
    """For each area, its id and how many neighbours it has; then a line with those, if any."""
    (count, cells), builder, place, listed = _areas_and_rows(source), GraphBuilder(), 0, set()
    rows, ties = cells.rows.to_pylist(), dict[tuple[str, str], int]()
    while place < len(rows):
        size = cells.count(place, 1, "an area's id and its number of neighbours")
        area, others = rows[place][0], rows[place + 1] if size and place + 1 < len(rows) else []
        if len(rows[place]) != 2 or area in listed:
            raise cells.unexpected(place, "a new area's id and its number of neighbours")
        if len(others) != size:
            cause = f"{quoted(area)} should have {size} neighbours, but {len(others)} follow"
            raise cells.error(place, cause)
        builder.add(area)
        listed.add(area)
        ties |= dict.fromkeys(((area, other) for other in others), place + 1)
        place += 1 + bool(size)
    for (area, other), place in ties.items():
        if other not in listed:
            raise cells.error(place, f"the neighbour {quoted(other)} has no entry of its own")
        is_mutual = (other, area) in ties
        if not is_mutual or area <= other:
            builder.join(area, other, not is_mutual)
    if len(listed) != count:
        raise source.error(1, f"it declares {count:,} areas, but lists {len(listed):,}")
    return builder.parsed()


def read_gwt(source: Source, options: ReadOptions) -> Parsed:
    """A row for each tie: two ids and a weight."""
    (count, cells), builder = _areas_and_rows(source), GraphBuilder()
    for place, row in enumerate(cells.rows.to_pylist()):
        if len(row) != 3 or not re.match(NUMBER, row[2]):
            raise cells.unexpected(place, "two ids and a weight")
        builder.join(row[0], row[1], one_way=True, weighted=True)
    if (found := len(builder.position)) > count:
        raise source.error(1, f"it declares {count:,} areas, but its rows name {found:,}")
    if found < count and options.nodes is None:
        check_whole(source, f"it declares {count:,} areas, but its rows name {found:,}", options)
    return replace(builder.parsed(), columns=weights_in(cells, 2))
