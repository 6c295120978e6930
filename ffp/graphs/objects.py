"""Graphs from Python: networkx, igraph, rustworkx, a pandas table, or a scipy or numpy matrix.

Each is known by the package of its class, so that none of them has to be installed.
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ffp.errors import InputError, unknown
from ffp.graphs.builder import GraphBuilder, labels_or_ids
from ffp.graphs.edge_columns import WEIGHT, EdgeColumns
from ffp.graphs.graph_file import GraphFile, simplified
from ffp.graphs.grid import Grid, check_shape, codes_of
from ffp.graphs.landscape import landscape
from ffp.graphs.making import make_instance
from ffp.graphs.networkx_graphs import NetworkxParts
from ffp.graphs.parsed import Parsed, check_size
from ffp.graphs.places import grid_of
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.nodes import joined
from ffp.problem.instance import Instance
from ffp.support.declarations import options_in
from ffp.support.text import Source

if TYPE_CHECKING:
    from ffp.problem.graph import Ints

# A networkx, igraph or rustworkx graph, a pandas table, or a scipy or numpy array. None of those
# libraries need be installed, so their classes cannot be named here.
GraphObject = object
KINDS = (
    "an Instance, a networkx, igraph or rustworkx graph, a pandas table of edges, or a scipy or "
    "numpy matrix or raster"
)


def library_of(given: object) -> str | None:
    packages = (kind.__module__.partition(".")[0] for kind in type(given).__mro__)
    return next((package for package in packages if package in _READERS), None)


def is_graph(given: object) -> bool:
    return isinstance(given, Instance) or library_of(given) is not None


def graph_from(
    given: Any,
    options: ReadOptions,
    name: str = "",
    unnamed: str = "graph",
    uses_columns: bool = False,
) -> GraphFile:
    if isinstance(given, Instance):
        if options.directed and not given.graph.directed:
            raise InputError("this Instance has lost its directions: make it with directed=True")
        if options.directed is False and given.graph.directed:
            raise InputError("this Instance has its directions: make it with directed=False")
        file = GraphFile(
            None,
            given.graph,
            given.fires,
            attributes=given.attributes,
            name=name or given.name,
            set_name=given.set_name,
            rules=given.rules,
            edge_columns=given.edge_columns,
            drawn=given.drawn,
            options=options,
            provenance=given.provenance,
        )
        if (grid := grid_of(given.attributes)) and options.edge is not None:
            if grid.is_open != (options.edge == "open"):
                raise InputError(f'this Instance has its edge: make it with edge="{options.edge}"')
            file = replace(file, heeded=["edge"])
        return joined(file, options)
    if (library := library_of(given)) is None:
        raise InputError(f"a graph is {KINDS}. For a file, use read_instance.")
    source = _Object(Path(name or unnamed), "")
    file = simplified(
        source, library, _READERS[library](source, given, options), options, uses_columns
    )
    return joined(replace(file, path=None, name=name or unnamed), options)


def instance_from_networkx(
    graph: Any, name: str, firefighters: int | None, options: Mapping[str, Any]
) -> Instance:
    """For `Instance.from_networkx`."""
    source, reading = _Object(Path(name), ""), options_in(options, ReadOptions)
    file = simplified(source, "networkx", _networkx(source, graph, reading), reading)
    return make_instance(replace(file, path=None, name=name), options, firefighters)


class _Object(Source):
    def spelled(self, option: str, value: str) -> str:
        return f'{option}="{value}"'


def _networkx(source: Source, graph: Any, options: ReadOptions) -> Parsed:
    parts, directed = NetworkxParts.of(graph), graph.is_directed()
    return Parsed(
        parts.nodes,
        parts.edges,
        directed=directed and len(parts.edges) > 0,
        mutual=not directed,
        extras="weights" * parts.is_weighted,
        attributes=parts.attributes,
        columns=EdgeColumns.of_records(parts.edge_data),
        crs=graph.graph.get("crs"),
    )


def _igraph(source: Source, graph: Any, options: ReadOptions) -> Parsed:
    attributes = {name: graph.vs[name] for name in graph.vs.attributes()}
    ids, names = range(graph.vcount()), graph.es.attributes()
    return Parsed(
        _distinct(source, attributes["name"], ids) if "name" in attributes else ids,
        np.array(graph.get_edgelist(), np.int64).reshape(-1, 2),
        directed=graph.is_directed(),
        mutual=not graph.is_directed(),
        extras="weights" * graph.is_weighted(),
        crs=graph["crs"] if "crs" in graph.attributes() else None,
        columns=EdgeColumns(names, graph.es.__getitem__) if names else None,
        attributes={
            name: {vertex: value for vertex, value in enumerate(values) if value is not None}
            for name, values in attributes.items()
        },
    )


def _rustworkx(source: Source, graph: Any, options: ReadOptions) -> Parsed:
    """A node's payload is its label, or its attributes. Without labels, nodes go by index."""
    builder, names = GraphBuilder(), []
    for index in graph.node_indices():
        data = graph[index] if isinstance(graph[index], dict) else {}
        builder.describe(index, data)
        keys = (data[key] for key in ("__networkx_node__", "name", "label", "id") if key in data)
        names.append(next(keys, graph[index]))
    for u, v, weight in graph.weighted_edge_list():
        data = weight if isinstance(weight, dict | None) else {WEIGHT: weight}
        builder.join(u, v, hasattr(graph, "in_degree"), bool(data), data)
    parsed = builder.parsed()
    return replace(parsed, labels=_distinct(source, names, parsed.labels))


