"""What a certificate needs of the bounds from paths."""

from ffp.bounds.paths.routes import Routes, write_path
from ffp.bounds.paths.sharing import Loads
from ffp.bounds.position import SearchPosition, unreached
from ffp.certificates import log
from ffp.certificates.log import Log, write, write_step
from ffp.support.compiled import Array, inlined, kernel


@kernel
def write_shortfall(position: SearchPosition, routes: Routes, loads: Loads, enough: int) -> None:
    """After `most_unreached` has come out below `enough`."""
    if unreached(position) - routes.counts.lost < enough:
        write(position.log, log.SUM)
    else:
        write_candidates(position, routes, loads)
        write_sum(position.log, loads, loads.credits[: routes.counts.width])


@kernel
def write_candidates(position: SearchPosition, routes: Routes, loads: Loads) -> None:
    for candidate in range(routes.counts.candidates):
        write_step(position.log, log.PATHS, routes.candidates[candidate])
        for path in range(routes.first_path[candidate], routes.first_path[candidate + 1]):
            write_path(position, routes, path, loads.share[path])


@inlined
def write_sum(steps: Log, loads: Loads, slack: Array) -> None:
    """After `collectable`. The prices are the dual of its choice, so they bound it exactly."""
    write(steps, log.SUM)
    later = 0
    for step in range(len(slack) - 1, -1, -1):
        least = loads.least[step] if slack[step] <= loads.counts.loaded else 0
        steps.cells[steps.state.used + step], later = max(0, least - later), max(least, later)
    steps.state.used += len(slack)
