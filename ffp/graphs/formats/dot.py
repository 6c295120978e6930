"""Graphviz's DOT.

pydot reads about a thousand edges a second, and its time doubles with each level of braces, so
no limit would hold with it.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, product

from ffp.errors import InputError, quoted
from ffp.graphs.builder import GraphBuilder
from ffp.graphs.parsed import Parsed, check_size
from ffp.graphs.parts import pick
from ffp.graphs.read_options import ReadOptions
from ffp.support.memory import check_room
from ffp.support.text import Source

GRAPH_OPENS = re.compile(
    r'^[ \t]*(strict\s+)?(di)?graph\b\s*+("[^"]*+"|[\w.]*+)\s*\{', re.IGNORECASE | re.MULTILINE
)
_TOKEN = re.compile(
    r"""\s++|//.*|^[ \t]*\#.*|/\*(?s:.*?)\*/
    |"(?P<text>(?:[^"\\]++|\\(?s:.))*+)"
    |(?P<word>-?\.?[\w\x80-\U0010ffff][\w.\x80-\U0010ffff]*+)
    |(?P<mark>--|->|/\*|.)""",
    re.MULTILINE | re.VERBOSE,
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_DEEPEST = 100
_ID, _END = "a name", "the end of the file"


def read_dot(source: Source, options: ReadOptions) -> Parsed:
    opening = GRAPH_OPENS.search(source.text, 0, 2**16)
    if not opening:
        raise source.error(None, "a DOT file needs 'graph {' or 'digraph {'")
    parser, graphs = _Parser(source, opening.start()), []
    while parser.kind != _END:
        graphs.append(parser.graph())
    return graphs[pick(source, [name for name, _ in graphs], options.part)][1].parsed(
        line_of=source.line_at
    )


def _tokens(source: Source, start: int) -> Iterator[tuple[str, str, int]]:
    """Each with its kind, which for a mark or a keyword is itself, and its position."""
    text = source.text
    while found := _TOKEN.match(text, start):
        at, start = start, found.end()
        if found["text"] is not None:
            yield _ID, found["text"].replace("\\\n", "").replace('\\"', '"'), at
        elif word := found["word"]:
            yield word.lower() if word.lower() in _KEYWORDS else _ID, word, at
        elif found["mark"] == "<":
            depth = 1
            for bracket in re.compile("[<>]").finditer(text, start):
                depth += 1 if bracket[0] == "<" else -1
                if not depth:
                    start = bracket.end()
                    break
            yield "<" if depth else _ID, text[at + 1 : start - 1], at
        elif found["mark"]:
            yield found["mark"], found["mark"], at


class _Parser:
    def __init__(self, source: Source, start: int) -> None:
        self._source, self._tokens = source, _tokens(source, start)
        self._builder, self._arrow = GraphBuilder(), "--"
        self._advance()

    def graph(self) -> tuple[str, GraphBuilder]:
        self._take("strict")
        if self.kind not in ("graph", "digraph"):
            raise self._unexpected("graph or digraph")
        self._builder, self._arrow = GraphBuilder(), "->" if self.kind == "digraph" else "--"
        self._advance()
        name = self._name() if self.kind == _ID else ""
        self._block({}, {}, 0)
        self._take(";")
        return name, self._builder

    def _block(self, of_nodes: dict[str, str], of_edges: dict[str, str], depth: int) -> list[str]:
        """Returns the vertices in it. The dictionaries hold the defaults from outside."""
        if depth > _DEEPEST:
            raise self._error(f"braces are nested more than the limit of {_DEEPEST} deep")
        self._expect("{")
        defaults = {"node": dict(of_nodes), "edge": dict(of_edges), "graph": {}}
        inside: dict[str, None] = {}
        while not self._take("}"):
            if (kind := self.kind) in defaults:
                self._advance()
                defaults[kind] |= self._attributes()
            elif not self._take(";"):
                inside |= dict.fromkeys(self._statement(defaults["node"], defaults["edge"], depth))
        return list(inside)

    def _statement(
        self, of_nodes: dict[str, str], of_edges: dict[str, str], depth: int
    ) -> list[str]:
        groups: list[list[str]] = []
        place = self._at
        while not groups or self._take(self._arrow):
            if self.kind in ("subgraph", "{"):
                if self._take("subgraph") and self.kind == _ID:
                    self._name()
                groups.append(self._block(of_nodes, of_edges, depth + 1))
                continue
            group = [self._name()]
            if not groups and self._take("="):
                self._name()
                return []
            while self.kind in (":", ","):  # a port, or another vertex
                group += [self._name()] if self._take(",") else self._port()
            for vertex in group:
                self._builder.describe(vertex, {} if vertex in self._builder.position else of_nodes)
            groups.append(group)
        own = self._attributes()
        for vertex in groups[0] * (len(groups) == 1):
            self._builder.describe(vertex, own)
        self._join(groups, of_edges | own, place)
        return [vertex for group in groups for vertex in group]

    def _join(self, groups: list[list[str]], attributes: dict[str, str], place: int) -> None:
        way = attributes.get("dir", "forward") if self._arrow == "->" else "none"
        one_way = way not in ("none", "both")
        for tails, heads in pairwise(groups):
            if len(tails) * len(heads) > 1:
                count = len(self._builder.ends) // 2 + len(tails) * len(heads)
                check_size(self._source, None, 0, count)
                check_room(self._source.path, 80 * count)
            # dir=back only turns the arrowhead, and is mostly there for the layout.
            for u, v in product(tails, heads):
                self._builder.join(u, v, one_way, "weight" in attributes, attributes, place)

    def _attributes(self) -> dict[str, str]:
        found = {}
        while self._take("["):
            while not self._take("]"):
                name = self._name()
                found[name] = self._name() if self._take("=") else "true"
                self._take(",") or self._take(";")
        return found

    def _port(self) -> list[str]:
        self._expect(":")
        self._name()
        return []

    def _name(self) -> str:
        parts = [self._expect(_ID)]
        while self._take("+"):
            parts.append(self._expect(_ID))
        return "".join(parts)

    def _advance(self) -> None:
        self.kind, self._text, self._at = next(self._tokens, (_END, "", len(self._source.text)))

    def _take(self, kind: str) -> bool:
        if taken := self.kind == kind:
            self._advance()
        return taken

    def _expect(self, kind: str) -> str:
        text = self._text
        if not self._take(kind):
            raise self._unexpected(kind)
        return text

    def _unexpected(self, expected: str) -> InputError:
        found = _END if self.kind == _END else quoted(self._text or self.kind)
        return self._error(f"bad DOT: expected {expected}, found {found}")

    def _error(self, cause: str) -> InputError:
        return self._source.error(self._source.line_at(self._at), cause)
