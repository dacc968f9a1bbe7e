"""The loaded ship from the side: true heights, the waterline, the bridge and the line of sight."""

from __future__ import annotations

import math
from collections.abc import Mapping

import plotly.graph_objects as go

from dashboard.figures.canvas import Area, Canvas, Point
from dashboard.figures.look import (
    ACCENT,
    ALARM,
    GROUND,
    INK,
    LINE,
    SOFT,
    WATER,
    Look,
    awaits_loading,
    true_length,
)
from dashboard.phrases import metres
from solver.checking import Condition, condition_of
from solver.domain import Hull, Leg, Placement, Plan, Vessel, bases_mm, by_stack
from solver.text import msg

_HALF_BAY_M = 2.95  # a little short of half a 20 ft box, so that the bays stand apart
_SEAM_M = 0.05  # left out above and below each box, for the same reason


def side_figure(vessel: Vessel, plan: Plan, leg: Leg, look: Look, height: int = 380) -> go.Figure:
    """Draw a ship with a hull from starboard, keel level, with the highest stack of each bay."""
    hull, canvas = vessel.hull, Canvas()
    assert hull is not None
    tops = _draw_stacks(canvas, vessel, plan, look)
    _draw_hull(canvas, hull)
    heights = [hull.depth_m, hull.eye_z_m or 0, hull.fixed_top_m or 0, *tops.values()]
    view = Area(-0.075 * hull.length_m, 1.075 * hull.length_m, 0, 0)
    condition = condition_of(vessel, plan.placements, leg)
    if condition and leg.max_air_draught_m is not None:
        heights.append(condition.draught_m + leg.max_air_draught_m)
    line = (max(heights) + 1) * 18 / (height - 70)  # the metres that a line of text takes
    view = view._replace(bottom=-1.4 * line, top=max(heights) + 1 + 2.4 * line)
    for bay in vessel.bay_numbers:
        canvas.text((hull.bay_x(bay), -0.7 * line), f"{bay:02d}", 11, SOFT)
    if condition:
        water = _Water(hull, condition)
        _draw_water(canvas, water, view, look, line)
        _draw_headroom(canvas, water, leg, view, look, line)
        _draw_sight(canvas, water, tops, view, look, line)
    return canvas.figure(view, height)


class _Water:
    """The surface, which slopes against a level keel as the ship trims."""

    def __init__(self, hull: Hull, condition: Condition) -> None:
        self.hull, self.condition = hull, condition

    def at(self, x: float, above: float = 0.0) -> Point:
        slope = self.condition.trim_m / self.hull.length_m
        return x, self.condition.draught_aft_m + slope * x + above


def _draw_stacks(canvas: Canvas, vessel: Vessel, plan: Plan, look: Look) -> dict[int, float]:
    """Draw the highest stack of each 20 ft bay, and return its top above the keel."""
    bases = bases_mm(vessel, plan.placements)

    def top_m(placement: Placement) -> float:
        box = placement.box
        return (bases[box.id] + box.height_mm + box.over_height_mm) / 1000

    highest: dict[int, list[Placement]] = {}
    for (bay, _), stack in sorted(by_stack(plan.placements).items()):
        if bay not in highest or top_m(stack[-1]) > top_m(highest[bay][-1]):
            highest[bay] = stack
    for bay, stack in highest.items():
        x = vessel.bay_x(bay)
        column = Area(x - _HALF_BAY_M, x + _HALF_BAY_M, 0, top_m(stack[-1]))
        for placement in stack:
            box, slot = placement
            base = bases[box.id] / 1000
            area = column._replace(bottom=base + _SEAM_M, top=base + box.height_mm / 1000 - _SEAM_M)
            other = 2 * slot.bay - bay  # the other bay under a long box
            if other != bay and placement in highest[other]:
                if other < bay:
                    continue
                area = area._replace(left=vessel.bay_x(other) - _HALF_BAY_M)
                area = area.stretched(true_length(box))
            fill, ink = look.paint(box, plan)
            canvas.fill(area, fill)
            if awaits_loading(box, plan):
                canvas.line(area.outline, look.colours[box.destination], 2, name="to-load")
            canvas.text(area.centre, look.name(box.destination), 11, ink)
            if box.over_height_mm:
                cargo = area._replace(bottom=area.top, top=top_m(placement)).part(0.15, 0.85)
                canvas.fill(cargo, LINE)
        row = stack[-1].slot.row
        hover = msg("screen_condition.highest_stack", bay=bay, row=row, top=metres(column.top))
        canvas.target(column, look.say(hover), (bay, row))
    return {bay: top_m(stack[-1]) for bay, stack in highest.items()}


