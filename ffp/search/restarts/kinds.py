"""The kinds of restart. To add one, write its turn and list it here."""

from ffp.search.restarts import cutting, walking
from ffp.search.restarts.shares import Aim, Restart, Shares

CUTS = [
    Restart("landmark", cutting.landmark, Aim.LUCK, Shares(short=0.1, long=6, timed=6, until=1)),
    Restart("danger", cutting.danger, Aim.LUCK, Shares(short=0.4, long=0.2, timed=0.1, until=0.1)),
    Restart("shift", cutting.shift, Aim.IMPROVEMENT, Shares(short=1, long=3, timed=3, until=1)),
    Restart("encircle", cutting.encircle, Aim.GAIN, Shares(short=0, long=0, timed=0, until=20)),
]
WALKS = [
    Restart("scatter", walking.scatter, Aim.GAIN, Shares(short=4, long=0.2, timed=0.1, until=0.1)),
    Restart(
        "pockets",
        walking.pockets,
        Aim.GAIN,
        Shares(short=3, long=0.2, timed=0.1, until=0.2, small=0.3),
    ),
    Restart(
        "polish",
        walking.polish,
        Aim.IMPROVEMENT,
        Shares(short=3, long=2, timed=0.7, until=45, small=12),
    ),
    Restart("follow", walking.follow, Aim.LUCK, Shares(short=0, long=0, timed=0, until=30)),
    Restart("grow", walking.grow, Aim.GAIN, Shares(short=0, long=0, timed=0, until=10)),
]
RELINKING = [
    Restart("relink", walking.relink, Aim.IMPROVEMENT, Shares(0.5, 0.5, timed=0.2, until=2.5)),
]
FROM_HINT = [
    Restart("shift hint", cutting.shift_hint, Aim.LUCK, Shares(short=4, long=8, timed=8, until=8)),
]
