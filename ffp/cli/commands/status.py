"""`ffp status`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, echo

from ffp.cli import options as shared
from ffp.cli.terminal import console, counted, say, table

_MOST_LISTED = 10


def status(
    folders: Annotated[list[Path], Argument(metavar="OUTPUT_DIR...")], as_json: shared.Json = False
) -> None:
    """Count the runs that are done, failed, running and left, also while a batch is writing."""
    import json

    import pandas as pd

    from ffp.results.parts import result_folder
    from ffp.results.status import STATES, each_run_once, states

    found = {folder: states(result_folder(folder)) for folder in folders}
    runs = pd.concat([frame for frame, _ in found.values()], ignore_index=True)
    runs = each_run_once(runs)
    writing = [str(folder) for folder, (_, is_writing) in found.items() if is_writing]
    totals = {state: int((runs["state"] == state).sum()) for state in STATES}
    if as_json:
        echo(json.dumps({**totals, "writing": bool(writing)}))
        return
    rows = [
        (name, len(own), *(int((own["state"] == state).sum()) for state in STATES))
        for name, own in runs.groupby("variant")
    ]
    console().print(table("", ("method", "runs", *STATES), rows))
    for state in ("running", "failed"):
        for run in runs[runs["state"] == state].head(_MOST_LISTED).itertuples():
            cause = f": {run.error.splitlines()[0]}" if state == "failed" and run.error else ""
            case = f"{run.instance} D={run.firefighters} {run.variant} seed={run.seed}"
            say(f"{state} {run.run_id[:8]}: {case}{cause}")
    counts = ", ".join(f"{count:,} {state}" for state, count in totals.items())
    say(f"\n{counted(len(runs), 'run')}: {counts}.")
    if writing:
        say(f"A batch is writing to {', '.join(writing)}.")
    elif totals["left"] or totals["failed"]:
        say("No batch is writing. The same `ffp run` command goes on from here.")
