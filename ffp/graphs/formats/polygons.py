"""A layer of polygons as a graph, in which those that share a border are neighbours."""

import re
from typing import Any

import numpy as np

from ffp.errors import quoted, unknown
from ffp.graphs.formats.parquet import cells_of
from ffp.graphs.geo.features import Features
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.numbers import LABEL_NAMES
from ffp.support.text import Source

_ID_NAME = re.compile(r"(?i)(.*[_ ])?(geo|object|f|g)?id\d*")


def polygons_in(source: Source, features: Features, options: ReadOptions) -> Parsed:
    names, *rows = cells_of(source, features.table).rows.to_pylist()
    rows = rows if names else [[] for _ in features.shapes]
    columns = {name: [row[place] for row in rows] for place, name in enumerate(names) if name}
    name = _id_column(source, columns, options.node_id if options.nodes is None else None)
    labels = range(1, len(rows) + 1) if name is None else columns.pop(name)
    edges = _neighbours(features.shapes, corners=options.neighbours == 8)
    if len(rows) > 2 and 2 * len(np.unique(edges)) < len(rows):
        source.doubt("most of its polygons touch no other. If there are gaps, snap them together.")
    if len(lacking := np.flatnonzero(np.isnan(features.places()[:, 0]))):
        example = quoted(labels[int(lacking[0])])
        source.doubt(
            f"features without a shape, and so isolated: {len(lacking):,}, such as {example}"
        )
    labelled = "numbered from 1" if name is None else f"labelled by {quoted(name)}"
    if options.node_id is None:
        source.note(f"its polygons are {labelled}. --node-id names a column of labels.")
    return Parsed(
        labels,
        edges,
        how=f"polygons that share a {'point' if options.neighbours == 8 else 'border'}, {labelled}",
        attributes={name: dict(enumerate(cells)) for name, cells in columns.items()},
        features=features,
    )


def _id_column(source: Source, columns: dict[str, list[str]], wanted: str | None) -> str | None:
    """Unless it is named: one that is called an id or a name, and tells the polygons apart."""

    def is_distinct(name: str) -> bool:
        return all(columns[name]) and len(set(columns[name])) == len(columns[name])

    if wanted is None:
        likely = [name for name in columns if _ID_NAME.fullmatch(name)]
        likely.sort(key=lambda name: name.casefold() != "id")
        likely += [name for name in columns if name.casefold() in LABEL_NAMES]
        return next(filter(is_distinct, likely), None)
    name = next((name for name in columns if name.casefold() == wanted.casefold()), None)
    if name is None:
        raise source.error(None, f"--node-id: {unknown('column', wanted, columns)}")
    if not is_distinct(name):
        raise source.error(None, f"--node-id: some cells of {quoted(name)} are empty or repeated")
    return name


def _neighbours(shapes: Any, corners: bool) -> Any:
    """Those that overlap count too, as they do where a border was drawn twice."""
    import shapely

    pairs = shapely.STRtree(shapes).query(shapes, "intersects").T
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    if corners:
        return pairs
    relations = shapely.relate(shapes[pairs[:, 0]], shapes[pairs[:, 1]])
    # In that matrix, entry 0 is for the two interiors and entry 4 for the two boundaries.
    return pairs[np.array([each[0] == "2" or each[4] == "1" for each in relations], np.bool_)]
