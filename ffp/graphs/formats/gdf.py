"""GUESS's GDF: a table of nodes below `nodedef>`, and one of edges below `edgedef>`."""

import re

from ffp.errors import quoted
from ffp.graphs.builder import GraphBuilder
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import ReadOptions
from ffp.support.text import Source

SECTION = re.compile(r"^[ \t]*(node|edge)def>", re.IGNORECASE | re.MULTILINE)
_CELL = re.compile(r"""[ \t]*+(?:'(.*?)'[ \t]*+|"((?:[^"]|"")*+)"[ \t]*+|((?!")[^,]*+))(?=,|$)""")


def read_gdf(source: Source, options: ReadOptions) -> Parsed:
    builder, section, columns, defaults = GraphBuilder(), "", list[str](), dict[str, str]()
    if not SECTION.search(source.text):
        raise source.error(None, "a GDF file needs a line that begins with nodedef>")
    declared = False
    for number, line in enumerate(source.text.split("\n"), 1):
        if found := SECTION.match(line):
            section, fields = (
                found[1].lower(),
                [f.split() or [""] for f in line[found.end() :].split(",")],
            )
            columns = [field[0].strip("'\"") for field in fields]
            defaults = {
                name: field[-1]
                for name, field in zip(columns, fields, strict=True)
                if len(field) > 2 and field[-2].lower() == "default"
            }
        elif section and line.strip(" \t,") and not line.startswith("#"):
            cells = _cells(source, number, line)
            row = defaults | {
                name: cell for name, cell in zip(columns, cells, strict=False) if cell
            }
            if section == "node":
                builder.describe(cells[0], row)
                continue
            if len(cells) < 2 or not all(cells[:2]):
                raise source.error(number, f"expected two endpoints, found {quoted(line)}")
            declared = declared or bool(builder.position and not builder.ends)
            for end in cells[:2]:
                if declared and end not in builder.position:
                    raise source.error(number, f"an edge names {quoted(end)}, which is no node")
            folded = {name.lower(): cell.lower() for name, cell in row.items()}
            one_way = folded.get("directed") in ("true", "1")
            data = {name: row.get(name) for name in columns[2:]}
            builder.join(cells[0], cells[1], one_way, "weight" in folded, data, number)
    return builder.parsed(marks_directions="directed" in map(str.lower, columns))


def _cells(source: Source, number: int, line: str) -> list[str]:
    """Each cell may have its own kind of quotes."""
    cells, place = [], 0
    while place <= len(line):
        found = _CELL.match(line, place)
        if found is None:
            raise source.error(number, f"the quotes of a cell do not pair up in {quoted(line)}")
        single, double, bare = found.groups()
        cells.append(
            (bare or (single or "").replace("''", "'") or (double or "").replace('""', '"')).strip()
        )
        place = found.end() + 1
    return cells
