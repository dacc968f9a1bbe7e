"""Following the crane, and facts that no control alters."""

from dataclasses import replace

import pytest

from solver.domain import SHIPS, Box, Event, Leg, MarkLoaded, Placement, Slot, Voyage
from solver.lifts import lift_order, worst_moment
from solver.planning import plan_voyage
from tests.dashboard.small_voyages import PORTS, hull_voyage, slots
from tests.dashboard.test_screen_changes import hold
from tests.dashboard.test_screen_voyages import only

ONE_STACK = replace(SHIPS["S1"], bays=1, rows=1)


def latest(store):
    return only(store).departures[0]


def load_up_to(tab, number):
    tab.press("loading").field("number_input", "Loaded up to no.").set_value(number)
    return tab.press("mark-up-to")


def test_progress_is_plain_and_the_next_lifts_are_listed(tab, store, saved):
    lifts = lift_order(saved.voyage, saved.voyage.plans[1])
    text = load_up_to(tab, 5).text
    assert latest(store).loaded == {lift.box.id for lift in lifts[:5]}
    assert tab.app.button("loading").label == "Loaded 5 of 13"
    assert "loaded up to no. 5 of 13" in text
    assert "still to load" in text
    assert "Nothing:" not in text
    assert text.partition("Next lifts (8 to go)")[2].startswith("6")
    assert "Next lifts (7 to go)" in hold(tab, lifts[-1].box.id).press("apply").text
    assert load_up_to(tab, 2).app.button("loading").label == "Loaded 2 of 12"
    assert "Nothing was changed" in load_up_to(tab, 99).text


def test_nothing_is_left_to_load_once_the_ship_has_sailed(tab):
    assert (
        "8 boxes at Chongqing are not" in load_up_to(tab, 5).menu("Mark Chongqing as sailed").text
    )
    text = tab.press("confirm").text
    assert "still to load" not in text
    assert "Next lifts" not in text


def test_sailing_names_a_held_box_that_the_record_still_has_aboard(tab, saved):
    first = lift_order(saved.voyage, saved.voyage.plans[1])[0].box.id
    hold(load_up_to(tab, 1), first).press("apply")
    text = tab.menu("Mark Chongqing as sailed").text
    assert f"has left its slotNo. 2 · {first}" in text


def test_the_condition_is_shown_after_discharge_and_at_the_worst_moment(visit, store):
    voyage = hull_voyage()
    worst = worst_moment(voyage, voyage.plans[1])
    tab = visit(voyage=store.create("Canal", voyage).id, at="2.0").press("loading")
    assert f"After dischargeWorst moment: after lift {worst.lift.number}On leaving" in tab.text
    assert f"{abs(worst.condition.list_deg):.2f}°" in tab.text
    assert "Discharge at Mainz (4)D1" in tab.open_tab("Discharge").text


def test_boxes_taken_out_of_turn_are_marked_by_number(tab, store):
    tab.press("loading").open_tab("Mark by number")
    tab.fill("text_area", "Paste numbers or a message", "DANG0000000 is on").press("mark")
    assert "DANG0000000" in latest(store).loaded


def test_a_new_limit_moves_no_loaded_box_until_the_restows_are_accepted(tab, store, saved):
    before = slots(saved.voyage.plans[1])
    too_high = {id for id, slot in before.items() if slot.level > 1 and id.startswith("LONG")}
    tab.press("loading").press("mark-all")
    tab.press("settings").fill("number_input", "At most (tiers)", 1, 1).press("apply")
    assert slots(latest(store)) == before
    assert f"The fewest restows found: {len(too_high)}" in tab.text
    assert f"Restow: lift off and put back ({len(too_high)})" in tab.press("cure").text
    assert {id for id, slot in slots(latest(store)).items() if slot != before[id]} == too_high
    assert only(store).complete


@pytest.mark.parametrize(
    ("kind", "label", "value"),
    [("number_input", "Seed", 7), ("selectbox", "First plans", 1), ("selectbox", "Rules", 1)],
)
def test_no_setting_moves_a_loaded_box(tab, store, kind, label, value):
    load_up_to(tab, 7)
    before = {id: slot for id, slot in slots(latest(store)).items() if id in latest(store).loaded}
    tab.press("settings").fill(kind, label, value).press("apply")
    assert before.items() <= slots(latest(store)).items()
    assert latest(store).loaded == before.keys()


def test_a_loaded_boxs_weight_is_corrected_without_the_crane(tab, store, saved):
    tab.press("loading").press("mark-all")
    tab.fill("text_input", "Find a box by number", "LONG0000000").press("found-0").press("open-box")
    text = tab.fill("text_input", "Gross (kg)", "20400").press("correct-box").text
    plan = latest(store)
    assert slots(plan) == slots(saved.voyage.plans[1])
    assert (len(plan.loaded), plan.restows) == (13, ())
    assert 20_400 in [box.weight_kg for box in plan.booked]
    assert "Every lift is done" in text


def test_a_held_box_is_renumbered_and_then_cancelled(tab, store):
    tab.fill("text_input", "Find a box by number", "NEAR0000005").press("found-0")
    tab.fill("text_input", "Container", "csqu 305438 3").fill("text_input", "ISO type", "45G1")
    tab.press("correct-box")
    assert [(box.id, box.length_ft) for box in latest(store).held] == [("CSQU3054383", 40)]
    tab.fill("text_input", "Find a box by number", "CSQU").press("found-0").press("cancel-box")
    assert latest(store).held == ()


