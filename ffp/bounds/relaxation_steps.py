"""The relaxation's bound as the steps of a certificate."""

from collections.abc import Iterator

import numpy as np

from ffp.bounds.relaxation import RelaxedGame, heaviest_loads
from ffp.certificates import log
from ffp.certificates.log import as_text


def steps_of(game: RelaxedGame) -> Iterator[bytes]:
    """For a game that starts in round 1, as it stands now."""
    sums = {name: getattr(game, name).copy() for name in ("load", "weights", "along")}
    return _steps(game._replace(**sums))


def _steps(game: RelaxedGame) -> Iterator[bytes]:
    delays, arcs = np.nonzero(game.along)
    tails, heads = game.inward.heads[arcs], np.searchsorted(game.inward.start, arcs, "right") - 1
    ends = (game.original[tails], game.original[heads])
    flows = np.column_stack([np.full(len(arcs), log.FLOW), *ends, game.along[delays, arcs]])
    arrives = game.step[tails] + delays + 1
    for step in range(len(game.arrivals), -1, -1):
        walls = max(1, game.arrivals[step]) if step < len(game.arrivals) else 1
        loads = heaviest_loads(game, step, walls)
        price = loads.min() if len(loads) == walls else 0
        yield as_text(np.array([log.ROUND, 1 + step, game.weights[step], price], np.int64))
        yield as_text(flows[arrives == step].ravel())
