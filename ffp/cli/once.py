"""A flag that takes one value may be given once. Click would keep the last in silence."""

from collections import Counter
from typing import Any

from typer.core import TyperCommand

from ffp.errors import InputError


class EachFlagOnce(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        for parameter, count in Counter(given).items():
            if count > 1 and not parameter.multiple:
                flags = " or ".join([*parameter.opts, *parameter.secondary_opts])
                raise InputError(f"{flags} is given {count} times, but takes one value. Keep one.")
        return super().parse_args(ctx, args)
