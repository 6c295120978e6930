"""The kinds of drawn scenario, and their options."""

from copy import copy
from dataclasses import fields, make_dataclass, replace
from typing import Any

from ffp.errors import BadOption, blaming
from ffp.problem.draws.draw import Draw
from ffp.problem.draws.weather import CERTAIN, Weather
from ffp.support.declarations import given_in

DRAWS: list[type[Draw]] = [
    Weather,
]
DrawOptions: Any = make_dataclass(
    "DrawOptions",
    [(each.name, Any, copy(each)) for kind in DRAWS for each in fields(kind)],
    frozen=True,
)


def changed_draw(draw: Draw | None, options: object, has_forecast: bool) -> Draw | None:
    for kind in DRAWS:
        if not (given := given_in(vars(options), kind)):
            continue
        name = next(iter(given))
        flag = f"--{name.replace('_', '-')}"
        if draw is not None and not isinstance(draw, kind):
            raise BadOption(f"{flag} does not go with {draw.words}.", name)
        if kind is Weather and not has_forecast:
            raise BadOption(f"{flag} is about the forecast that --speed gives. Give that.", name)
        with blaming(name):
            draw = replace(draw or (CERTAIN if kind is Weather else kind()), **given)
    return None if draw == CERTAIN else draw
