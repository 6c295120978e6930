"""logs/RUN_ID.log: what a run printed, and why it failed."""

from dataclasses import replace
from pathlib import Path

from ffp.results.result import Result
from ffp.support.files import write_text

LOGS_FOLDER = "logs"


def log_path(folder: Path, run_id: str) -> Path:
    return folder / LOGS_FOLDER / f"{Path(run_id).name}.log"


def with_log(folder: Path, result: Result, printed: str) -> Result:
    """Writes the log, if there is anything to say, and returns the row that points to it."""
    name = log_path(Path(), result.run_id).as_posix()
    if not printed and result.error is None:
        (folder / name).unlink(missing_ok=True)  # an earlier attempt's
        return result
    if result.error is None:
        write_text(folder / name, printed)
        return replace(result, log=name)
    write_text(folder / name, "\n".join(filter(None, [printed, result.error.rstrip()])) + "\n")
    return replace(result, log=name, error=f"{result.error.rstrip()}\nThe run's log is {name}")