def _draw_hull(canvas: Canvas, hull: Hull) -> None:
    length, depth = hull.length_m, hull.depth_m
    shares = [(0, 1), (0, 0.45), (0.07, 0), (0.94, 0), (0.975, 0.25), (1, 1.15), (0.93, 1), (0, 1)]
    canvas.line([(x * length, z * depth) for x, z in shares], SOFT, 1.6, name="hull")
    if hull.eye_x_m is not None and hull.eye_z_m is not None:
        house = Area(hull.eye_x_m - 3.5, hull.eye_x_m + 0.5, hull.eye_z_m - 1.6, hull.eye_z_m + 0.6)
        canvas.fill(house, GROUND)
        canvas.fill(house.part(0.35, 0.65)._replace(bottom=depth, top=house.bottom), GROUND)
        canvas.line(house.outline, SOFT, 1.6, name="hull")
    if hull.fixed_top_m is not None:
        x = length / 2 if hull.fixed_top_x_m is None else hull.fixed_top_x_m
        canvas.line([(x, depth), (x, hull.fixed_top_m)], SOFT, 1.6, name="hull")
        canvas.markers("mast", [(x, hull.fixed_top_m)], marker={"size": 6, "color": SOFT})


def _draw_water(canvas: Canvas, water: _Water, view: Area, look: Look, line: float) -> None:
    surface = [water.at(view.left), water.at(view.right)]
    canvas.shade([*surface, (view.right, view.bottom), (view.left, view.bottom)], WATER)
    canvas.line(surface, ACCENT, 1.5, name="waterline")
    for x, side, end, draught in (
        (view.left, "right", "common.aft", water.condition.draught_aft_m),
        (view.right, "left", "common.fore", water.condition.draught_fore_m),
    ):
        canvas.text(water.at(x, 0.6 * line), f"<b>{metres(draught)} m</b>", 13, INK, side)
        canvas.text(water.at(x, 1.5 * line), look.say(msg(end)), 12, SOFT, side)


def _draw_headroom(
    canvas: Canvas, water: _Water, leg: Leg, view: Area, look: Look, line: float
) -> None:
    """Draw the leg's lowest bridge, if it has one, and say how the air draught compares."""
    air, limit = water.condition.air_draught_m, leg.max_air_draught_m
    if limit is None:
        text = look.say(msg("screen_condition.air_draught", value=metres(air)))
        canvas.text((view.right, view.top - 0.6 * line), text, 13, INK, "left")
        return
    colour = ALARM if air > limit + 1e-9 else INK
    underside = [water.at(view.left, limit), water.at(view.right, limit)]
    canvas.shade([*underside, *((x, z + 0.45 * line) for x, z in reversed(underside))], GROUND)
    canvas.line(underside, colour, 2, name="bridge")
    key = "screen_condition.bridge_hit" if colour == ALARM else "screen_condition.bridge_clear"
    text = look.say(msg(key, limit=metres(limit), value=metres(air), gap=metres(abs(limit - air))))
    canvas.text((view.right, view.top - 0.6 * line), text, 13, colour, "left")
    hull = water.hull
    if hull.eye_x_m is not None and (hull.eye_z_m or 0) > water.at(hull.eye_x_m, limit)[1]:
        lowered = look.say(msg("screen_condition.wheelhouse_lowered"))
        canvas.text(water.at(view.left, limit - 0.6 * line), lowered, 11, SOFT, "right")


def _draw_sight(
    canvas: Canvas, water: _Water, tops: Mapping[int, float], view: Area, look: Look, line: float
) -> None:
    """Draw the line from the eye to where the water is first seen, which is far off the picture."""
    hull, blind = water.hull, water.condition.blind_m
    if blind is None or hull.eye_x_m is None or hull.eye_z_m is None:
        return
    colour = ALARM if blind > (hull.max_blind_m or math.inf) + 1e-9 or math.isinf(blind) else SOFT
    eye = hull.eye_x_m, hull.eye_z_m
    if math.isinf(blind):
        blocking = max((bay for bay in tops if hull.bay_x(bay) > eye[0]), key=tops.__getitem__)
        end, text = (hull.bay_x(blocking) - _HALF_BAY_M, eye[1]), msg("screen_condition.no_sight")
    else:
        end = water.at(hull.length_m + blind)
        text = msg("screen_condition.blind_zone", value=f"{blind:,.0f}")
        if hull.max_blind_m is not None:
            text = msg("screen_condition.at_most", value=text, limit=f"{hull.max_blind_m:,.0f} m")
    canvas.line([eye, end], colour, 1.5, "dash", name="sight")
    canvas.markers("eye", [eye], marker={"size": 7, "color": ACCENT})
    label = eye[0] + 1.5, eye[1] + 0.55 * line
    canvas.text(label, look.say(text), 13, ALARM if colour == ALARM else INK, "right")
