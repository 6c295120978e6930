"""Path sharing as a bound of its own."""

from collections.abc import Iterator

from ffp.bounds.paths.certificate_steps import write_shortfall
from ffp.bounds.paths.routes import Routes
from ffp.bounds.paths.sharing import Loads, most_unreached
from ffp.bounds.position import AHEAD, SearchPosition, take_back


def path_bounds(
    position: SearchPosition, routes: Routes, loads: Loads, passes: int
) -> Iterator[int]:
    """A bound on saved from each of the next rounds in turn. The position is left as it was.

    If its log is on, that holds the proof of the last bound given.
    """
    walls, trail = position.counts.walls, position.counts.trail
    least = len(position.is_wall)
    for width in range(1, AHEAD + 1):
        available = int(position.available[position.counts.now + width])
        if available >= least:
            return
        most = most_unreached(position, routes, loads, width, 0, passes)
        take_back(position, walls, trail)
        if len(position.log.cells):  # once more, to stop at the pass that was best
            position.log.state.used = 0
            most_unreached(position, routes, loads, width, most + 1, passes)
            write_shortfall(position, routes, loads, most + 1)
            take_back(position, walls, trail)
        least = min(least, available + most)
        yield available + most
