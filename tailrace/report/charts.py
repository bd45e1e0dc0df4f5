"""Plotly figures as plain dicts, which are far quicker to build than its graph objects."""

import html
import math
from collections.abc import Sequence
from typing import Any

Spec = dict[str, Any]

BLUE, ORANGE, GREEN, GREY, INK = "#1f6292", "#c8702a", "#3b8a6e", "#9aa5ad", "#1d2830"
PALE_BLUE, PALE_ORANGE, GRID = "#b9d3e6", "#ecc9ab", "#e8ecef"
#: For series that have no order.
COLOURS = (BLUE, ORANGE, GREEN, "#8566a8", "#c9a227", "#6fb1d6", "#a8505f", "#5d6b75")
_FONTS = "-apple-system, Segoe UI, Roboto, Helvetica, Arial, sans-serif"
_ROW_PX = 28
#: Plotly leaves no room for the title of an axis under a lower chart.
_LEAST_ROWS = 2
_LABEL_CHARACTERS = 44
_SIGNIFICANT_FIGURES = 6


def chart(traces: Sequence[Spec], x: Spec, y: Spec, height: int = 340, **layout: Any) -> Spec:
    """Put traces on a pair of axes."""
    return {
        "data": list(traces),
        "layout": {
            "height": height,
            "xaxis": x,
            "yaxis": y,
            "margin": {"l": 8, "r": 12, "t": 8, "b": 8},
            "font": {"family": _FONTS, "size": 12, "color": INK},
            "showlegend": False,
            "hoverlabel": {"namelength": -1},
            "dragmode": False,
            **layout,
        },
    }


def legend(spec: Spec) -> list[tuple[str, str, str]]:
    """List the name, shape and colour of each named trace.

    The page draws the legend, since Plotly's own scrolls or covers the chart on a narrow screen.
    """
    keys: dict[str, tuple[str, str]] = {}
    for trace in (trace for trace in spec["data"] if "name" in trace):
        if "fillcolor" in trace:
            key = "box", trace["fillcolor"]
        elif "line" in trace:
            key = "line", trace["line"]["color"]
        else:
            key = "box" if trace["type"] == "bar" else "dot", trace["marker"]["color"]
        keys.setdefault(trace["name"], key)
    return [(name, *key) for name, key in keys.items()]


def axis(title: str = "", **more: Any) -> Spec:
    return {
        "title": {"text": title, "standoff": 10, "font": {"size": 12}},
        "automargin": True,
        "ticklabelstandoff": 4,
        "gridcolor": GRID,
        "zerolinecolor": GREY,
        "exponentformat": "none",
        "separatethousands": True,
        "hoverformat": ",.4~r",
        **more,
    }


def amounts(title: str, **more: Any) -> Spec:
    """Return an axis that takes in zero."""
    return axis(title, rangemode="tozero", **more)


def years(title: str = "") -> Spec:
    return axis(title, tickformat="d", hoverformat="d", showgrid=False)


def categories(names: Sequence[str], title: str = "", **more: Any) -> Spec:
    """Return an axis with a name at 0, 1, 2 and so on, so that equal names stay apart."""
    ticks = [
        name if len(name) <= _LABEL_CHARACTERS else name[: _LABEL_CHARACTERS - 1] + "…"
        for name in names
    ]
    positions = list(range(len(names)))
    return axis(title, tickvals=positions, ticktext=ticks, showgrid=False, zeroline=False, **more)


def rows_chart(traces: Sequence[Spec], names: Sequence[str], x: Spec, **layout: Any) -> Spec:
    """Chart one named row under another, each trace having a value for every row."""
    placed = [{"y": list(range(len(names))), "orientation": "h", **trace} for trace in traces]
    y = categories(names, range=[len(names) - 0.5, -0.5])
    return chart(placed, x, y, 60 + _ROW_PX * max(len(names), _LEAST_ROWS), **layout)


def line(x: Sequence[Any], y: Sequence[Any], colour: str, **more: Any) -> Spec:
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": {"color": colour}, **more}


def dots(colour: str, size: float | Sequence[float] = 8, **more: Any) -> Spec:
    marker = {"color": colour, "size": size, "line": {"color": "white", "width": 1}}
    return {"type": "scatter", "mode": "markers", "marker": marker, **more}


def bars(colour: str, **more: Any) -> Spec:
    return {"type": "bar", "marker": {"color": colour}, **more}


def hover(texts: Sequence[str]) -> Spec:
    # Not a hover template, in which a name containing %{...} would be expanded.
    return {"hovertext": list(texts), "hoverinfo": "text"}


def rule(*, x: float | None = None, y: float | None = None) -> Spec:
    """Return a dotted line across the whole chart."""
    across = {"xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y}
    down = {"yref": "paper", "y0": 0, "y1": 1, "x0": x, "x1": x}
    style = {"color": INK, "width": 1, "dash": "dot"}
    return {"type": "line", "line": style, **(across if x is None else down)}


def colour_of(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def shades(dark: str, number: int) -> list[str]:
    """Return colours that fade from `dark`, for series that have an order."""
    channels = bytes.fromhex(dark[1:])
    fades = [0.7 * step / max(number - 1, 1) for step in range(number)]
    return ["#" + bytes(round(c + (255 - c) * fade) for c in channels).hex() for fade in fades]


def for_plotly(value: Any) -> Any:
    """Make a chart ready to embed: Plotly reads tags in any text, so every string is escaped."""
    if isinstance(value, float):
        return float(f"{value:.{_SIGNIFICANT_FIGURES}g}") if math.isfinite(value) else None
    if isinstance(value, str):
        return html.escape(value, quote=False).replace("\n", "<br>")
    if isinstance(value, dict):
        return {key: for_plotly(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [for_plotly(item) for item in value]
    return value