def _distinct(source: Source, names: list[Any], ids: Any) -> Any:
    plain = (str, int, float, tuple, np.generic)
    own = [name if isinstance(name, plain) else id_ for name, id_ in zip(names, ids, strict=True)]
    return ids if labels_or_ids(source, list(map(str, own)), ids) is ids else own


def _array(source: Source, array: Any, options: ReadOptions) -> Parsed:
    """A raster if the options say so, or if it can be neither a matrix nor a list of edges."""
    if options.format not in (None, "raster", "matrix"):
        raise InputError(unknown("format of an array", options.format, ("raster", "matrix")))
    is_oblong = array.ndim == 2 and 3 < array.shape[1] != array.shape[0]
    is_implied = is_oblong or options.neighbours or options.unburnable or options.edge
    if options.format == "raster" or (options.format is None and is_implied):
        if array.ndim == 2:
            check_shape(source, None, *array.shape)
        return landscape(source, Grid.unplaced(codes_of(array)), options, usual_edge="closed")
    parsed = _matrix(source, array, options)
    if options.format is None and len(array) > 2 and np.diagonal(array).astype(bool).mean() > 0.5:
        advice = 'Pass format="raster" or format="matrix".'
        raise source.error(None, f"this may be a landscape or an adjacency matrix. {advice}")
    return parsed


def _matrix(source: Source, matrix: Any, options: ReadOptions) -> Parsed:
    from scipy import sparse

    from ffp.graphs.formats.matrix import from_entries

    shape: Any = getattr(matrix, "shape", ())
    if len(shape) != 2 or shape[0] != shape[1] or matrix.dtype.kind not in "biuf":
        hint = " For a list of edges, pass pandas.DataFrame(edges)." * (shape[1:] in ((2,), (3,)))
        found = f"{getattr(matrix, 'dtype', type(matrix).__name__)} of shape {shape}"
        raise source.error(None, f"an adjacency matrix is a square of numbers, not {found}.{hint}")
    check_size(source, None, shape[0])
    entries = sparse.coo_array(matrix if sparse.issparse(matrix) else matrix + 0.0, copy=True)
    entries.sum_duplicates()
    arcs: Ints = np.column_stack([entries.row, entries.col]).astype(np.int64)
    missing = np.isnan(entries.data)
    if len(bad := arcs[missing & (entries.row != entries.col)]):
        raise source.error(None, f"the entry at {bad[0].tolist()} is NaN. Write 0 for no edge.")
    kept = ~missing & (entries.data != 0)
    numbers = entries.data[kept].astype(float)
    weights = EdgeColumns.of_weights(lambda: numbers, None, edges=arcs[kept])
    return from_entries(range(shape[0]), weights, bool((numbers != 1).any()))


