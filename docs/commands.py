"""Prints commands.md, from the commands' own help."""

import inspect
import re

from typer.main import get_command

from ffp.cli.flags import ReadingFlags, RuleFlags
from ffp.cli.main import COMMANDS, app_of

GROUPS = {"Reading a graph": ReadingFlags, "Rules and goals": RuleFlags}
HEAD = """# Commands

`ffp COMMAND --help` gives the same text. Commands exit with 0 when done, 1 if a run failed or a
check found a wrong result, 2 on bad input, and 130 when interrupted.
"""


def table(command, parameters):
    context = command.context_class(command)
    records = filter(None, (each.get_help_record(context) for each in parameters))
    cells = [
        (re.sub(" <.*>", "", name).replace("|", "/"), " ".join(text.split()))
        for name, text in records
    ]
    rows = [f"| `{name}` | {text.replace('[', '(').replace(']', ')')} |" for name, text in cells]
    return "\n".join(["| Name | Meaning |", "|---|---|", *rows])


def page():
    parts, shared = [HEAD.rstrip()], {}
    for name, command in get_command(app_of(COMMANDS)).commands.items():
        own, links = list(command.params), []
        for title, group in GROUPS.items():
            names = set(inspect.signature(group).parameters)
            if names <= {each.name for each in own}:
                shared[title] = table(command, [each for each in own if each.name in names])
                own = [each for each in own if each.name not in names]
                links.append(f"[{title.lower()}](#{title.lower().replace(' ', '-')})")
        parts += [f"## ffp {name}", " ".join(command.help.split()), table(command, own)]
        parts += [f"It also takes the flags for {' and '.join(links)}."] * bool(links)
    parts += [f"## {title}\n\n{text}" for title, text in shared.items()]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(page(), end="")
