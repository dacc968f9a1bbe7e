"""A drawing surface that makes a few traces, where shapes and annotations would be hundreds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import plotly.graph_objects as go

from dashboard.figures.look import INK

Point = tuple[float, float]


class Area(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    @property
    def outline(self) -> list[Point]:
        left, right, bottom, top = self
        return [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]

    def stretched(self, factor: float) -> Area:
        """This area, so many times as wide about its centre."""
        return self.part((1 - factor) / 2, (1 + factor) / 2)

    def part(self, left: float = 0, right: float = 1, bottom: float = 0, top: float = 1) -> Area:
        """A piece of this area, given in shares of its width and height."""
        width, height = self.right - self.left, self.top - self.bottom
        return Area(
            self.left + left * width,
            self.left + right * width,
            self.bottom + bottom * height,
            self.bottom + top * height,
        )


class Canvas:
    def __init__(self) -> None:
        self._fills: list[tuple[Area, str]] = []
        self._shades: list[dict[str, Any]] = []
        self._targets: list[tuple[Area, str, list[int]]] = []
        self._lines: dict[tuple[str, float, str, str], list[Point | tuple[None, None]]]
        self._lines = defaultdict(list)
        self._texts: list[tuple[Point, str, float, str, str]] = []
        self._markers: list[dict[str, Any]] = []

    def fill(self, area: Area, colour: str) -> None:
        self._fills.append((area, colour))

    def shade(self, corners: Iterable[Point], colour: str) -> None:
        """Fill a polygon. It lies over the plain fills, so its colour should be see-through."""
        xs, ys = zip(*corners, strict=True)
        self._shades.append(_scatter("shade", xs, ys, mode="none", fill="toself", fillcolor=colour))

    def target(self, area: Area, hover: str, data: Iterable[int]) -> None:
        """An unseen area that shows `hover`, and reports `data` when clicked."""
        self._targets.append((area, hover, list(data)))

    def line(
        self,
        points: Iterable[Point],
        colour: str,
        width: float = 1,
        dash: str = "solid",
        name: str = "line",
    ) -> None:
        self._lines[colour, width, dash, name] += [*points, (None, None)]

    def text(
        self, at: Point, text: str, size: float = 12, colour: str = INK, side: str = "center"
    ) -> None:
        """Escaped text, centred on a point or to the "left" or "right" of it."""
        self._texts.append((at, text, size, colour, f"middle {side}"))

    def markers(self, name: str, points: Iterable[Point], **style: Any) -> None:
        if places := list(points):
            xs, ys = zip(*places, strict=True)
            self._markers.append(_scatter(name, xs, ys, **{"mode": "markers", **style}))

    def figure(self, view: Area, height: int) -> go.Figure:
        axis = {"visible": False, "fixedrange": True}
        layout = {
            "template": {},
            "height": height,
            "margin": {"l": 0, "r": 0, "t": 0, "b": 0, "pad": 0},
            "xaxis": {**axis, "range": [view.left, view.right]},
            "yaxis": {**axis, "range": [view.bottom, view.top]},
            "barmode": "overlay",
            "showlegend": False,
            "hovermode": "closest",
            "hoverlabel": {"align": "left"},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
        }
        # Validation would take longer than all the rest of a stage click; a test does it.
        return go.Figure({"data": self._traces(), "layout": layout}, _validate=False)

    def _traces(self) -> list[dict[str, Any]]:
        traces = list(self._shades)
        if self._fills:
            areas, colours = zip(*self._fills, strict=True)
            traces.append(_bars("fills", areas, list(colours), hoverinfo="skip"))
        if self._targets:
            areas, hovers, data = zip(*self._targets, strict=True)
            hover = {"hoverinfo": "text", "hovertext": list(hovers), "customdata": list(data)}
            traces.append(_bars("targets", areas, "rgba(0,0,0,0)", **hover))
        for (colour, width, dash, name), points in self._lines.items():
            xs, ys = zip(*points, strict=True)
            line = {"color": colour, "width": width, "dash": dash}
            traces.append(_scatter(name, xs, ys, mode="lines", line=line))
        if self._texts:
            places, texts, sizes, colours, sides = zip(*self._texts, strict=True)
            font = {"size": list(sizes), "color": list(colours)}
            style = {"text": list(texts), "textfont": font, "textposition": list(sides)}
            traces.append(_scatter("labels", *zip(*places, strict=True), mode="text", **style))
        return traces + self._markers


def _bars(name: str, areas: Iterable[Area], colour: Any, **rest: Any) -> dict[str, Any]:
    # Bars, because a heatmap or a shape can't be clicked.
    sizes = [(a.centre[0], a.right - a.left, a.bottom, a.top - a.bottom) for a in areas]
    x, width, base, y = ([round(v, 3) for v in values] for values in zip(*sizes, strict=True))
    marker = {"color": colour, "line": {"width": 0}}
    return dict(type="bar", name=name, x=x, width=width, base=base, y=y, marker=marker, **rest)


def _scatter(name: str, xs: Iterable[Any], ys: Iterable[Any], **rest: Any) -> dict[str, Any]:
    return dict(type="scatter", name=name, x=list(xs), y=list(ys), hoverinfo="skip", **rest)
