"""Where our commands differ from Click's."""

from collections import Counter
from typing import Any

from typer.core import TyperCommand

from ffp.errors import InputError


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """A flag that takes one value may be given once. Click would keep the last in silence."""
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        for parameter, count in Counter(given).items():
            if count > 1 and not parameter.multiple:
                flags = " or ".join([*parameter.opts, *parameter.secondary_opts])
                raise InputError(f"{flags} is given {count} times, but takes one value. Keep one.")
        return super().parse_args(ctx, args)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """The command's own come first, and those that many commands share under their headings."""
        panels: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            usual = "Arguments" if parameter.param_type_name == "argument" else "Options"
            if record := parameter.get_help_record(ctx):
                panel = getattr(parameter, "rich_help_panel", None) or usual
                panels.setdefault(panel, []).append(record)
        for title in filter(panels.get, panels):
            with formatter.section(title):
                formatter.write_dl(panels[title])