def _frame(source: Source, frame: Any, options: ReadOptions) -> Parsed:
    import pandas as pd
    import pyarrow as pa

    from ffp.graphs.formats.edge_table import columns_of, from_records
    from ffp.graphs.tables.columns import Layout

    if not isinstance(frame, pd.DataFrame):
        raise source.error(None, f"a graph is {KINDS}, not a {type(frame).__name__}")
    if options.columns is None and (labels := _matrix_labels(frame)) is not None:
        try:
            numbers = frame.to_numpy(float, na_value=np.nan)
        except (TypeError, ValueError):
            raise source.error(None, "an adjacency matrix must hold numbers") from None
        return replace(_matrix(source, numbers, options), labels=labels)
    if frame.index.nlevels > 1 or frame.index.name is not None:  # the endpoints may be among them
        frame = frame.reset_index(allow_duplicates=True)
    names = list(map(str, frame.columns))
    sample = [
        ["" if pd.isna(cell) is True else _whole(cell) for cell in row]
        for row in frame[:5000].itertuples(index=False)
    ]
    pair = columns_of(source, names, sample, options)
    ends = np.concatenate([frame.iloc[:, column].to_numpy(object) for column in pair])
    try:
        codes, labels = pd.factorize(ends)
    except TypeError as error:
        raise source.error(None, f"an endpoint cannot be a label: {error}") from None
    if len(empty := np.flatnonzero(codes < 0)) and not options.skip_missing:
        cause = f"row {frame.index[empty[0] % len(frame)]} lacks an endpoint"
        raise source.error(None, f"{cause}. skip_missing=True keeps the other as a vertex.")
    labels = [*map(_whole, labels), *[""] * bool(len(empty))]

    def column(place: int) -> Any:
        cells = frame.iloc[:, place]
        cells = cells.dt.total_seconds() if cells.dtype.kind == "m" else cells
        return pa.array(list(map(str, cells.to_numpy(object, na_value=""))), pa.large_string())

    parsed = Parsed(labels, (codes % len(labels)).reshape(2, -1).T)
    return from_records(source, parsed, Layout(0, pair, names), column, options)


def _whole(label: Any) -> Hashable:
    """A column of whole numbers becomes floats when pandas meets one that is missing."""
    return int(label) if isinstance(label, float) and label.is_integer() else label


def _matrix_labels(frame: Any) -> list[Hashable] | None:
    """Two or three numbered rows are as likely edges, unless they are symmetric."""
    names, index = list(map(str, frame.columns)), list(map(str, frame.index))
    if len(names) != len(index) or not names:
        return None
    if set(names) == set(index) and names != index:
        raise InputError("the matrix's rows and columns are in other orders. Pass df[df.index].")
    numbered = index == list(map(str, range(len(index))))
    if numbered and (len(names) < 4 or names != index):
        cells = frame.to_numpy().astype(str)
        symmetric = (cells == cells.T).all() and frame.select_dtypes(
            ["number", bool]
        ).shape == cells.shape
        return list(frame.columns) if len(names) > 2 and symmetric else None
    return list(frame.index) if names == index else None


_READERS: dict[str, Callable[[Source, Any, ReadOptions], Parsed]] = {
    "networkx": _networkx,
    "igraph": _igraph,
    "rustworkx": _rustworkx,
    "scipy": _matrix,
    "numpy": _array,
    "pandas": _frame,
}
