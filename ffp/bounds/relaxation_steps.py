"""The relaxation's bound as the steps of a certificate."""

from collections.abc import Iterator

import numpy as np

from ffp.bounds.paths_in_rounds import PathsInRounds, Ways
from ffp.bounds.relaxation import RelaxedGame, heaviest_loads
from ffp.certificates import log
from ffp.certificates.log import as_text


def steps_of(paths: PathsInRounds) -> Iterator[bytes]:
    """For a game that starts in round 1, as it stands now."""
    ways = paths.ways._replace(weights=paths.ways.weights.copy(), along=paths.ways.along.copy())
    return _steps(ways, paths.game._replace(load=paths.game.load.copy()))


def _steps(ways: Ways, game: RelaxedGame) -> Iterator[bytes]:
    lags, arcs = np.nonzero(ways.along)
    tails, heads = ways.inward.heads[arcs], np.searchsorted(ways.inward.start, arcs, "right") - 1
    ends = (ways.original[tails], ways.original[heads])
    flows = np.column_stack([np.full(len(arcs), log.FLOW), *ends, ways.along[lags, arcs]])
    arrives = game.step[tails] + lags + 1
    for step in range(len(game.arrivals), -1, -1):
        walls = max(1, game.arrivals[step]) if step < len(game.arrivals) else 1
        loads = heaviest_loads(game, step, walls)
        price = loads.min() if len(loads) == walls else 0
        yield as_text(np.array([log.ROUND, 1 + step, ways.weights[step], price], np.int64))
        yield as_text(flows[arrives == step].ravel())
