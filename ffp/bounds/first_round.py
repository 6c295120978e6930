"""The fires burn, and so do those of their neighbours that the first round cannot defend."""

from ffp.bounds.registry import RootBound
from ffp.problem.bounds import first_round_bound

_HONOURS = {"directed", "budget", "values", "undefendable", "protect", "save", "rounds"}
FIRST_ROUND = RootBound(first_round_bound, _HONOURS, lambda _: [b"c 0\n"])
