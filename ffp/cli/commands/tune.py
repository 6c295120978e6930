"""`ffp tune`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from ffp.cli import options as shared
from ffp.cli.terminal import complain, counted, say


def tune(
    file: Annotated[
        Path, Argument(metavar="EXPERIMENT.toml", help="With one method, and ranges or lists.")
    ],
    runs: Annotated[int, Option(help="The most runs on the tune half.")],
    out: Annotated[Path | None, Option(help="The result folder.  [default: outputs/NAME]")] = None,
    seed: Annotated[int, Option(help="For the choice of settings.")] = 0,
    cores: Annotated[int | None, Option(help="Cores to use in all.  [default: all]")] = None,
    address: shared.Address = None,
) -> None:
    """Tune a method's parameters on one half of the instances, and test the winner on the other."""
    from ffp.cli.dashboard import watching
    from ffp.cli.scoreboard import Scoreboard
    from ffp.report.tuning import lead_over_defaults
    from ffp.results.load import load_results
    from ffp.tuning.subject import subject_of
    from ffp.tuning.tune import run_tuning

    subject = subject_of(file, out, cores)
    try:
        with watching(Scoreboard(subject.plan)) as watch:
            tuning = run_tuning(subject, runs, seed, address, watch)
    except KeyboardInterrupt:
        complain("Interrupted. Run the same command again to resume.")
        raise
    values = ", ".join(f"{name}={value}" for name, value in tuning.params.items())
    which = "the defaults" if tuning.keeps_defaults else "this one"
    say(f"\nOf {counted(tuning.tried, 'setting')}, {which} did best on the tune half: {values}")
    rows, ids = load_results(tuning), {run.run_id for run in tuning.batch.runs}
    if words := lead_over_defaults(rows[rows["run_id"].isin(ids) & (rows["half"] == "test")]):
        say(words)
    say(f"The winner is in {tuning.experiment}. For more, run: ffp report {tuning.batch.folder}")
    if tuning.batch.failed:
        complain(f"{counted(tuning.batch.failed, 'run')} failed. The `error` column says why.")
        raise Exit(1)
