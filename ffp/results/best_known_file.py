"""Where the table of best known values that comes with ffp is."""

from pathlib import Path

from ffp.errors import InputError

NAME = "best-known.csv"


def our_table_path() -> Path:
    """A wheel has it in the package, and a checkout in experiments/."""
    package = Path(__file__).parents[1]
    for path in (package / "published" / NAME, package.parent / "experiments" / NAME):
        if path.is_file():
            return path
    raise InputError(f"{NAME} is missing from this copy of ffp. Install it again.")
