"""graphs.parquet: the graphs behind a folder's rows, so that it can be verified anywhere."""

from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa

from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.results.schema import VERSION_KEY, read_table, write_table

GRAPHS_FILE = "graphs.parquet"
_SCHEMA = pa.schema(
    {
        "fingerprint": pa.string(),
        "labels": pa.large_list(pa.large_string()),
        "edges": pa.large_list(pa.int32()),  # positions in `labels`, two for each edge
        "fires": pa.large_list(pa.int32()),
    },
    metadata={VERSION_KEY: b"1"},
)


def add_graphs(folder: Path, instances: Iterable[Instance]) -> None:
    path = folder / GRAPHS_FILE
    stored = read_table(path, _SCHEMA) if path.exists() else _SCHEMA.empty_table()
    known = set(stored["fingerprint"].to_pylist())
    new = {each.fingerprint: each for each in instances if each.fingerprint not in known}
    if new:
        columns = [
            list(new),
            [[str(label) for label in each.graph.labels] for each in new.values()],
            [each.graph.edges().ravel() for each in new.values()],
            [each.fires for each in new.values()],
        ]
        write_table(pa.concat_tables([stored, pa.table(columns, schema=_SCHEMA)]), path)


def read_graphs(folder: Path) -> dict[str, Instance]:
    """By the fingerprint that each graph has now, whatever is stored beside it."""
    path = folder / GRAPHS_FILE
    table = read_table(path, _SCHEMA) if path.exists() else _SCHEMA.empty_table()
    instances = (
        Instance(Graph.from_edges(labels.as_py(), edges.values.to_numpy()), tuple(fires.as_py()))
        for labels, edges, fires in zip(
            table["labels"], table["edges"], table["fires"], strict=True
        )
    )
    return {instance.fingerprint: instance for instance in instances}
