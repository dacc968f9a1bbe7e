"""The drawings of a ship with a hull, against values worked by hand."""

import math
from dataclasses import replace

import plotly.graph_objects as go
import pytest

from dashboard import figures
from dashboard.figures.gauges import gauges
from dashboard.figures.look import ALARM, INK
from solver.checking import loading_condition
from solver.domain import Box, Leg, Overhang, Placement, Plan, Slot, Voyage
from solver.reading import load_vessel
from tests.dashboard.small_voyages import PORTS, hull_voyage
from tests.dashboard.test_figures import trace

SHIP, LOOK = load_vessel("Rhine110"), figures.Look(PORTS)
FLAT = Box("FLAT", *PORTS[:2], 30_000, 40, size_type="42P1", overhang=Overhang(height_cm=50))
PLAN = Plan(
    PORTS[0],
    0,
    "out-of-limits",
    (
        Placement(Box("CUBE", *PORTS[::2], 30_000, 40, size_type="45G1"), Slot(2, 3, 2)),
        Placement(FLAT, Slot(2, 3, 4)),
        Placement(Box("TANK", *PORTS[::2], 24_000, size_type="22T6"), Slot(9, 1, 2)),
    ),
)
VOYAGE = Voyage(SHIP, PORTS, (), plans=(PLAN,))
CONDITION = loading_condition(VOYAGE, PLAN)


def labels(figure):
    texts = trace(figure, "labels")
    return dict(zip(texts["text"], texts["textfont"]["color"], strict=True))


def height_at(line, x):
    (x0, x1, _), (y0, y1, _) = line["x"], line["y"]
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def test_gauges_read_trim_list_and_kg_with_the_tonnes_beside_them():
    shown = labels(figures.gauges_figure(VOYAGE, PLAN, None, LOOK))
    assert shown[f"List: {CONDITION.list_deg:.2f}° to starboard"] == ALARM
    assert shown[f"KG {CONDITION.kg_m:.2f} m"] == INK
    assert f"Trim: {-CONDITION.trim_m:.2f} m by the stern" in shown
    assert {"fore 84 t", "aft 0 t", "starboard 84 t"} <= shown.keys()


def test_the_side_view_has_true_heights_and_the_waterline():
    figure = figures.side_figure(SHIP, PLAN, Leg(PORTS[0]), LOOK)
    stacks = trace(figure, "targets")
    tops = {bay: top for (bay, _), top in zip(stacks["customdata"], stacks["y"], strict=True)}
    assert tops == pytest.approx({1: 0.6 + 2.896 + 2.591 + 0.5, 3: tops[1], 9: 0.6 + 2.591})
    water = trace(figure, "waterline")
    assert height_at(water, 0) == pytest.approx(CONDITION.draught_aft_m)
    assert height_at(water, 110) == pytest.approx(CONDITION.draught_fore_m)


def test_the_line_of_sight_grazes_the_highest_stack():
    sight = trace(figures.side_figure(SHIP, PLAN, Leg(PORTS[0]), LOOK), "sight")
    assert height_at(sight, 96 + 6.13 / 2) == pytest.approx(6.587, abs=0.01)


@pytest.mark.parametrize(
    ("spare", "words", "colour"), [(0.25, "to spare", INK), (-0.25, "too high", ALARM)]
)
def test_the_bridge_stands_above_the_water(spare, words, colour):
    leg = Leg(PORTS[0], max_air_draught_m=CONDITION.air_draught_m + spare)
    figure = figures.side_figure(SHIP, PLAN, leg, LOOK)
    assert height_at(trace(figure, "bridge"), 96) == pytest.approx(6.587 + spare)
    assert [c for text, c in labels(figure).items() if f"0.25 m {words}" in text] == [colour]


def test_special_boxes_are_marked():
    assert {"2/4 <b>FG</b>", "1/4 <b>T</b>"} <= labels(
        figures.deck_figure(SHIP, PLAN, LOOK, {})
    ).keys()
    assert "<b>SHA</b> 40′HC" in labels(figures.section_figure(VOYAGE, PLAN, LOOK, [1, 3]))


def test_only_the_vessels_own_pairs_are_numbered():
    figure = figures.vessel_figure(replace(SHIP, forty_bays=(4, 12)), LOOK, 300)
    even = {text for text in labels(figure) if text.isdigit() and int(text) % 2 == 0}
    assert even == {"02", "04", "12"}  # rows 02 and 04, and bays 04 and 12


def test_each_box_shows_its_cost_and_a_risky_one_is_marked():
    cube, flat, tank = PLAN.placements
    risky = flat._replace(box=replace(FLAT, customs="inspection"))
    plan = replace(PLAN, placements=(cube, risky, tank))
    figure = figures.hold_costs_figure(VOYAGE, plan, {"CUBE": 5, "FLAT": 0, "TANK": None}, LOOK)
    assert {"5", "<b>◆ 0</b>", "✕"} <= labels(figure).keys()


@pytest.mark.parametrize(
    "hull",
    [
        {"light_kg_m": 30.0},  # no GM, and so no list
        {"light_t": 1.0},  # outside the table
        {"eye_z_m": 3.0},  # no water in sight
        {"eye_x_m": None, "eye_z_m": None, "max_list_deg": None, "max_trim_bow_m": None},
    ],
)
def test_a_figure_that_has_no_value_is_still_drawn(hull):
    ship = replace(SHIP, hull=replace(SHIP.hull, **hull))
    voyage = replace(VOYAGE, vessel=ship)
    for figure in (
        figures.side_figure(ship, PLAN, Leg(PORTS[0], max_air_draught_m=7), LOOK),
        figures.gauges_figure(voyage, PLAN, PLAN, LOOK),
        figures.overview_figure(voyage, LOOK),
    ):
        drawn = go.Figure(figure.to_dict()).data
        assert all(x is None or math.isfinite(x) for each in drawn for x in (*each.x, *each.y))


def test_a_broken_draught_does_not_turn_gm_red():
    voyage = replace(hull_voyage(), legs=(Leg("Basel", max_draught_m=0.5),))
    assert gauges(voyage, voyage.plans[0])[-1].notes_within == (True, False)
