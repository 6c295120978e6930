"""Where the vertices lie, if their attributes say so."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffp.graphs.graph_file import GraphFile
from ffp.graphs.grid import Layer
from ffp.problem.instance import Instance
from ffp.problem.positions import as_coordinate, coordinate_names


def places_of(instance: Instance | GraphFile) -> NDArray[np.float64] | None:
    """A row (x, y) for each vertex, with NaN where it has none."""
    pair = coordinate_names(instance.attributes)
    return pair and np.column_stack(
        [numbers_in(instance.attributes[name], instance.graph.labels) for name in pair]
    )


def numbers_in(
    attribute: Mapping[Hashable, Any], labels: Sequence[Hashable]
) -> NDArray[np.float64]:
    """NaN where a vertex has none."""
    if isinstance(attribute, Layer) and len(attribute) == len(labels):
        return attribute.numbers
    return np.array([as_coordinate(attribute.get(label)) for label in labels])
