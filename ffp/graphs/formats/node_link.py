"""JSON: the node-link data of networkx, D3, Cytoscape and the JSON Graph Format, or records."""

import re
from collections.abc import Callable, Hashable
from dataclasses import replace
from itertools import compress
from typing import Any, NamedTuple

import pyarrow as pa

from ffp.errors import quoted
from ffp.graphs.builder import GraphBuilder
from ffp.graphs.edge_columns import WEIGHT, EdgeColumns
from ffp.graphs.formats.edge_table import columns_of, from_records
from ffp.graphs.formats.json_text import Json
from ffp.graphs.parsed import Parsed
from ffp.graphs.parts import pick
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.columns import Layout, named_endpoints
from ffp.support.text import Source

OPENS = re.compile(r'\A\s*[{\[]\s*(?:"[^"\n]*"\s*:|[{\[])')
_ENDS: tuple[tuple[str, str], ...] = (("source", "target"), ("from", "to"))


def read_node_link(source: Source, options: ReadOptions) -> Parsed:
    whole = Json.of(source)
    content = whole.content
    graphs = _graphs_in(content)
    names = [
        str(graph.get("id") or graph.get("label") or graph.get("name") or "") for graph in graphs
    ]
    if graphs:
        return _graph(whole, graphs[pick(source, names, options.part)])
    pick(source, [""], options.part)
    if isinstance(content, dict) and content and all(isinstance(v, list) for v in content.values()):
        return _lists(source, content, options)
    return _records(source, content, options, lambda row: whole.line_of(content[row]))


def _graphs_in(content: Any) -> list[dict[str, Any]]:
    if isinstance(content, dict):
        if {"nodes", "links", "edges"} & content.keys():
            return [content]
        content = content.get("graphs") or [content.get("elements") or content.get("graph")]
    if isinstance(content, list) and len(content) == 1 and isinstance(content[0], list):
        content = content[0] if _elements(content[0]) else content
    if not isinstance(content, list):
        return []
    if elements := _elements(content):
        return [elements]
    return [each for each in content if isinstance(each, dict) and {"nodes", "edges"} & each.keys()]


def _elements(items: list[Any]) -> dict[str, Any] | None:
    """Cytoscape's flat list, in which the edges are those with a source and a target."""
    if not items or not all(isinstance(i, dict) and isinstance(i.get("data"), dict) for i in items):
        return None
    is_edge = [bool({"source", "target"} & (item["data"] | item).keys()) for item in items]
    nodes = [item for item, edge in zip(items, is_edge, strict=True) if not edge]
    return {"nodes": nodes, "edges": list(compress(items, is_edge))} if any(is_edge) else None


def _lists(source: Source, lists: dict[str, list[Any]], options: ReadOptions) -> Parsed:
    """Each vertex with its neighbours, or else each column of a table with its cells."""
    builder, lengths = GraphBuilder(), set(map(len, lists.values()))
    others = {_label(source, other) for row in lists.values() for other in row}
    if options.columns or (len(lists) > 1 and len(lengths) == 1 and others.isdisjoint(lists)):
        if len(lengths) > 1 or not (options.columns or named_endpoints(list(lists), [])):
            cause = (
                "its keys could be vertices or columns. For columns of one length, pass --columns"
            )
            raise source.error(None, f"{cause}. For vertices, give each neighbour a key too.")
        rows = zip(*lists.values(), strict=True)
        return _records(source, [dict(zip(lists, row, strict=True)) for row in rows], options)
    arcs = {(_label(source, key), _label(source, end)) for key, row in lists.items() for end in row}
    for vertex in lists:
        builder.add(_label(source, vertex))
    for u, v in sorted(arcs):
        if options.directed or u <= v or (v, u) not in arcs:
            builder.join(u, v, False)
    return replace(builder.parsed(marks_directions=False), names_ends=True)


class _Edge(NamedTuple):
    tail: Any
    head: Any
    data: dict[str, Any]
    written: Any  # its list or object in the file


