"""graphs.parquet: the graphs behind a folder's rows, so that it can be verified anywhere."""

import json
from collections.abc import Collection, Iterable
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from ffp.compatibility import rules_of_version_3
from ffp.errors import InputError
from ffp.graphs.making import with_rules
from ffp.problem.applying_rules import options_of
from ffp.problem.chances import Chances
from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.problem.times import Times
from ffp.problem.weather.forecast import Forecast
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
        "ticks": pa.large_list(pa.int64()),  # the time along each arc, in order of tail and head
        "times": pa.string(),  # JSON: the `unit` of those as a fraction, and `words` for people
        "chances": pa.large_list(pa.float64()),  # in the same order, unless `rules` has one for all
        # With weathers, the arrays of the forecast.
        "forecast": pa.large_list(
            pa.struct({"name": pa.string(), "numbers": pa.large_list(pa.float64())})
        ),
    },
    metadata={VERSION_KEY: b"4"},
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
    write_table(table, folder / GRAPHS_FILE)


def _row(instance: Instance, like: str) -> dict[str, Any]:
    row: dict[str, Any] = {"fingerprint": instance.fingerprint, "fires": instance.fires}
    if like != instance.fingerprint:
        return row | {"like": like}
    graph, rules = instance.graph, instance.rules
    row["labels"] = [str(label) for label in graph.labels]
    row["edges"] = graph.edges().ravel()
    row["directed"] = graph.directed or None
    if rules.in_force:
        options = vars(options_of(rules, graph))
        row["rules"] = json.dumps({key: each for key, each in options.items() if each is not None})
    if rules.times is not None:
        row["ticks"] = rules.times.ticks
        row["times"] = json.dumps({"unit": str(rules.times.unit), "words": rules.times.words})
        if rules.draw is not None and rules.times.forecast is not None:
            stored = rules.times.forecast.stored()
            row["forecast"] = [{"name": name, "numbers": stored[name]} for name in stored]
    if rules.chance is not None and not rules.chance.is_uniform:
        row["chances"] = rules.chance.numbers
    return row


def read_graphs(folder: Path, wanted: Collection[str] | None = None) -> dict[str, Instance]:
    """By the fingerprint that each graph has now, whatever is stored beside it."""
    table, instances = _stored(folder), dict[str, Instance]()
    if wanted is not None:
        is_wanted = pc.is_in(table["fingerprint"], pa.array(wanted, pa.string()))
        likes = table["like"].filter(is_wanted).combine_chunks()
        table = table.filter(pc.or_(is_wanted, pc.is_in(table["fingerprint"], likes)))
    for cells in zip(*table.columns, strict=True):
        row = dict(zip(table.column_names, cells, strict=True))
        fires, like = tuple(row["fires"].as_py()), row["like"].as_py()
        if like in instances:
            instance = replace(instances[like], fires=fires, drawn=instances[like].drawn and fires)
        elif row["labels"].is_valid:
            instance = _instance(row, fires, folder / GRAPHS_FILE)
        else:
            continue
        instances[instance.fingerprint] = instance
    return instances


def _instance(row: dict[str, Any], fires: tuple[int, ...], path: Path) -> Instance:
    edges, directed = row["edges"].values.to_numpy(), bool(row["directed"].as_py())
    graph = Graph.from_edges(row["labels"].as_py(), edges, directed)
    options = rules_of_version_3(json.loads(row["rules"].as_py() or "{}"))
    if row["ticks"].is_valid:
        ticks, about = row["ticks"].values.to_numpy(), json.loads(row["times"].as_py())
        if len(ticks) != len(graph.indices) or (ticks < 1).any():
            raise InputError.at(path, None, "the file is damaged: its times do not fit its edges")
        options["times"] = Times(ticks, Fraction(about["unit"]), about["words"])
    if row["forecast"].is_valid:
        stored = {
            each["name"].as_py(): each["numbers"].values.to_numpy() for each in row["forecast"]
        }
        forecast = Forecast.from_stored(stored)
        if not forecast.fits(graph):
            raise InputError.at(path, None, "the file is damaged: its speeds do not fit its edges")
        options["times"] = replace(options["times"], forecast=forecast)
    if row["chances"].is_valid:
        chances = row["chances"].values.to_numpy()
        if len(chances) != len(graph.indices):
            raise InputError.at(path, None, "the file is damaged: its chances do not fit its edges")
        options["chance"] = Chances.of(chances, options.get("chance"))
    if not options.get("in_advance"):
        return Instance(graph, fires).with_rules(**options)
    firefighters = None if "budget" in options else 1  # or else there would be none later
    return with_rules(Instance(graph, fires, drawn=fires), options, firefighters)


def _stored(folder: Path) -> Any:
    path = folder / GRAPHS_FILE
    return read_table(path, _SCHEMA) if path.exists() else _SCHEMA.empty_table()
