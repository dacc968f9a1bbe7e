"""The time at the quay on the screen: its figures, its cautions and the picture of the voyage."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import plotly.graph_objects as go
import pytest

from dashboard.figures import Look, voyage_figure
from solver import loaded_up_to
from solver.domain import CraneTimes
from solver.lifts import crane_time
from solver.planning import plan_voyage
from tests.dashboard.small_voyages import hull_voyage, slots
from tests.dashboard.test_screen_voyages import only
from tests.writing.test_quay_exports import lopsided


def test_the_picture_has_every_box_and_every_move():
    voyage = hull_voyage()
    look = Look.of(voyage, "zh")
    figure = go.Figure(voyage_figure(voyage, voyage.plans[0], look).to_dict())  # validates
    traces = {trace.name: trace for trace in figure.data}
    drawn = Counter()
    for colour, height in zip(traces["fills"].marker.color, traces["fills"].y, strict=True):
        drawn[colour] += height
    teu = Counter()
    for box, _ in (placement for plan in voyage.departures for placement in plan.placements):
        teu[look.colours[box.destination]] += box.teu
    scales = [drawn[colour] / count for colour, count in teu.items()]
    assert scales == pytest.approx([scales[0]] * 2, rel=0.02)
    xs = [x for name in ("discharge", "loading") for x in traces[name].x]
    moves = sum(a != b and None not in (a, b) for a, b in pairwise(xs))
    assert moves == sum(crane_time(voyage, call).gantry_moves for call in voyage.ports)


def test_a_list_in_port_is_an_amber_caution_here_and_at_the_calls_before(visit, store):
    saved = store.create("Lopsided", lopsided())
    assert "B: In port she lists" in visit(voyage=saved.id).text
    tab = visit(voyage=saved.id, at="2.0")
    assert any("rs-verdict rs-warn" in each.proto.body for each in tab.app.get("html"))
    assert "Within limits" in tab.text and "after lift D24, beyond the limit of 2°" in tab.text
    assert "24 lifts, " in tab.text
    assert "°Caution" in tab.open_tab("Loading condition").text


def test_the_cranes_timings_change_the_estimate_and_no_slot(visit, store):
    voyage = hull_voyage()
    voyage = plan_voyage(voyage.with_event(loaded_up_to(voyage, voyage.ports[0], 5)))
    tab = visit(voyage=store.create("Slow crane", voyage).id).press("settings")
    assert "3600" in tab.fill("text_input", "A lift (s)", "0").text
    tab.fill("text_input", "A lift (s)", "3600").press("apply")
    slow = only(store)
    assert slow.settings == replace(voyage.settings, crane=CraneTimes(lift_s=3600))
    assert [*map(slots, slow.departures)] == [*map(slots, voyage.departures)]
    assert f"estimated: {len(voyage.plans[0].placements)} h" in tab.text
