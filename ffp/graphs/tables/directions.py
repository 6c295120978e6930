"""What a table's heading or one of its columns says about the ways of its edges."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow.compute as pc

from ffp.errors import quoted
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.columns import Layout, line_list_endpoints
from ffp.support.text import Source

FORWARD, BOTH, BACKWARD = 1, 0, -1
_BY_GEPHI = {"directed": FORWARD, "undirected": BOTH, "mutual": BOTH, "": FORWARD}
_ONE_WAY = {  # OpenStreetMap's and GMNS's
    **dict.fromkeys(("true", "yes", "1"), FORWARD),
    **dict.fromkeys(("false", "no", "0", "", "reversible", "alternating"), BOTH),
    **dict.fromkeys(("-1", "reverse"), BACKWARD),
}
_DIRECTIONS = {  # those of transport models
    **dict.fromkeys(("1", "forward", "ft", "ab"), FORWARD),
    **dict.fromkeys(("0", "both", "b", ""), BOTH),
    **dict.fromkeys(("-1", "backward", "reverse", "tf", "ba"), BACKWARD),
}
_SAYS_ONE_WAY = re.compile(r"(?i)(is[ _]?)?(directed|one[ _-]?way)")
_SAYS_DIRECTION = re.compile(r"(?i)dir(ection|_flag)?")
_SETTLING = "Pass --directed if the fire goes only that way, or else --no-directed."


def with_directions(
    source: Source,
    parsed: Parsed,
    layout: Layout,
    column: Callable[[int], Any],
    options: ReadOptions,
) -> Parsed:
    """`parsed` has an edge for each row, and `column` gives the cells at a position."""
    for place, name in enumerate(layout.names):
        if (
            place in layout.endpoints
            or (ways := _ways(source, name, place, column, options)) is None
        ):
            continue
        if _SAYS_DIRECTION.fullmatch(name) and options.directed is None and ways.any():
            cause = (
                f"the column {quoted(name)} may give the ways of its edges: 1, -1, or 0 for both"
            )
            return replace(parsed, undecided=f"{cause}. {_SETTLING}")
        edges = np.where(ways[:, None] == BACKWARD, parsed.edges[:, ::-1], parsed.edges)
        return replace(parsed, edges=edges, mutual=ways == BOTH, directed=bool(ways.any()))
    is_line_list = {*(line_list_endpoints(layout.names) or ())} == {*layout.endpoints}
    if is_line_list and options.directed is None:
        return replace(parsed, undecided=f"this line list says who infected whom. {_SETTLING}")
    return parsed


def _ways(
    source: Source, name: str, place: int, column: Callable[[int], Any], options: ReadOptions
) -> Any:
    """For each row. None unless the column gives them."""
    is_one_way, is_direction = _SAYS_ONE_WAY.fullmatch(name), _SAYS_DIRECTION.fullmatch(name)
    meanings = _BY_GEPHI
    if is_one_way or is_direction:
        meanings = _BY_GEPHI | (_ONE_WAY if is_one_way else _DIRECTIONS)
    elif not re.search("(?i)type|kind|mode", name):
        return None
    coded = pc.dictionary_encode(column(place))
    words = [_plain(cell) for cell in coded.dictionary.to_pylist()]
    if unknown := [word for word in words if word not in meanings]:
        is_known = np.array([word != "" and word in meanings for word in words])
        is_meant = is_one_way or (is_direction and is_known[coded.indices.to_numpy()].mean() > 0.5)
        if is_meant and options.directed is not False:
            cause = f"the column {quoted(name)} has {quoted(unknown[0])}. Write 1, -1, or 0 for"
            raise source.error(None, f"{cause} both ways. Or pass --no-directed to leave it out.")
        return None
    return (
        np.array([meanings[word] for word in words])[coded.indices.to_numpy()]
        if any(words)
        else None
    )


def _plain(cell: str) -> str:
    word = unicodedata.normalize("NFKC", cell).strip().lower().replace("\N{MINUS SIGN}", "-")
    try:
        return f"{float(word):g}"
    except ValueError:
        return word
