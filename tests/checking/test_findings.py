"""What each finding tells the planner: which box, where, and by how much."""

from dataclasses import replace

import pytest
from hand_hull import barge, table
from hand_plans import SHIP, box, broken, plan, slot, voyage

from solver.checking import check_plan, disclaimers, loading_condition
from solver.checking.claims import misstated_condition
from solver.domain import (
    Ashore,
    Hold,
    Leg,
    LoadedAt,
    MarkTakenOff,
    Overhang,
    Restow,
    Settings,
    StackException,
)
from solver.text import msg

a, b, c, forty = box("a"), box("b"), box("c"), box("forty", ft=40)
right, left = box("r", overhang=Overhang(right_cm=9)), box("l", overhang=Overhang(left_cm=9))


def said(*plans, **details):
    return [str(found.message) for found in check_plan(voyage(*plans, **details), plans[-1])]


def on_floor(metres, row=1):
    return replace(barge(), exceptions=(StackException(1, row, floor_m=metres),))


@pytest.mark.parametrize(
    ("stowage", "details", "words"),
    [
        ([(a, "010102"), (box("h", t=12.5), "010104")], {}, "h in 010104 is 2.5 t heavier than a"),
        ([(forty, "020102")], {"ship": on_floor(2.6)}, "tops differ by 2.000 m"),
        ([(forty, "020102")], {"ship": replace(SHIP, forty_bays=())}, "no two bays"),
        ([(right, "010202"), (left, "010102")], {"ship": replace(SHIP, rows=3)},
         "of r in 010202 and of l in 010102"),
        ([(right, "010202"), (a, "010102")], {}, "into the stack in bay 01, row 01"),
        ([(a, "030202")], {"legs": (Leg("B", max_cargo_kg=7_500),)},
         "from B weighs 10 t, which is 2.5 t over the limit of 7.5 t"),
        ([], {"ship": barge(hydrostatics=table()[:2])},
         "800.0 t is outside the hydrostatic table, which runs from 629.8 to 692.7 t"),
    ],
)  # fmt: skip
def test_a_finding_names_its_boxes_and_figures(stowage, details, words):
    (found,) = said(plan(stowage), **details)
    assert words in found


@pytest.mark.parametrize(("over_m", "words"), [(0.0001, "0.001 m"), (0.3, "0.3 m"), (2, "2 m")])
def test_an_excess_is_rounded_up_to_the_millimetre(over_m, words):
    """Empty and level, she draws 800 / 1,259.5 m."""
    bridge = Leg("A", max_air_draught_m=9 - 800 / 1259.5 - over_m)
    (found,) = said(plan([]), ship=barge(fixed_top_m=9), legs=(bridge,))
    assert f"which is {words} outside" in found


@pytest.mark.parametrize("mark", ["pinned", "loaded"])
def test_a_marked_box_that_has_moved_is_said_to_be_in_its_new_slot_or_ashore(mark):
    first = plan([(a, "010102")], **{mark: frozenset("a")})
    moved = plan([(a, "030102")], after=first, **{mark: frozenset("a")})
    landed = plan([], after=first, ashore=(Ashore(a, msg("ashore.no_plug")),), pinned=first.pinned)
    assert "the plan has it in 030102" in said(first, moved)[0]
    assert "the plan has it ashore" in said(first, landed)[0]


def test_a_stated_figure_is_corrected_to_the_millimetre():
    trip = voyage(plan([]), ship=barge())
    (found,) = misstated_condition(trip, trip.plans[0], {"draught_aft_m": 1})
    assert str(found.message).endswith("its boxes give 0.635.")  # 800 / 1,259.5


def test_two_overhangs_meet_if_they_overlap_by_a_millimetre():
    """The port box's top is 3.191 m above the keel, and the other stands on its own floor."""
    pair = plan([(right, "010202"), (left, "010302")])
    assert broken(pair, ship=on_floor(3.191, row=3)) == []
    assert broken(pair, ship=on_floor(3.190, row=3)) == [("overhang", 1)]


def test_a_box_that_is_reported_back_in_its_slot_needs_no_restow_over_a_lifted_one():
    first = plan([(a, "010102"), (b, "010104"), (c, "030102")], loaded=frozenset("ab"))
    refilled = plan([(c, "010102"), (b, "010104")], after=first, held=(a,), loaded=frozenset("b"))
    assert broken(first, refilled, actions=[Hold(("a",))]) == [("loaded_stays", 1)]
    assert broken(first, refilled, actions=[Hold(("a",)), LoadedAt("b", slot("010104"))]) == []


def test_a_booking_for_a_port_off_the_route_travels_no_leg_and_is_not_carried_on():
    stray = replace(a, destination="Overseas")
    first = plan([(stray, "010102")])
    assert broken(first, legs=(Leg("A", max_cargo_kg=1),)) == [("every_box_loaded", 1)]
    assert broken(first, plan([], "B")) == []


def test_a_limit_for_a_port_off_the_route_binds_nothing():
    assert broken(plan([(box("far", "AD"), "010102")]), legs=(Leg("Overseas", None, 1),)) == []


def test_a_long_list_of_unknown_classes_is_cut_after_eight():
    def note(count):
        goods = [(box(f"b{n}", dangerous="UN1203"), f"{2 * n + 1:02d}0102") for n in range(count)]
        return str(disclaimers(voyage(plan(goods), ship=barge(), settings=Settings()))[-1])

    assert note(8).endswith("b6, b7.")
    assert note(9).endswith("b6, b7 and 1 more.")
    assert note(10).endswith("b6, b7 and 2 more.")


def test_a_loaded_box_that_was_cleared_for_a_restow_and_stays_is_named():
    first = plan([(a, "010102")], loaded=frozenset("a"))
    second = plan([(a, "010102")], after=first, loaded=frozenset("a"))
    assert "a (010102)" in str(disclaimers(voyage(first, second, actions=[Restow(("a",))]))[-1])


def test_through_cargo_that_is_marked_as_taken_off_may_be_put_back():
    far = [(box("far", "AC"), "010102")]
    first, arrived = plan(far), plan(far, "B")
    back = plan(far, "B", after=arrived, rehandled=("far",))
    assert said(first, arrived, back, actions=[MarkTakenOff(("far",))]) == []
    assert len(said(first, arrived, back)) == 1


def test_a_ship_with_gm_of_exactly_zero_has_no_list_to_give():
    ship = barge(light_kg_m=2, hydrostatics=table(km_m=2))
    assert loading_condition(voyage(plan([]), ship=ship), plan([])).list_deg is None


def test_a_stack_as_high_as_the_eye_hides_all_the_water():
    """She floats level, with the box's top at 0.409 + 2.591 m."""
    stage = plan([(a, "110102")])
    ship = barge(hold_floor_m=0.409, eye_x_m=10, eye_z_m=3)
    assert loading_condition(voyage(stage, ship=ship), stage).blind_m == float("inf")
