"""A layer of polygons as a graph, in which those that share a border are neighbours."""

import math
import re
from typing import Any

import numpy as np

from ffp.errors import quoted, unknown
from ffp.graphs.formats.parquet import cells_of
from ffp.graphs.geo.features import Features
from ffp.graphs.geo.ground import EARTH_RADIUS
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.numbers import LABEL_NAMES
from ffp.support.text import Source

_ID_NAME = re.compile(r"(?i)(.*[_ ])?(geo|object|f|g)?id\d*")
_SHORTEST_BORDER = 20  # widths of a gap; less is a corner


def polygons_in(source: Source, features: Features, options: ReadOptions) -> Parsed:
    names, *rows = cells_of(source, features.with_ids()).rows.to_pylist()
    rows = rows if names else [[] for _ in features.shapes]
    columns = {name: [row[place] for row in rows] for place, name in enumerate(names) if name}
    own = features.ids and features.ids[0]
    name = _id_column(source, columns, options.node_id if options.nodes is None else None, own)
    labels: Any = range(1, len(rows) + 1) if name is None else columns.pop(name)
    if name is not None and name == own:
        labels = list(map(int, labels))
    edges, undecided = _neighbours(features, corners=options.neighbours == 8), ""
    if len(rows) > 2 and 2 * len(np.unique(edges)) < len(rows) and options.edges is None:
        undecided = (
            "most of its polygons touch no other, so no fire gets far. Snap them together, or "
            "give it as --nodes beside a list of edges. If that is meant, pass --edges all."
        )
    if len(lacking := np.flatnonzero(np.isnan(features.places()[:, 0]))):
        example = quoted(labels[int(lacking[0])])
        source.note(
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
        heeded=["neighbours"],
        undecided=undecided,
    )


def _id_column(
    source: Source, columns: dict[str, list[str]], wanted: str | None, own: str | None
) -> str | None:
    """Unless it is named: one that is called an id or a name, and tells the polygons apart.

    The format's `own` ids come last.
    """

    def is_distinct(name: str) -> bool:
        return all(columns[name]) and len(set(columns[name])) == len(columns[name])

    if wanted is None:
        likely = [name for name in columns if _ID_NAME.fullmatch(name) and name != own]
        likely.sort(key=lambda name: name.casefold() != "id")
        likely += [name for name in columns if name.casefold() in LABEL_NAMES and name != own]
        return next(filter(is_distinct, likely), own)
    name = next((name for name in columns if name.casefold() == wanted.casefold()), None)
    if name is None:
        raise source.error(None, f"--node-id: {unknown('column', wanted, columns)}")
    if not is_distinct(name):
        raise source.error(None, f"--node-id: some cells of {quoted(name)} are empty or repeated")
    return name


def _neighbours(features: Features, corners: bool) -> Any:
    """Where a border was drawn twice, its polygons overlap or leave a narrow gap."""
    import shapely

    shapes, gap = features.shapes, _widest_gap(features)
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", gap).T
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    if corners:
        return pairs
    relations = shapely.relate(*shapes[pairs.T])
    # In that matrix, entry 0 is for the two interiors and entry 4 for the two boundaries.
    is_border = np.array([each[0] == "2" or each[4] == "1" for each in relations], np.bool_)
    one, other = shapes[pairs[~is_border].T]
    beside = shapely.intersection(shapely.boundary(one), shapely.buffer(other, gap, quad_segs=1))
    is_border[~is_border] = shapely.length(beside) > _SHORTEST_BORDER * gap
    return pairs[is_border]


def _widest_gap(features: Features) -> float:
    """In map units: a thousandth of the usual polygon's width, and at most a metre."""
    import shapely

    gap = float(np.sqrt(np.nanmedian(shapely.area(features.shapes)))) / 1000
    if not features.system:
        return gap
    return min(gap, 1 / (features.system.metres or math.radians(EARTH_RADIUS)))
