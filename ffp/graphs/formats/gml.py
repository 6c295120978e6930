"""GML, through networkx."""

import re

from ffp.graphs.builder import labels_or_ids
from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.networkx_graphs import NetworkxParts
from ffp.graphs.parsed import Parsed
from ffp.graphs.parts import pick
from ffp.graphs.read_options import ReadOptions
from ffp.support.text import Source

GRAPH_OPENS = re.compile(r"(?:^|(?<=\"))[ \t]*+graph\s*+\[", re.IGNORECASE | re.MULTILINE)
_TOKEN = re.compile(r'"[^"]*"|#.*|[\[\]]|[^\s\[\]"]+|"|\s+')
_KEYS = ("node", "edge", "id", "source", "target", "label", "directed")
_DEEPEST = 100
_PLACE = "ffpPlace"  # is added to each edge: where it stands in the text


def read_gml(source: Source, options: ReadOptions) -> Parsed:
    import networkx

    opening = GRAPH_OPENS.search(source.text, 0, 2**16)
    if not opening:
        raise source.error(None, "a GML file needs 'graph ['")
    graphs = _graphs(source, opening.start())
    _, text = graphs[pick(source, [name for name, _ in graphs], options.part)]
    try:
        graph = networkx.parse_gml([line or " " for line in text.split("\n")], label=None)
    except Exception as error:  # networkx raises nearly any kind on a malformed file
        place = re.search(r" at \((\d+), \d+\)", str(error))
        cause = str(error).replace(place[0], "") if place else str(error)
        raise source.error(int(place[1]) if place else None, f"bad GML: {cause[:200]!r}") from None
    parts = NetworkxParts.of(graph)
    places = [data.pop(_PLACE, 0) for data in parts.edge_data]
    labels = [str(data.get("label", data.get("name", ""))) for data in graph.nodes.values()]
    return Parsed(
        labels_or_ids(source, labels, [str(node) for node in graph]),
        parts.edges,
        directed=graph.is_directed(),
        mutual=not graph.is_directed(),
        attributes=parts.attributes,
        crs=graph.graph.get("crs"),
        extras="weights" if any(parts.edge_data) else "",
        columns=EdgeColumns.of_records(parts.edge_data, lambda row: source.line_at(places[row])),
    )


def _graphs(source: Source, start: int) -> list[tuple[str, str]]:
    """Each graph's name, and its text as networkx can take it, on the same lines."""
    graphs: list[tuple[str, str]] = []
    parts, keys, key, name = list[str](), list[str](), "", ""
    node: dict[str, str] = {}
    for found in _TOKEN.finditer(source.text, start):
        token = found[0]
        if token[0] == "#" or token.isspace():
            token = " " + "\n" * token.count("\n")
        elif token == "[":
            keys, key = [*keys, key], ""
            if len(keys) > _DEEPEST:
                cause = f"brackets are nested more than the limit of {_DEEPEST} deep"
                raise source.error(source.line_at(found.start()), cause)
            if len(keys) == 1:  # networkx refuses repeated edges unless told to expect them
                parts, name = ["\n" * (source.line_at(found.start()) - 1)], ""
                token = "graph [ multigraph 1 "
            elif keys[1:] == ["edge"]:
                token = f"[ {_PLACE} {found.start()} "
        elif token == "]":
            if keys[1:] == ["node"]:
                own = node.get("label", f'"unnamed {found.start()}"')
                token, node = token if "id" in node else f" id {own} ]", {}
            if len(keys) == 1 and keys[0].lower() == "graph":
                graphs.append((name, "".join([*parts, token])))
            keys, key = keys[:-1], ""
        elif not key:
            key = token = token.lower() if token.lower() in _KEYS else token
            token = f"x{token}" if token[0] == "_" else token
        else:
            token = _value(key, token)
            if keys[1:] == ["node"]:
                node[key] = token
            elif len(keys) == 1 and key in ("name", "label"):
                name = token.strip('"')
            key = ""
        parts.append(token)
    return [*graphs, (name, "".join(parts))] if keys or not graphs else graphs


def _value(key: str, token: str) -> str:
    """A bare label goes in quotes, so that 007 does not become 7, and so do NaN and 1e5."""
    if token[0] == '"':
        return token.replace("\n", " ") + "\n" * token.count("\n")
    is_plain = re.fullmatch(r"[+-]?(\d+|\d*\.\d+|\d+\.)", token) and key != "label"
    return token if is_plain or not re.match(r"[-+.\w]", token) else f'"{token}"'
