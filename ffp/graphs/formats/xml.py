"""GraphML and GEXF, which both list `node` and `edge` elements.

They are streamed through expat rather than networkx, to name the line of a fault, to refuse
entities before they expand, and to leave alone attributes that do not matter here.
"""

import re
from typing import Any
from xml.parsers import expat

import numpy as np

from ffp.errors import quoted
from ffp.graphs.builder import labels_or_ids
from ffp.graphs.edge_columns import WEIGHT, EdgeColumns
from ffp.graphs.parsed import Parsed
from ffp.graphs.parts import pick
from ffp.graphs.read_options import ReadOptions
from ffp.support.packing import Blob
from ffp.support.text import Source

_DEEPEST = 500


def declared_encoding(blob: Blob) -> str | None:
    found = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", blob.data[:200])
    return found[1].decode() if found else None


def read_xml(source: Source, options: ReadOptions) -> Parsed:
    reader = _read(source, 0)
    if chosen := pick(source, reader.graphs or [""], options.part):
        reader = _read(source, chosen)
    return _parsed(source, reader)


def _read(source: Source, wanted: int) -> "_Reader":
    reader = _Reader(source, wanted)
    opening = max(0, source.text.find("<"))
    reader.lines_skipped = source.text.count("\n", 0, opening)
    try:
        reader.parser.Parse(source.text[opening:].encode(), True)
    except expat.ExpatError as error:
        cause = f"bad XML: {expat.ErrorString(error.code)}"
        raise source.error(error.lineno + reader.lines_skipped, cause) from None
    return reader


def _parsed(source: Source, reader: "_Reader") -> Parsed:
    ids = list(reader.position)
    for vertex, line in reader.undeclared.items():
        raise source.error(line, f"an edge names {quoted(vertex)}, but no node has that id")
    # In GraphML the id is the name, unless a program made the ids up: n0, n1, ...
    use_labels = not reader.graphml or all(re.fullmatch(r"n\d+(::n\d+)*", id_) for id_ in ids)
    labels = [reader.labels.get(id_, "").strip() for id_ in ids]
    usual = reader.edge_defaults if reader.graphml else {WEIGHT: "1", **reader.edge_defaults}
    return Parsed(
        labels_or_ids(source, labels, ids) if use_labels else ids,
        np.array(reader.ends, dtype=np.int64).reshape(-1, 2),
        directed=reader.directed,
        mutual=np.array(reader.mutual, dtype=bool),
        attributes={
            name: dict.fromkeys(
                range(len(ids) * (name in reader.defaults)), reader.defaults.get(name)
            )
            | reader.attributes.get(name, {})
            for name in {*reader.defaults, *reader.attributes}
        },
        extras="weights" if reader.weighted else "",
        columns=EdgeColumns.of_records(
            [usual | data for data in reader.edge_data], reader.lines.__getitem__
        ),
        crs=reader.about.get("crs"),
    )


