"""The whole voyage: bays across and calls down, coloured by destination, with the crane's path."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby

import plotly.graph_objects as go

from dashboard.escaping import for_plotly
from dashboard.figures.canvas import Area, Canvas, Point
from dashboard.figures.look import GROUND, INK, SOFT, Look
from solver.domain import Plan, Vessel, Voyage
from solver.lifts import Lift, crane_time
from solver.lifts.call_work import call_lifts
from solver.text import msg
from solver.writing import ink_on
from solver.writing.quay_report import calls_reached, crane_line, duration

# Across, in shares of the figure's width: the calls' names, the ship, and the crane's figures.
_STERN, _BOW = 0.135, 0.845
_PIXEL = 0.0015
# Down, in calls: the crane's lane, and beneath it the cargo on leaving.
_LANE = 0.42
_HEAD, _FOOT = 0.45, 0.36
_CALL_PX = 48  # the least height of a call
_LONGEST_NAME = 16
_NAMED_SHARE = 0.4  # of a bay; a thinner layer has no room for its port's name


def voyage_height(voyage: Voyage) -> int:
    """Return the least height, in pixels, at which every call can be read."""
    return round(_CALL_PX * (len(calls_reached(voyage)) - 1 + _LANE + _HEAD + _FOOT))


def voyage_figure(voyage: Voyage, shown: Plan, look: Look) -> go.Figure:
    """Draw each call's lifts and what she leaves with. At its own call, `shown` stands in."""
    canvas, vessel, calls = Canvas(), voyage.vessel, calls_reached(voyage)
    plans = {plan.port: plan for plan in (*voyage.departures, shown) if plan.planned}
    for at, call in enumerate(calls):
        plan = plans.get(call)
        lane = Area(_STERN, _BOW, -at - _LANE, -at)
        band = Area(_STERN, _BOW, -at - 1, lane.bottom)
        y = lane.top - 0.28
        for margin in (0, _STERN - 0.005), (_BOW + 0.005, 1):
            canvas.line([(x, lane.top) for x in margin], GROUND)
        if call == shown.port:
            canvas.fill(Area(0, 0.004, band.bottom, lane.top), INK)
        name = call if len(call) <= _LONGEST_NAME else f"…{call[1 - _LONGEST_NAME :]}"
        name = f"<b>{for_plotly(name)}</b>" if call == shown.port else for_plotly(name)
        canvas.text((0.008, y), name, 13, INK, "right")
        tally = crane_time(voyage, call, plan)
        counts = msg("screen_quay.lifts_and_moves", lifts=tally.lifts, moves=tally.gantry_moves)
        about = msg("screen_quay.about", time=duration(tally.seconds))
        canvas.text((_BOW + 0.008, lane.top - 0.28), look.say(counts), 12, INK, "right")
        canvas.text((_BOW + 0.008, lane.top - 0.6), look.say(about), 12, SOFT, "right")
        canvas.target(lane, f"<b>{for_plotly(call)}</b><br>{look.say(crane_line(tally))}", [at, 0])
        _draw_path(
            canvas, vessel, lane.part(bottom=0.12, top=0.88), *call_lifts(voyage, call, plan)
        )
        if plan:
            _draw_cargo(canvas, vessel, band, plan, look, at)
    bottom = 1 - len(calls) - (1 if calls[-1] in plans else _LANE)
    for bay in vessel.bay_numbers[:: 1 + vessel.bays // 30]:
        canvas.text((_x(vessel, bay), bottom - _FOOT / 2), f"{bay:02d}", 11, SOFT)
    canvas.text((_STERN, bottom - _FOOT / 2), look.say(msg("screen_quay.bay")), 11, SOFT, "left")
    canvas.text((_BOW, _HEAD / 2), look.say(msg("screen_quay.bow")), 12, SOFT, "left")
    return canvas.figure(Area(0, 1, bottom - _FOOT, _HEAD), voyage_height(voyage))


def _x(vessel: Vessel, bay: float) -> float:
    """Place a bay's centre. The bow is to the right, as in the deck plan."""
    return _BOW - (_BOW - _STERN) * bay / (2 * vessel.bays)


def _draw_path(
    canvas: Canvas, vessel: Vessel, lane: Area, discharge: Sequence[Lift], loading: Sequence[Lift]
) -> None:
    """Draw the crane from the lane's top to its bottom: down while it lifts, across as it moves."""
    step = (lane.top - lane.bottom) / max(len(discharge) + len(loading), 1)
    y, last = lane.top, list[Point]()
    for name, dash, lifts in ("discharge", "2px,2px", discharge), ("loading", "solid", loading):
        points = last
        for bay, run in groupby(lift.slot.bay for lift in lifts):
            start, y = y, y - step * len(list(run))
            points += [(round(_x(vessel, bay), 4), round(end, 3)) for end in (start, y)]
        if lifts:
            canvas.line(points, INK, 1.3, dash, name)
        last = points[-1:]
    for first in (*discharge, *loading)[:1]:
        dot = {"size": 6, "color": INK}
        canvas.markers("start", [(_x(vessel, first.slot.bay), lane.top)], marker=dot)


def _draw_cargo(
    canvas: Canvas, vessel: Vessel, band: Area, plan: Plan, look: Look, at: int
) -> None:
    """Fill each 20 ft bay as full as it is, in layers with the farthest destination lowest."""
    room, cargo = Counter[int](), defaultdict[int, Counter[str]](Counter)
    for stack in vessel.stacks.values():
        room[stack.bay] += stack.tiers
    for box, slot in plan.placements:
        for bay, _ in slot.stacks:
            cargo[bay][box.destination] += 1
    largest: dict[int, tuple[str, Area]] = {}  # each bay's thickest layer, if it can be named
    for bay, slots in room.items():
        # The two bays of a pair touch, so that a block reads as one.
        pair = vessel.forty_bay(bay) or bay
        aft, fore = bay + (1 if pair > bay else 0.94), bay - (1 if pair < bay else 0.94)
        cell = band._replace(left=_x(vessel, aft), right=_x(vessel, fore))
        canvas.fill(cell, GROUND)
        filled, lines = 0, []
        for port in reversed(look.colours):
            if count := cargo[bay][port]:
                layer = cell.part(bottom=filled / slots, top=(filled + count) / slots)
                # A pixel's overlap, or a seam would run through the name on a pair.
                right = layer.right + _PIXEL * (pair < bay)
                canvas.fill(layer._replace(right=right), look.colours[port])
                filled += count
                lines.append(look.say(msg("screen_quay.slots_for", port=port, count=count)))
                if count == max(cargo[bay].values()) >= _NAMED_SHARE * slots:
                    largest[bay] = port, layer
        head = msg("screen_quay.leaving_bay", port=plan.port, bay=bay, used=filled, slots=slots)
        canvas.target(cell, "<br>".join([f"<b>{look.say(head)}</b>", *lines[::-1]]), [at, bay])
    for (_, port), run in groupby(largest, lambda b: (vessel.forty_bay(b) or b, largest[b][0])):
        xs, ys = zip(*(largest[bay][1].centre for bay in run), strict=True)
        if vessel.bays <= 20 * len(xs):
            middle = sum(xs) / len(xs), sum(ys) / len(ys)
            canvas.text(middle, look.name(port), 10, ink_on(look.colours[port]))
