"""The per-ship table as bar charts, in SVG so that it needs no browser to make."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from solver.study.tables import METHODS

_PANELS = "f1", "gap1 %", "f2", "gap2 %", "boxes moved", "seconds"
_COLOURS = dict(zip(METHODS, ("#0072B2", "#E69F00", "#009E73"), strict=True))
# In pixels.
_PANEL_WIDTH = 330
_PANEL_HEIGHT = 200
_TALLEST_BAR = 125
_LEGEND_HEIGHT = 40


def plot(table: pd.DataFrame) -> str:
    """Draw the table of `by_ship` as an SVG document, with a panel for each figure."""
    width, height = 3 * _PANEL_WIDTH, 2 * _PANEL_HEIGHT + _LEGEND_HEIGHT
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{width}" font-family="sans-serif" font-size="11" text-anchor="middle">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
    ]
    for at, (method, colour) in enumerate(_COLOURS.items()):
        x = width / 2 - 170 + 120 * at
        parts.append(f'<rect x="{x}" y="12" width="14" height="14" fill="{colour}"/>')
        parts.append(
            f'<text x="{x + 20}" y="24" font-size="13" text-anchor="start">{method}</text>'
        )
    for at, figure in enumerate(_PANELS):
        x, y = at // 2 * _PANEL_WIDTH, _LEGEND_HEIGHT + at % 2 * _PANEL_HEIGHT
        parts.append(f'<g transform="translate({x},{y})">')
        parts += [*_panel(table, figure), "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def _panel(table: pd.DataFrame, figure: str) -> Iterator[str]:
    floor, ships = _TALLEST_BAR + 42, list(dict.fromkeys(table["ship"]))
    scale, pitch = _TALLEST_BAR / (table[figure].max() or 1), (_PANEL_WIDTH - 30) / len(ships)
    title = figure if "%" in figure else f"{figure} per voyage"
    yield f'<text x="{_PANEL_WIDTH / 2}" y="16" font-size="14" font-weight="bold">{title}</text>'
    yield f'<path d="M15 {floor}H{_PANEL_WIDTH - 15}" stroke="#666"/>'
    for at, ship in enumerate(ships):
        middle = 15 + pitch * (at + 0.5)
        yield f'<text x="{middle}" y="{floor + 16}" font-size="13">{ship}</text>'
        values = table[table["ship"] == ship].set_index("method")[figure]
        for place, (method, colour) in enumerate(_COLOURS.items()):
            x, tall = middle + 29 * (place - 1), values[method] * scale
            yield (
                f'<rect x="{x - 13}" y="{floor - tall:.1f}" width="26" height="{tall:.1f}" '
                f'fill="{colour}"/>'
            )
            yield f'<text x="{x}" y="{floor - tall - 4:.1f}">{values[method]:.3g}</text>'
