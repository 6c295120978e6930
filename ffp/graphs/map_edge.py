"""A raster ends, but the landscape does not."""

import warnings

from ffp.errors import InputWarning
from ffp.graphs.places import grid_of
from ffp.problem.instance import Instance
from ffp.problem.referee import verify
from ffp.problem.strategy import LabelledStrategy, defended_in


def warn_if_off_the_map(instance: Instance, strategy: LabelledStrategy | None) -> None:
    grid = grid_of(instance.attributes)
    if grid is None or len(grid.cells) != instance.n or strategy is None or instance.is_uncertain:
        return
    count = int(grid.on_edge[defended_in(verify(instance, strategy).burned_in)].sum())
    if count:
        cause = f"the fire reaches the map's edge in {count:,} cell{'s' * (count > 1)}"
        advice = "The plan counts on that as a firebreak. --protect edge prevents it."
        warnings.warn(f"{cause}. {advice}", InputWarning, stacklevel=3)
