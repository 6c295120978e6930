"""One look for all figures."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
from matplotlib.figure import Figure

from ffp.report.formats import printable

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#999999"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK, GREY)

_SETTINGS = {
    "text.parse_math": False,  # so that a name like $x$ stays as it is
    "text.usetex": False,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "agg.path.chunksize": 20_000,  # or all the edges of a large map would be too long a line
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9.5,
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.6,
    "axes.axisbelow": True,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
}


@contextmanager
def styled() -> Iterator[None]:
    """Make and save figures inside this."""
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def rendered(figure: Figure, format: str, dpi: int = 170) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=format, dpi=dpi)
    return buffer.getvalue()


def short(text: object, width: int = 44) -> str:
    whole = printable(str(text))
    return whole if len(whole) <= width else f"{whole[: width // 2]}…{whole[-width // 2 + 1 :]}"
