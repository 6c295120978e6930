"""What a picture calls things."""

from typing import NamedTuple

from ffp.errors import InputError, unknown
from ffp.graphs.places import grid_of
from ffp.problem.instance import Instance


class Wording(NamedTuple):
    start: str
    burned: str
    burns: str  # of one vertex,
    burn: str  # and of several
    defended: str
    spared: str


OF_FIRE = Wording(
    "where the fire starts", "burned", "burns", "burn", "defended", "saved indirectly"
)
OF_OUTBREAK = Wording(
    "ill at the start", "infected", "is infected", "are infected", "vaccinated", "spared"
)
_BY_NAME = {"fire": OF_FIRE, "outbreak": OF_OUTBREAK}


def wording_for(instance: Instance, name: str | None) -> Wording:
    """Unless it is named, a network with chance or with immune vertices has an outbreak."""
    if name is None:
        has_people = instance.rules.chance or instance.rules.immune
        return OF_OUTBREAK if has_people and grid_of(instance.attributes) is None else OF_FIRE
    if name not in _BY_NAME:
        raise InputError(unknown("value of --wording", name, _BY_NAME))
    return _BY_NAME[name]
