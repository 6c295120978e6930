"""Writing an instance's graph. Only the benchmark format holds the fires too."""

import csv
import gzip
import io
from pathlib import Path
from typing import Any

import numpy as np

from ffp.errors import InputError, unknown
from ffp.problem.instance import Instance
from ffp.support.files import write_bytes
from ffp.support.overwriting import check_writable

WRITTEN_FORMATS = ("benchmark", "edgelist", "csv", "tsv", "gml", "graphml", "gexf")
_DELIMITERS = {"edgelist": " ", "csv": ",", "tsv": "\t"}
_EXTENSIONS = {
    **dict.fromkeys(("", "in", "gin", "sin"), "benchmark"),
    **dict.fromkeys(("txt", "edges"), "edgelist"),
}


def format_for(path: Path, format: str | None = None) -> str:
    extension = Path(path.name.lower().removesuffix(".gz")).suffix.lstrip(".")
    name = format or _EXTENSIONS.get(extension, extension)
    if name not in WRITTEN_FORMATS:
        raise InputError.at(path, None, unknown("format to write", name, WRITTEN_FORMATS))
    return name


def write_instance(
    instance: Instance, path: str | Path, format: str | None = None, seed: int = 0
) -> None:
    """Write an instance's graph. Only the benchmark format holds the fires too, and none the rules.

    Args:
        instance: Whose graph it is.
        path: It ends in `.in`, `.txt`, `.csv`, `.tsv`, `.gml`, `.graphml` or `.gexf`, and then in
            `.gz` to pack it.
        format: To overrule the extension.
        seed: The first line of a benchmark file.

    Raises:
        InputError: If the format is unknown, or is the benchmark's and the labels are not 0 to n −
            1.

    Examples:
        >>> ffp.write_instance(ffp.generate("grid", side=3), "grid.in")
        >>> ffp.read_instance("grid.in").fires
        (4,)
    """
    check_writable(path := Path(path), instance.provenance.files)
    data = instance_text(instance, format_for(path, format), seed).encode()
    write_bytes(path, gzip.compress(data, mtime=0) if path.suffix == ".gz" else data)


def instance_text(instance: Instance, format: str, seed: int = 0) -> str:
    if format == "benchmark":
        return _benchmark(instance, seed)
    if format in _DELIMITERS:
        return _table(instance, _DELIMITERS[format])
    import networkx

    graph = networkx.relabel_nodes(instance.to_networkx(), str)
    return "\n".join(getattr(networkx, f"generate_{format}")(graph)) + "\n"


def _benchmark(instance: Instance, seed: int) -> str:
    graph = instance.graph
    if any(graph.name(vertex) != str(vertex) for vertex in range(graph.n)):
        raise InputError("the benchmark format needs the labels 0..n-1. Use csv or graphml.")
    highest = (graph.degrees[list(instance.fires)] == graph.degrees.max()).all()
    fires = " ".join(map(str, instance.fires))
    head = [seed, graph.n, graph.m, "degree" if highest else 0, len(instance.fires), fires]
    edges = "%d %d\n" * graph.m % tuple(graph.edges().ravel().tolist())
    return "".join(f"{item}\n" for item in head) + edges


def _table(instance: Instance, delimiter: str) -> str:
    """An isolated vertex is written as a loop, which readers drop while they keep the vertex."""
    graph = instance.graph
    names = [graph.name(vertex) for vertex in range(graph.n)]
    isolated = np.flatnonzero(graph.degrees + graph.inward.degrees == 0).tolist()
    plain = all(name.isascii() and name.isdigit() for name in names)
    text = io.StringIO()
    quoting: Any = csv.QUOTE_MINIMAL if plain else csv.QUOTE_ALL
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting)
    writer.writerow(
        ["#", "source", "target"] if delimiter == " " and plain else ["source", "target"]
    )
    pairs = [*graph.edges().tolist(), *zip(isolated, isolated, strict=True)]
    writer.writerows((names[u], names[v]) for u, v in pairs)
    return text.getvalue()
