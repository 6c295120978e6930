"""The `ffp` command. Each subcommand imports what it needs only when it runs."""

import os
import sys
from collections.abc import Callable, Iterable
from typing import Annotated

import typer

from ffp.cli.command import Command
from ffp.cli.commands import (
    check,
    combine,
    draw,
    export,
    fetch,
    generate,
    info,
    merge,
    model,
    plan,
    report,
    run,
    simulate,
    solve,
    status,
    tune,
    verify,
)
from ffp.cli.option_groups import with_groups
from ffp.cli.terminal import complain, showing_notes
from ffp.errors import FFPError, InputError
from ffp.version import __version__

COMMANDS: tuple[Callable[..., None], ...] = (
    solve.solve,
    simulate.simulate,
    run.run,
    tune.tune,
    status.status,
    combine.combine,
    verify.verify,
    report.report,
    plan.plan,
    draw.draw,
    export.export,
    merge.merge,
    fetch.fetch,
    generate.generate,
    info.info,
    model.model,
    check.check,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"ffp {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Solve the Firefighter Problem on one graph, or run experiments on thousands."""


def app_of(commands: Iterable[Callable[..., None]]) -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for command in commands:
        app.command(cls=Command)(with_groups(command))
    return app


def main(arguments: list[str] | None = None) -> None:
    """Exits with 0 when done, 1 on a failure, 2 on bad input and 130 when interrupted."""
    words = sys.argv[1:] if arguments is None else arguments
    named = [each for each in COMMANDS if each.__name__ in words[:1]]  # each is slow to set up
    try:
        with showing_notes():
            app_of(named or COMMANDS)(words, prog_name="ffp")
    except FFPError as error:
        complain(f"error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        complain("error: there is not enough memory for a graph of this size")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
