"""From a file to a graph or an instance."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from ffp.errors import InputError, quoted, unknown
from ffp.graphs.fires import choose_fires
from ffp.graphs.formats import READERS, detect_format
from ffp.graphs.named import note_lookalikes
from ffp.graphs.options import MAX_LINES, Parsed, ReadOptions, check_size
from ffp.problem.graph import Graph
from ffp.problem.instance import Instance, checked_firefighters
from ffp.support.text import read_text


@dataclass(frozen=True)
class GraphFile:
    path: Path
    graph: Graph
    fires: tuple[int, ...]  # those that the file marks
    format: str
    how: str
    dropped: str

    def instance(
        self, firefighters: int = 1, fires: Sequence[Hashable] = (), fire_seed: int = 0
    ) -> Instance:
        """`fires`, if any are given, take the place of the file's own."""
        try:
            chosen = choose_fires(self.graph, fires, fire_seed) or self.fires
        except InputError as error:
            raise InputError.at(self.path, None, f"no fire can start there: {error}") from None
        if not chosen:
            example = quoted(self.graph.name(int(self.graph.degrees.argmax())))
            cause = (
                f"the file marks no fire. Name one with --fire {example}, or use --fire degree "
                "for the highest degree, or --fire random:3 for three at random. In an "
                'experiment file, write fires = ["degree"].'
            )
            raise InputError.at(self.path, None, cause)
        folder = self.path.absolute().parent.resolve().name
        return Instance(self.graph, chosen, firefighters, self.path.name, folder)


def read_graph(path: str | PathLike[str], options: ReadOptions | None = None) -> GraphFile:
    options = options or ReadOptions()
    if options.format is not None and options.format.lower() not in READERS:
        raise InputError(unknown("format", options.format, READERS))
    source = read_text(path, options.encoding)
    if source.text.count("\n") > MAX_LINES:
        raise source.error(None, f"it has more than the limit of {MAX_LINES:,} lines")
    name = (options.format or detect_format(source)).lower()
    parsed = READERS[name](source, options)
    check_size(source, None, len(parsed.labels), len(parsed.edges))
    if not parsed.labels:
        raise source.error(None, f"read as {name}, the file has no vertices")
    try:
        graph = Graph.from_edges(parsed.labels, parsed.edges)
    except InputError as error:
        raise source.error(None, str(error)) from None
    note_lookalikes(source, parsed.labels)
    dropped = _dropped(parsed, graph)
    if dropped:
        source.note(f"read as a simple undirected graph, without its {dropped}")
    return GraphFile(source.path, graph, parsed.fires, name, parsed.how, dropped)


def read_instance(
    path: str | PathLike[str],
    firefighters: int = 1,
    *,
    fires: Hashable | Iterable[Hashable] | None = None,
    fire_seed: int = 0,
    format: str | None = None,
    edges: str = "all",
    columns: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read a graph file. `fires` holds labels, or the rules `degree[:K]` and `random[:K]`."""
    checked_firefighters(firefighters)
    if fires is None:
        fires = ()
    choices = list(fires) if isinstance(fires, Iterable) and not isinstance(fires, str) else [fires]
    file = read_graph(path, ReadOptions(format, edges, columns, header, encoding))
    return file.instance(firefighters, choices, fire_seed)


def _dropped(parsed: Parsed, graph: Graph) -> str:
    loops = int((parsed.edges[:, 0] == parsed.edges[:, 1]).sum())
    counts = ((len(parsed.edges) - loops - graph.m, "repeated edge"), (loops, "self-loop"))
    parts = [f"{count:,} {noun}{'s' * (count > 1)}" for count, noun in counts if count]
    return ", ".join(filter(None, [*parts, "directions" * parsed.directed, parsed.extras]))
