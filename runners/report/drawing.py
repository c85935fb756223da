"""The look of the reports' plots, and their way into a page."""

import base64
import io
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BLUE, GREY = "#1757a6", "#566070"
COLOURS = {"red": "#cf222e", "yellow": "#e3a008", "green": "#1a7f46", "black": "#24292f"}
_STYLE = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "font.size": 9,
    "grid.alpha": 0.25,
    "legend.frameon": False,
    # Users' names are text, never formulas, and the browser's fonts draw them.
    "svg.fonttype": "none",
    "svg.hashsalt": "larrey",
    "text.parse_math": False,
}


def picture(height: float, draw: Callable[["Figure"], None]) -> str:
    """An SVG as a data URI. The height is in inches."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure, svg = Figure(figsize=(7.5, height), layout="constrained"), io.BytesIO()
        draw(figure)
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"


def short(text: str, most: int = 28) -> str:
    """Without the characters that XML cannot hold."""
    text = "".join(char if char.isprintable() else " " for char in text)
    return text if len(text) <= most else f"{text[: most - 1]}\u2026"
