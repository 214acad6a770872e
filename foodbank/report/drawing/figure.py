"""The look that all charts share, and how a figure becomes a picture."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

GREEN, ORANGE, BLUE = "#1d6b4f", "#b8530f", "#2f63a8"
# Half a page wide. Scaled down to a phone, 10-point text is still about 10 pixels high.
_INCHES = (4.6, 3.3)
_DOTS_PER_INCH = 150
_STYLE = {
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": "#e5e8e6",
    "legend.frameon": False,
    # Letters become outlines, so text is as wide as it was laid out, whatever fonts a reader has.
    "svg.fonttype": "path",
    # With a fixed salt, the same chart gives the same bytes.
    "svg.hashsalt": "foodbank",
    # A label with two dollar signs is text, and not a formula.
    "text.parse_math": False,
}
_NO_METADATA = {"Creator": None, "Date": None, "Format": None, "Type": None}


@contextmanager
def house_style() -> Iterator[None]:
    """Draw in the reports' style, whatever the user's own matplotlib settings are.

    It also serves as a decorator, for a function that builds or saves a figure.
    """
    with matplotlib.style.context(["default", _STYLE]):
        yield


def new_chart(x_label: str, y_label: str) -> tuple[Figure, Axes]:
    """Return an empty chart whose plot shrinks to leave room for the text around it."""
    figure = Figure(_INCHES, layout="constrained")
    return figure, figure.add_subplot(xlabel=x_label, ylabel=y_label)


@house_style()
def to_svg(figure: Figure) -> str:
    """Return the figure as an `<svg>` element that can stand inside a page."""
    written = io.StringIO()
    figure.savefig(written, format="svg", metadata=_NO_METADATA)
    document = written.getvalue()
    return document[document.index("<svg") :]


@house_style()
def to_png(figure: Figure) -> bytes:
    """Return the figure as a PNG file."""
    written = io.BytesIO()
    figure.savefig(written, format="png", dpi=_DOTS_PER_INCH)
    return written.getvalue()
