"""graphs.parquet: the graphs behind a folder's rows, so that it can be verified anywhere."""

import json
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa

from ffp.compatibility import FIRST_GRAPH_COLUMNS
from ffp.problem.applying_rules import options_of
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
        "directed": pa.bool_(),
        "rules": pa.large_string(),  # JSON; null for the plain game
        "like": pa.string(),  # an earlier row that has the graph and the rules, for other fires
    },
    metadata={VERSION_KEY: b"2"},
)


def add_graphs(folder: Path, instances: Iterable[Instance]) -> None:
    stored = _stored(folder)
    known = set(stored["fingerprint"].to_pylist())
    new = {each.fingerprint: each for each in instances if each.fingerprint not in known}
    if not new:
        return
    first: dict[object, str] = {}
    rows = [
        _row(each, first.setdefault((each.graph, each.rules), key)) for key, each in new.items()
    ]
    table = pa.concat_tables([stored, pa.Table.from_pylist(rows, _SCHEMA)])
    if all(each.null_count == len(table) for each in table.drop(FIRST_GRAPH_COLUMNS).columns):
        table = table.select(FIRST_GRAPH_COLUMNS).replace_schema_metadata({VERSION_KEY: b"1"})
    write_table(table, folder / GRAPHS_FILE)


def _row(instance: Instance, like: str) -> dict[str, Any]:
    row = {"fingerprint": instance.fingerprint, "fires": instance.fires}
    if like != instance.fingerprint:
        return row | {"like": like}
    return row | {
        "labels": [str(label) for label in instance.graph.labels],
        "edges": instance.graph.edges().ravel(),
        "directed": instance.graph.directed or None,
        "rules": json.dumps(vars(options_of(instance.rules, instance.graph)))
        if instance.rules.in_force
        else None,
    }


def read_graphs(folder: Path) -> dict[str, Instance]:
    """By the fingerprint that each graph has now, whatever is stored beside it."""
    table, instances = _stored(folder), dict[str, Instance]()
    for _, labels, edges, fires, directed, rules, like in zip(*table.columns, strict=True):
        burning = tuple(fires.as_py())
        if like.as_py() in instances:
            instance = replace(instances[like.as_py()], fires=burning)
        elif labels.is_valid:
            graph = Graph.from_edges(
                labels.as_py(), edges.values.to_numpy(), bool(directed.as_py())
            )
            instance = Instance(graph, burning).with_rules(**json.loads(rules.as_py() or "{}"))
        else:
            continue
        instances[instance.fingerprint] = instance
    return instances


def _stored(folder: Path) -> Any:
    path = folder / GRAPHS_FILE
    return read_table(path, _SCHEMA) if path.exists() else _SCHEMA.empty_table()
