"""`ffp model`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ffp.cli import options as shared
from ffp.cli.flags import ReadingFlags, RuleFlags
from ffp.cli.terminal import counted, say


def model(
    graph: shared.GraphPath,
    out: Annotated[Path, Option(help="A .lp or .mps file.")],
    firefighters: shared.Firefighters = None,
    formulation: Annotated[str, Option(metavar="ffm|mffm", help="The model.")] = "mffm",
    horizon: Annotated[int | None, Option(help="Rounds in the model.  [default: n/D]")] = None,
    *,
    reading: ReadingFlags,
    rules: RuleFlags,
) -> None:
    """Write the integer model for another solver. Its optimum is the best score."""
    from ffp.cli.reading import instance_from
    from ffp.mip.export import write_model
    from ffp.problem.playable import check_playable
    from ffp.support.overwriting import check_writable

    instance = instance_from(graph, firefighters, reading, rules)
    check_writable(out, instance.provenance.files)
    check_playable(instance)
    program = write_model(instance, out, formulation, horizon)
    variables, rows = len(program.names), len(program.limits)
    say(f"{out}: {counted(variables, 'variable')}, {counted(rows, 'constraint')}")
    if out.suffix.lower() == ".mps" and not program.objective.is_minimised:
        say("CBC and GLPK cannot read a maximum from MPS. For them, write a .lp file.")
    if horizon is not None:
        say("If the fire can outlast the horizon, the optimum is only a bound on the score.")
