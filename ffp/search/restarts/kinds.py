"""The kinds of restart. To add one, write its turn and list it here."""

from ffp.search.restarts import cutting, walking
from ffp.search.restarts.shares import Aim, Restart

CUTS = [
    Restart("landmark", cutting.landmark, Aim.LUCK, short_share=0.1, long_share=6, timed_share=2),
    Restart("danger", cutting.danger, Aim.LUCK, short_share=0.4, long_share=0.2, timed_share=0.2),
    Restart("shift", cutting.shift, Aim.IMPROVEMENT, short_share=1, long_share=3, timed_share=2),
    Restart("ring", cutting.ring, Aim.LUCK, short_share=0, long_share=0, timed_share=2),
]
WALKS = [
    Restart("delay", walking.delay, Aim.GAIN, short_share=4, long_share=0.2, timed_share=0.1),
    Restart("pockets", walking.pockets, Aim.GAIN, short_share=3, long_share=0.2, timed_share=0.2),
    Restart("polish", walking.polish, Aim.IMPROVEMENT, short_share=3, long_share=2, timed_share=30),
]
RELINKING = [
    Restart(
        "relink", walking.relink, Aim.IMPROVEMENT, short_share=0.5, long_share=0.5, timed_share=0.5
    ),
]
