"""GML, through networkx."""

import re

import numpy as np

from ffp.graphs.named import labels_or_ids
from ffp.graphs.options import Parsed, ReadOptions
from ffp.problem.instance import node_attributes
from ffp.support.text import Source

GRAPH_OPENS = re.compile(r"(?:^|(?<=\"))\s*?\bgraph\s*\[", re.IGNORECASE | re.MULTILINE)
_TOKEN = re.compile(
    r'"[^"]*"|\b(?:(label)[ \t]+([-+.\w]+)|(?:node|edge|id|source|target|label|directed)\b)',
    re.IGNORECASE,
)


def read_gml(source: Source, options: ReadOptions) -> Parsed:
    import networkx

    opening = GRAPH_OPENS.search(source.text, 0, 2**16)
    if not opening:
        raise source.error(None, "a GML file needs 'graph ['")
    # networkx refuses repeated edges unless told to expect them. Line numbers stay as they were.
    text = "\n" * source.text.count("\n", 0, opening.end()) + "graph [ multigraph 1 "
    text += _TOKEN.sub(_plain, source.text[opening.end() :])
    try:
        graph = networkx.parse_gml([line or " " for line in text.split("\n")], label=None)
    except Exception as error:  # networkx raises nearly any kind on a malformed file
        place = re.search(r" at \((\d+), \d+\)", str(error))
        cause = str(error).replace(place[0], "") if place else str(error)
        raise source.error(int(place[1]) if place else None, f"bad GML: {cause[:200]!r}") from None
    position = {node: index for index, node in enumerate(graph)}
    labels = [str(data.get("label", data.get("name", ""))) for data in graph.nodes.values()]
    return Parsed(
        labels_or_ids(source, labels, [str(node) for node in graph]),
        np.array([(position[u], position[v]) for u, v in graph.edges()], np.int64).reshape(-1, 2),
        directed=graph.is_directed(),
        mutual=not graph.is_directed(),
        attributes={
            name: {position[node]: value for node, value in by_node.items()}
            for name, by_node in node_attributes(graph).items()
        },
        extras="weights" if any(data for *_, data in graph.edges(data=True)) else "",
    )


def _plain(token: re.Match[str]) -> str:
    """Keys in lower case, and a bare label in quotes so that 007 does not become 7."""
    if token[1]:
        return f'label "{token[2]}"'
    return token[0] if token[0].startswith('"') else token[0].lower()
