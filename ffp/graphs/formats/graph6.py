"""McKay's graph6, digraph6 and sparse6: one graph a line, six bits to a character."""

import re

import numpy as np

from ffp.graphs.parsed import Parsed, check_size
from ffp.graphs.parts import pick
from ffp.graphs.read_options import ReadOptions
from ffp.support.memory import check_room
from ffp.support.text import Source

_LINE = re.compile(r"(?:>>(?:graph6|digraph6|sparse6)<<)?([:&]?)([?-~]+)")


def looks_like_graph6(source: Source) -> bool:
    first = source.text[: 2**16].lstrip().partition("\n")[0].strip()
    if not (found := _LINE.fullmatch(first)):
        return False
    n, body = _size(found[2])
    fits = found[1] == ":" or len(body) == -(-_bits(found[1], n) // 6) or len(first) > 2**15
    others = (line.strip() for line in source.head() if line.strip())
    return first[0] == ">" or (fits and all(map(_LINE.fullmatch, others)))


def read_graph6(source: Source, options: ReadOptions) -> Parsed:
    lines = [
        (at, line.strip()) for at, line in enumerate(source.text.split("\n"), 1) if line.strip()
    ]
    number, line = lines[pick(source, [""] * len(lines), options.part)]
    if not (found := _LINE.fullmatch(line)):
        raise source.error(number, "graph6 and sparse6 have only the characters ? to ~")
    kind, (n, body) = found[1], _size(found[2])
    check_size(source, number, n)
    if kind == ":":
        return _sparse(source, number, n, found[2])
    if len(body) != (wanted := -(-_bits(kind, n) // 6)):
        cause = f"{n:,} vertices take {wanted:,} characters, but the line has {len(body):,}"
        raise source.error(number, cause)
    # networkx has no digraph6, and takes a step of Python for every pair of vertices.
    sixes = np.frombuffer(body.encode(), np.uint8) - 63
    filled = np.flatnonzero(sixes)
    check_room(source.path, 100 * len(filled))
    rows, bits = np.nonzero(np.unpackbits(sixes[filled, None], axis=1)[:, 2:])
    places = 6 * filled[rows] + bits
    places = places[places < _bits(kind, n)]
    if kind == "&":
        return Parsed(range(n), np.column_stack(np.divmod(places, max(n, 1))), directed=True)
    firsts = np.arange(n) * (np.arange(n) - 1) // 2  # of each column of the upper triangle
    columns = np.searchsorted(firsts, places, "right") - 1
    return Parsed(range(n), np.column_stack([places - firsts[columns], columns]), mutual=True)


def _sparse(source: Source, line: int, n: int, text: str) -> Parsed:
    import networkx

    check_room(source.path, 400 * n + 100 * len(text))
    try:
        graph = networkx.from_sparse6_bytes(f":{text}".encode())
    except (networkx.NetworkXError, IndexError) as error:
        raise source.error(line, f"bad sparse6: {error}") from None
    return Parsed(range(n), np.array(list(graph.edges()), np.int64).reshape(-1, 2), mutual=True)


def _size(text: str) -> tuple[int, str]:
    """The number of vertices, and what follows it."""
    start, end = (2, 8) if text[:2] == "~~" else (1, 4) if text[0] == "~" else (0, 1)
    n = 0
    for character in text[start:end]:
        n = 64 * n + ord(character) - 63
    return n, text[end:]


def _bits(kind: str, n: int) -> int:
    return n * n if kind == "&" else n * (n - 1) // 2
