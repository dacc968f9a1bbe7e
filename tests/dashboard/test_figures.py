import subprocess
import sys
from dataclasses import replace

import plotly.graph_objects as go
import pytest

from dashboard import figures
from dashboard.figures.look import ALARM, INK
from solver.domain import SHIPS, Box, Placement, Plan, Slot, StackException, Vessel, Voyage
from tests.dashboard.browser_driver import ROOT
from tests.dashboard.small_voyages import PORTS

SHIP, LOOK = SHIPS["S1"], figures.Look(PORTS)
PLAN = Plan(
    "Wuhan",
    1,
    "out-of-limits",
    (
        Placement(Box("THROUGH", "Chongqing", "Shanghai", 21_000), Slot(5, 2, 2)),
        Placement(Box("LONG", "Wuhan", "Shanghai", 20_000, 40, dangerous="3"), Slot(2, 1, 2)),
    ),
    pinned=frozenset({"LONG"}),
    blocked=frozenset({Slot(9, 1, 2)}),
)
VOYAGE = Voyage(SHIP, PORTS, (), plans=(PLAN,))


def trace(figure, name):
    return next(each for each in figure.to_dict()["data"] if each["name"] == name)


def widths(figure, colour):
    bars = trace(figure, "fills")
    return [w for w, c in zip(bars["width"], bars["marker"]["color"], strict=True) if c == colour]


def test_a_forty_spans_two_stacks_and_through_cargo_is_muted():
    figure = figures.deck_figure(SHIP, PLAN, LOOK, {})
    twenty = min(trace(figure, "targets")["width"])
    assert max(widths(figure, LOOK.colours["Shanghai"])) == pytest.approx(2 * twenty, rel=0.1)
    muted, _ = LOOK.paint(PLAN.placements[0].box, PLAN)
    assert muted.startswith("rgba")
    assert widths(figures.deck_figure(SHIP, PLAN, LOOK, {}), muted)


def test_each_twenty_foot_bay_has_a_section_of_its_own():
    figure = figures.section_figure(VOYAGE, PLAN, LOOK, [1, 3])
    targets = trace(figure, "targets")
    places = sorted(zip(targets["x"], targets["customdata"], strict=True))
    floor = [(bay, row) for _, (bay, row, tier) in places if tier == 2]
    assert floor == [(3, 4), (3, 2), (2, 1), (3, 3), (1, 4), (1, 2), (2, 1), (1, 3)]
    assert list(trace(figure, "labels")["text"]).count("LONG") == 1


def test_the_bow_is_right_and_port_is_up():
    targets = trace(figures.deck_figure(SHIP, PLAN, LOOK, {}), "targets")
    places = zip(targets["x"], targets["base"], targets["customdata"], strict=True)
    assert max(places)[2] == [1, 4]


def test_marks_and_changes_do_not_rest_on_colour():
    changes = {(1, 1): "opened", (3, 1): "opened", (5, 2): "contents", (7, 2): "emptied"}
    figure = figures.deck_figure(SHIP, PLAN, LOOK, changes)
    assert {"1/3 <b>DP</b>", "<b>X</b>", "<b>SHA</b>"} <= set(trace(figure, "labels")["text"])
    assert trace(figure, "opened")["customdata"] == [[[1, 1], [3, 1]]]
    assert len({trace(figure, kind)["text"] for kind in changes.values()}) == 3


def test_gauges_name_the_heavier_side_and_the_previous_value():
    before = replace(PLAN, placements=PLAN.placements[:1])
    labels = trace(figures.gauges_figure(VOYAGE, PLAN, before, LOOK), "labels")
    colours = dict(zip(labels["text"], labels["textfont"]["color"], strict=True))
    assert (colours["fore 41 t heavier"], colours["port 1 t heavier"]) == (ALARM, INK)
    assert {"before: 21 t", "starboard 20 t", "aft 0 t", "moment 1 t·m to port"} <= colours.keys()


@pytest.mark.parametrize(
    "ship",
    [
        SHIP,
        Vessel("Punt", 1, 1, 1, 1, 0, 0),
        Vessel("Odd", 7, 5, 2, 1, 9, 9, (StackException(1, 0, 0),)),
    ],
)
def test_every_figure_is_valid_plotly(ship):
    plan = PLAN if ship is SHIP else replace(PLAN, placements=(), blocked=frozenset())
    voyage = replace(VOYAGE, vessel=ship, plans=(plan,))
    for figure in (
        figures.deck_figure(ship, plan, LOOK, {(1, ship.row_numbers[0]): "emptied"}),
        figures.section_figure(voyage, plan, LOOK, [1]),
        figures.gauges_figure(voyage, plan, plan, LOOK),
        figures.overview_figure(voyage, LOOK),
        figures.vessel_figure(ship, LOOK, 300),
    ):
        assert 0 < len(go.Figure(figure.to_dict()).data) < 12


def test_figures_need_no_streamlit():
    code = "import sys, dashboard.figures; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
