"""The Trivial Graph Format: ids with labels, a line with #, then edges between ids."""

import re
from dataclasses import replace

from ffp.errors import quoted
from ffp.graphs.builder import GraphBuilder
from ffp.graphs.edge_columns import WEIGHT
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import ReadOptions
from ffp.support.text import Source

_DIVIDE = re.compile(r"^[ \t]*+#[ \t]*$", re.MULTILINE)


def looks_like_tgf(source: Source) -> bool:
    """One bare # and no other, with the ends of the edges below it declared once above it."""
    if not (divide := _DIVIDE.search(source.text)) or source.text.count("\n#") > 1:
        return False
    ids = re.findall(r"(?m)^[ \t]*(\S+)", source.text[: divide.start()])
    edges = re.findall(r"(?m)^[ \t]*(\S+)[ \t]+(\S+)", source.text[divide.end() :][: 2**16])[:500]
    known = set(ids)
    return 1 < len(ids) == len(known) and bool(edges) and all(map(known.issuperset, edges))


def read_tgf(source: Source, options: ReadOptions) -> Parsed:
    builder, below = GraphBuilder(), False
    for number, line in enumerate(source.text.split("\n"), 1):
        words = line.split(None, 1 + below)
        if words == ["#"]:
            below = True
        elif words and not below:
            if words[0] in builder.position:
                cause = f"the id {quoted(words[0])} is declared twice. Is the line with # missing?"
                raise source.error(number, cause)
            builder.describe(words[0], {"label": "".join(words[1:]).strip().strip('"')})
        elif words:
            if len(words) < 2 or not all(word in builder.position for word in words[:2]):
                raise source.error(number, f"expected two declared ids, found {quoted(line)}")
            data = {name: label for label in words[2:] for name in (WEIGHT, "label")}
            builder.join(words[0], words[1], False, data=data, line=number)
    if not below:
        raise source.error(None, "a TGF file needs a line with # between its vertices and edges")
    return replace(builder.parsed(marks_directions=False), labels=builder.labels(source))