def test_paid_restows_are_a_setting_and_are_listed_at_their_port(visit, store):
    ports = (*PORTS[:2], "Nanjing", PORTS[2])
    boxes = Box("NEAR", ports[0], ports[2], 9_000), Box("FAR", ports[1], ports[3], 9_000)
    tab = visit(voyage=store.create("Paid", plan_voyage(Voyage(ONE_STACK, ports, boxes))).id)
    assert "1 box left ashore" in tab.text
    tab.press("settings").fill("checkbox", "Allow paid restows", True).press("apply")
    (restowing,) = (plan for plan in only(store).plans if plan.rehandled)
    text = tab.open_tab("Restows").text
    assert "One restow on this voyage" in text
    assert f"{restowing.port}{restowing.rehandled[0]}" in text


def test_an_overstow_on_arrival_is_a_listed_restow(visit, store):
    aboard = (
        Placement(Box("UNDER", "Luzhou", PORTS[0], 9_000), Slot(1, 0, 2)),
        Placement(Box("OVER", "Luzhou", "Ningbo", 9_000), Slot(1, 0, 4)),
    )
    voyage = plan_voyage(Voyage(ONE_STACK, PORTS[:2], (), aboard=aboard))
    tab = visit(voyage=store.create("Overstow", voyage).id)
    assert "One box that stays aboard stands in the way" in tab.text
    assert "Restow: lift off and put back (1)NINOVER" in tab.text
    assert (
        "Luzhou → Ningbo"
        in tab.fill("text_input", "Find a box by number", "over").press("found-0").text
    )


def test_a_box_left_on_a_lighter_one_is_listed(visit, store):
    boxes = Box("HEAVY", *PORTS[:2], 20_000, on_hold=True), Box("LIGHT", *PORTS[:2], 5_000)
    tab = visit(voyage=store.create("Light", plan_voyage(Voyage(ONE_STACK, PORTS[:2], boxes))).id)
    tab.fill("text_input", "Find a box by number", "heavy").press("found-0").press("hold-box")
    assert latest(store).heavier_above == ("HEAVY",)
    assert "to save slot changesWUHHEAVY" in tab.text


def test_a_cure_names_the_boxes_that_it_lands(visit, store):
    boxes = tuple(Box(f"FAR{n}", PORTS[0], PORTS[2], 9_000) for n in range(2))
    sailed = replace(plan_voyage(Voyage(ONE_STACK, PORTS, boxes)), sailed=1)
    low_water = sailed.with_setup(sailed.settings, (Leg(PORTS[1], max_cargo_kg=10_000),))
    tab = visit(voyage=store.create("Falling", plan_voyage(low_water)).id, at="2.0")
    offer = tab.text
    assert tab.app.button("cure").label == "Land 1 box at Wuhan"
    tab.press("cure")
    (landed,) = only(store).departures[1].landed
    assert f"ashore at Wuhan, short of its port{landed.id}" in offer


def test_a_cure_names_what_later_calls_will_lose(visit, store):
    far = (Box(f"FAR{n}", PORTS[0], PORTS[2], 9_000) for n in range(2))
    voyage = plan_voyage(Voyage(ONE_STACK, PORTS, (*far, Box("NEXT", *PORTS[1:], 9_000))))
    voyage = plan_voyage(voyage.with_event(Event(PORTS[0], (MarkLoaded(("FAR0", "FAR1")),))))
    low_water = voyage.with_setup(voyage.settings, (Leg(PORTS[1], max_cargo_kg=10_000),))
    tab = visit(voyage=store.create("Falling", plan_voyage(low_water)).id, at="1.1")
    assert "After it, at later callsExpected at Wuhan: 1 box ashore" in tab.text
    tab.press("cure")
    risen = plan_voyage(only(store).with_setup(voyage.settings, ()))
    tab = visit(voyage=store.create("Rising", risen).id, at="1.2")
    assert "Put back any box that is on the quay (1)" in tab.text


def test_a_through_box_is_landed_and_taken_back(visit, store):
    voyage = plan_voyage(Voyage(ONE_STACK, PORTS, (Box("FAR", PORTS[0], PORTS[2], 9_000),)))
    tab = visit(voyage=store.create("Early", voyage).id, at="2.0")
    tab.fill("text_input", "Find a box by number", "FAR").press("found-0").press("land")
    assert [box.id for box in only(store).departures[1].landed] == ["FAR"]
    tab.press("found-0").press("take-back")
    assert slots(only(store).departures[1]) == slots(voyage.plans[0])


@pytest.mark.parametrize(("limit_kg", "warned"), [(9_000, True), (12_000, False)])
def test_the_verdict_warns_of_a_limit_that_the_tolerance_may_break(visit, store, limit_kg, warned):
    legs = (Leg(PORTS[0], max_cargo_kg=limit_kg),)
    voyage = Voyage(ONE_STACK, PORTS[:2], (Box("ONE", *PORTS[:2], 9_000),), legs=legs)
    tab = visit(voyage=store.create("Close", plan_voyage(replace(voyage, tolerance_kg=1_000))).id)
    assert ("the chance of keeping the limit on" in tab.text and "is 50" in tab.text) == warned
