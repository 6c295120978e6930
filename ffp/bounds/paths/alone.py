"""Path sharing as a bound of its own."""

from collections.abc import Iterator

from ffp.bounds.paths.routes import Routes
from ffp.bounds.paths.sharing import Loads, most_unreached
from ffp.bounds.position import AHEAD, NOW, TRAIL, WALLS, Position, take_back


def path_bounds(position: Position, routes: Routes, loads: Loads, passes: int) -> Iterator[int]:
    """A bound on saved from each of the next rounds in turn. The position is left as it was."""
    walls, trail = position.counts[WALLS], position.counts[TRAIL]
    least = len(position.is_wall)
    for width in range(1, AHEAD + 1):
        available = int(position.available[position.counts[NOW] + width])
        if available >= least:
            return
        bound = available + most_unreached(position, routes, loads, width, 0, passes)
        take_back(position, walls, trail)
        least = min(least, bound)
        yield bound