class _Reader:
    def __init__(self, source: Source, wanted: int) -> None:
        self.source, self._wanted = source, wanted
        self.graphs: list[str] = []  # the names of those at the top; others are part of them
        self._depth = self._graph_depth = 0
        self.position: dict[str, int] = {}
        self.undeclared: dict[str, int] = {}
        self.labels: dict[str, str] = {}
        self.ends: list[int] = []
        self.mutual: list[bool] = []
        self.attributes: dict[str, dict[int, str]] = {}
        self.defaults: dict[str, str] = {}
        self.about: dict[str, str] = {}  # the graph as a whole
        self.edge_data: list[dict[str, str]] = []
        self.edge_defaults: dict[str, str] = {}
        self.lines: list[int] = []  # of the edges
        self._edge_keys: dict[str, str] = {}
        self._declared_for_edges = ""
        self._in_edge = False
        self.graphml = self.directed = self.weighted = False
        self._usually_directed = self._for_nodes = False
        self._declared = ""  # the node attribute whose declaration is open
        self._text: tuple[dict[Any, str], Any] | None = None  # where the text in hand belongs
        self.lines_skipped = 0
        self._keys: dict[str, str] = {}
        self._node: str | None = None
        self._in_label = False
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._characters
        self.parser.EntityDeclHandler = self._refuse_entity

    def _line(self) -> int:
        return self.parser.CurrentLineNumber + self.lines_skipped

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2].lower()
        given = {key.lower(): value for key, value in attributes.items()}
        self._depth += 1
        if self._depth > _DEEPEST:
            cause = f"elements are nested more than the limit of {_DEEPEST} deep"
            raise self.source.error(self._line(), cause)
        if tag == "graph" and not self._graph_depth:
            self._graph_depth = self._depth
            self.graphs.append(given.get("id", given.get("name", "")))
        if not self._graph_depth or len(self.graphs) == self._wanted + 1:
            self._element(tag, given)
            self._edge_attribute(tag, given)

    def _edge_attribute(self, tag: str, given: dict[str, str]) -> None:
        """GEXF numbers the attributes of edges apart from those of nodes."""
        if tag == "edge":
            self._in_edge = True
            self.edge_data.append({key: given[key] for key in (WEIGHT, "label") if key in given})
            self.lines.append(self._line())
        elif tag in ("data", "attvalue") and self._in_edge:
            key = given.get("key", given.get("for", given.get("id", "")))
            self._text = self.edge_data[-1], self._edge_keys.get(key) or key
            self._text[0][self._text[1]] = given.get("value", "")
        elif tag in ("key", "attribute"):
            for_edges = given.get("for", "all") in ("edge", "all") and not self._for_nodes
            name = given.get("attr.name", given.get("title", "")) if for_edges else ""
            self._declared_for_edges = name
            if name:
                self._edge_keys[given.get("id", "")] = name
        elif tag == "default" and self._declared_for_edges and not self._declared:
            self._text = self.edge_defaults, self._declared_for_edges
            self.edge_defaults[self._declared_for_edges] = ""

    def _element(self, tag: str, given: dict[str, str]) -> None:
        if tag == "node":
            self._node = self._required(given, "id", tag)
            self.position.setdefault(self._node, len(self.position))
            self.undeclared.pop(self._node, None)
            self.labels[self._node] = given.get("label", "")
        elif tag == "edge":
            for end in (self._required(given, "source", tag), self._required(given, "target", tag)):
                if end not in self.position:
                    self.undeclared[end] = self._line()
                self.ends.append(self.position.setdefault(end, len(self.position)))
            self.weighted |= "weight" in given
            stated = given.get("type", given.get("directed"))
            one_way = (
                self._usually_directed if stated is None else stated in ("directed", "true", "1")
            )
            self.mutual.append(not one_way)
            self.directed |= one_way
        elif tag in ("data", "nodelabel", "attvalue"):
            key = self._keys.get(
                given.get("key", given.get("for", "")), "label" * (tag == "nodelabel")
            )
            self.weighted |= key.lower() == "weight" and self._node is None
            unnamed = self._node is not None and not self.labels[self._node]
            self._in_label = unnamed and key.lower() in ("label", "name")
            if self._node is not None and key:
                self._text = self.attributes.setdefault(key, {}), self.position[self._node]
                self._text[0][self._text[1]] = given.get("value", "")
            elif key and not self._in_edge:
                self._text, self.about[key] = (self.about, key), ""
        elif tag in ("position", "geometry") and self._node is not None:  # GEXF's, and yEd's
            for axis in given.keys() & {"x", "y"}:
                self.attributes.setdefault(axis, {}).setdefault(
                    self.position[self._node], given[axis]
                )
        elif tag == "attributes":
            self._for_nodes = given.get("class") == "node"
        elif tag == "key" or (tag == "attribute" and self._for_nodes):
            name = self._keys[given.get("id", "")] = given.get("attr.name", given.get("title", ""))
            self._declared = name if given.get("for", "node") in ("node", "all") else ""
        elif tag == "default" and self._declared:
            self._text, self.defaults[self._declared] = (self.defaults, self._declared), ""
        elif tag == "graph" and given.keys() & {"edgedefault", "defaultedgetype"}:
            self._usually_directed = "directed" in (
                given.get("edgedefault"),
                given.get("defaultedgetype"),
            )
        elif tag == "graphml":
            self.graphml = True
        elif tag == "hyperedge":
            raise self.source.error(self._line(), "a hyperedge is not an edge. Split it in pairs.")

    def _end(self, name: str) -> None:
        self._in_label, self._text, self._declared = False, None, ""
        self._graph_depth *= self._depth != self._graph_depth
        self._depth -= 1
        tag = name.rpartition(":")[2].lower()
        self._in_edge &= tag != "edge"
        if tag == "node":
            self._node = None

    def _characters(self, text: str) -> None:
        if self._text is not None:
            self._text[0][self._text[1]] += text
        if self._in_label and self._node is not None:
            self.labels[self._node] += text

    def _required(self, given: dict[str, str], attribute: str, tag: str) -> str:
        if attribute not in given:
            raise self.source.error(self._line(), f"this <{tag}> has no {attribute}")
        return given[attribute]

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self.source.error(
            self._line(),
            f"the XML entity {quoted(name)} is refused, as entities can expand without limit. "
            "Save the graph without a DOCTYPE.",
        )