def _graph(whole: Json, graph: dict[str, Any]) -> Parsed:
    source = whole.source
    builder, nodes = GraphBuilder(), graph.get("nodes") or []
    if isinstance(nodes, dict):
        nodes = [{"id": key, **_object(source, data)} for key, data in nodes.items()]
    ids = []
    for place, node in enumerate(_listed(source, nodes, "nodes")):
        data = _object(source, node if isinstance(node, dict) else {"id": node})
        key = next((key for key in ("id", "key", "name", "label") if key in data), None)
        ids.append(_label(source, data[key]) if key else str(place))
        if ids[-1] in builder.position:
            raise source.error(None, f"two nodes have the id {quoted(ids[-1])}")
        builder.describe(ids[-1], data)
    edges = _edges(source, graph, ids)
    ends = [end for edge in edges for end in (edge.tail, edge.head)]
    # D3 may name a node by its place in the list.
    by_place = all(type(end) is int and 0 <= end < len(ids) for end in ends)
    by_place = by_place and not all(str(end) in builder.position for end in ends)
    settings = graph.get("options")  # graphology's
    kind = str(settings.get("type")) if isinstance(settings, dict) else ""
    directed = graph.get(
        "directed", {"directed": True, "mixed": True, "undirected": False}.get(kind)
    )
    if directed is None and any({"directed", "undirected"} & edge.data.keys() for edge in edges):
        directed = True  # for the edges that do not say
    for u, v, data, _ in edges:
        pair = [ids[end] if by_place else _label(source, end) for end in (u, v)]
        for end in pair:
            if ids and end not in builder.position:
                raise source.error(None, f"an edge names {quoted(end)}, but no node has that id")
        one_way = data.get("directed", directed) is True and data.get("undirected") is not True
        builder.join(pair[0], pair[1], one_way, "weight" in data or "value" in data)
    columns = EdgeColumns.of_records(
        [edge.data for edge in edges], lambda row: whole.line_of(edges[row].written)
    )
    if columns is not None:
        names = [name for name in columns.names if name not in (*_ENDS[0], *_ENDS[1])]
        columns = replace(columns, names=names) if names else None
    about = graph.get("graph")
    return replace(
        builder.parsed(marks_directions=directed is not None),
        columns=columns,
        crs=about.get("crs") if isinstance(about, dict) else None,
        names_ends=not ids,
    )


def _edges(source: Source, graph: dict[str, Any], ids: list[str]) -> list[_Edge]:
    edges: list[_Edge] = []
    if "adjacency" in graph:
        seen = set[tuple[str, str]]()
        for vertex, row in zip(ids, _listed(source, graph["adjacency"], "adjacency"), strict=False):
            for each in _listed(source, row, "neighbours"):
                data = _object(source, each)
                other = _label(source, data.get("id"))
                if graph.get("directed") or (other, vertex) not in seen or other == vertex:
                    edges.append(_Edge(vertex, other, data, each))
                seen.add((vertex, other))
        return edges
    for edge in _listed(source, graph.get("links", graph.get("edges")), "links or edges"):
        is_pair = isinstance(edge, list)
        data = _object(source, _named(edge) if is_pair else edge)
        keys = next((keys for keys in _ENDS if all(key in data for key in keys)), None)
        if keys is None:
            raise source.error(None, f"an edge needs a source and a target: {quoted(edge)}")
        edges.append(_Edge(data[keys[0]], data[keys[1]], data, edge))
    return edges


def _named(edge: list[Any]) -> dict[str, Any]:
    """Two ends, and perhaps a weight or an object."""
    named = dict(zip((*_ENDS[0], WEIGHT), edge, strict=False))
    return named.pop(WEIGHT) | named if isinstance(named.get(WEIGHT), dict) else named


def _records(
    source: Source, content: Any, options: ReadOptions, line_of: Callable[[int], Any] | None = None
) -> Parsed:
    """A list with an object or a list for each edge."""
    if not (isinstance(content, list) and content and isinstance(content[0], dict | list)):
        cause = "this JSON has neither `nodes` with `links` or `edges`, nor a list of edges"
        raise source.error(None, cause)
    rows: list[dict[Any, Any]] = [
        dict(enumerate(row)) if isinstance(row, list) else _object(source, row) for row in content
    ]
    keys = list(rows[0])
    sample = [[row.get(key, "") for key in keys] for row in rows[:5000]]
    names, builder = list(map(str, keys)), GraphBuilder()
    pair = columns_of(source, names, sample, options)
    for row in rows:
        ends = (row.get(keys[column]) for column in pair)
        u, v = (
            "" if options.skip_missing and end in (None, "") else _label(source, end)
            for end in ends
        )
        builder.join(u, v, False)

    def column(place: int) -> Any:
        cells = (row.get(keys[place]) for row in rows)
        return pa.array(["" if cell is None else ascii(cell).strip("'") for cell in cells])

    parsed = builder.parsed(marks_directions=False)
    return from_records(source, parsed, Layout(0, pair, names), column, options, line_of)


def _listed(source: Source, value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise source.error(None, f"expected a list of {what}, found {quoted(value)}")
    return value


def _object(source: Source, value: Any) -> dict[str, Any]:
    """With the attributes that some programs keep a level down."""
    if not isinstance(value, dict):
        raise source.error(None, f"expected a JSON object, found {quoted(value)}")
    inner = (value.get(key) for key in ("data", "attributes", "metadata"))
    return next((each for each in inner if isinstance(each, dict)), {}) | value


def _label(source: Source, value: Any) -> str:
    def hashable(item: Any) -> Hashable:
        return tuple(map(hashable, item)) if isinstance(item, list) else item

    if isinstance(value, dict):  # D3 puts the nodes themselves in its links
        value = value.get("id")
    if value is None or value == "":
        raise source.error(None, "a node or an endpoint has no id")
    return str(hashable(value)).encode(errors="replace").decode()
