"""The kinds of drawn scenario, and their options."""

from copy import copy
from dataclasses import fields, make_dataclass, replace
from typing import Any

from ffp.errors import BadOption
from ffp.problem.draws.draw import Draw
from ffp.support.declarations import given_in

DRAWS: list[type[Draw]] = [
]  # fmt: skip
DrawOptions: Any = make_dataclass(
    "DrawOptions",
    [(each.name, Any, copy(each)) for kind in DRAWS for each in fields(kind)],
    frozen=True,
)


def changed_draw(draw: Draw | None, options: object) -> Draw | None:
    for kind in DRAWS:
        if given := given_in(vars(options), kind):
            if draw is not None and not isinstance(draw, kind):
                name = next(iter(given))
                raise BadOption(f"--{name.replace('_', '-')} does not go with {draw.words}", name)
            draw = kind(**given) if draw is None else replace(draw, **given)
    return draw
