"""Customs' messages and revised lists, and what the screen says before it acts on them."""

from dataclasses import replace

import pytest

from dashboard.draft import Draft
from dashboard.printouts import Printouts
from solver.domain import SHIPS, Amend, Box, Event, Hold, Land, Release, Voyage
from solver.planning import plan_voyage
from tests.dashboard.test_screen_loading import latest

PASTE = "Paste numbers or a message"
FREE, WAITING, HELD = "CSQU3054383", "MSJU8240355", "CQTU3604949"
PORTS = ("Chongqing", "Wuhan")
BOXES = (
    Box(FREE, *PORTS, 10_500, customs="released"),
    Box(WAITING, *PORTS, 9_000, customs="pending"),
    Box(HELD, *PORTS, 8_000, customs="pending", on_hold=True),
)


@pytest.fixture
def saved(store):
    return store.create("2651E", plan_voyage(Voyage(SHIPS["S1"], PORTS, BOXES)))


def test_a_release_ends_the_wait_of_planned_and_held_boxes_alike(tab, store):
    assert (
        f"not recorded as released by customs{WAITING}" in tab.menu("Mark Chongqing as sailed").text
    )
    tab.press("cancel").press("enter-change").open_tab("Release")
    tab.fill("text_area", PASTE, f"{WAITING}、{HELD}已放行")
    assert f"Stage 1: release {WAITING}, {HELD}" in tab.press("apply").text
    assert [box.customs for box in latest(store).booked] == ["released"] * 3


def test_a_revised_list_says_what_it_corrects_and_reverses(visit, store, saved):
    voyage = plan_voyage(saved.voyage.with_event(Event(PORTS[0], (Hold((FREE,)),))))
    tab = visit(voyage=store.create("Held", voyage).id).press("enter-change")
    rows = f"container,destination,weight_kg,customs\n{FREE},Wuhan,25500,released\n"
    text = tab.open_tab("Revised list").upload("new.csv", rows).text
    assert "This list reverses an earlier change" in text
    assert f"new details for {FREE} (10500 kg → 25500 kg)" in text


def test_a_message_that_cancels_boxes_is_taken_as_a_revised_list(tab, store):
    text = f"UNH+1+COPRAR:D:95B:UN'BGM+45+1+3'EQD+CN+{FREE}+22G1'EQD+CN+{HELD}+22G1'UNT+5+1'"
    tab.press("enter-change").open_tab("Revised list").upload("cancel.edi", text)
    assert f"cancel {FREE}, {HELD}" in tab.press("apply").text
    assert (latest(store).booked, latest(store).held) == (BOXES[1:2], ())


def test_the_screen_says_when_the_printed_lifts_are_outdated(tab, store, saved):
    Printouts(store.path.parent / "exported").note(saved.id, PORTS[0], saved.voyage)
    assert "Export again" not in tab.press("loading").press("mark-all").text
    tab.press("enter-change").open_tab("Release").fill("text_area", PASTE, HELD)
    assert "Export again" in tab.press("apply").text


def test_a_customs_list_shows_a_release_once_and_says_what_skipping_does(tab):
    rows = f"箱号,海关状态\n{HELD},放行\n{FREE},其他\n"
    tab.press("enter-change").open_tab("Customs list").upload("customs.csv", rows)
    assert "a planned box stays planned" in tab.app.checkbox[0].label
    tab.app.checkbox[0].check()
    assert tab.run().text.count(f"release {HELD}") == 1
    assert "Nothing" in tab.press("drop-customs-0").text.partition("This change")[2]


@pytest.mark.parametrize("place", ["Revised list", "Customs list"])
def test_a_weighbridge_list_corrects_weights_and_nothing_else(tab, store, place):
    rows = f"箱号,申报重量,过磅重量\n{FREE},10500,13500\n{HELD},8000,7000\n"
    tab.press("enter-change").open_tab(place).upload("weighed.csv", rows).press("apply")
    plan = latest(store)
    assert [box.weight_kg for box in (*plan.booked, *plan.held)] == [13_500, 9_000, 7_000]
    assert [box.id for box in plan.held] == [HELD]


def test_a_customs_list_keeps_the_weights_that_the_same_change_corrects(tab, store):
    tab.press("enter-change").open_tab("Revised list")
    tab.upload("weighed.csv", f"container,VGM\n{WAITING},12000\n").open_tab("Customs list")
    tab.upload("customs.csv", f"container,customs\n{WAITING},released\n").press("apply")
    box = latest(store).booked[1]
    assert (box.weight_kg, box.customs) == (12_000, "released")


def test_two_files_that_amend_a_later_calls_box_both_count():
    box = Box(WAITING, "Wuhan", "Nanjing", 9_000, customs="pending")
    voyage = plan_voyage(Voyage(SHIPS["S1"], (*PORTS, "Nanjing"), (box,)))
    files = {"weighed": replace(box, weight_kg=12_000), "customs": replace(box, customs="released")}
    later = {name: (Event("Wuhan", (Amend((new,)),)),) for name, new in files.items()}
    (last,) = Draft(PORTS[0], later=later).further(voyage, voyage.plans[0])[-1].actions
    assert last.boxes == (replace(box, weight_kg=12_000, customs="released"),)


STALE = (
    "container,origin,destination,weight kg,customs\n"
    f"{FREE},Chongqing,Wuhan,10500,released\n{HELD},Chongqing,Wuhan,8500,not released\n"
)


@pytest.mark.parametrize(
    ("dropped", "held", "status"),
    [
        (f"drop-stale-{HELD}", {WAITING}, "released"),
        (f"drop-stale-{FREE}", {WAITING, FREE, HELD}, "pending"),
        ("keep-statuses", {WAITING, FREE}, "released"),
    ],
)
def test_a_stale_status_is_dropped_alone_and_corrections_stay(store, visit, dropped, held, status):
    cleared = Amend((replace(BOXES[2], customs="released"),))
    event = Event("Chongqing", (cleared, Release((HELD,)), Hold((FREE,))))
    voyage = Voyage(SHIPS["S1"], PORTS, BOXES, events=(event,))
    tab = visit(voyage=store.create("2651E", plan_voyage(voyage)).id)
    tab.press("enter-change").open_tab("Revised list").upload("list.csv", STALE)
    assert f"hold {HELD}, though it was released since" in tab.text
    tab.press(dropped).press("apply")
    plan = latest(store)
    box = next(box for box in (*plan.booked, *plan.held) if box.id == HELD)
    assert ({box.id for box in plan.held}, box.customs, box.weight_kg) == (held, status, 8_500)


def test_a_hold_for_a_box_from_a_call_that_has_sailed_offers_to_land_it(store, visit):
    ports = ("Chongqing", "Yichang", "Wuhan")
    boxes = (BOXES[0], replace(BOXES[1], origin="Yichang"))
    voyage = replace(plan_voyage(Voyage(SHIPS["S1"], ports, boxes)), sailed=1)
    tab = visit(voyage=store.create("2651E", voyage).id, port="Yichang").press("enter-change")
    tab.fill("text_area", PASTE, f"{FREE} 布控，请在宜昌卸下查验")
    assert f"{FREE}Aboard already, from Chongqing" in tab.text
    tab.fill("button_group", FREE, "land").press("apply")
    assert store.open(tab.app.query_params["voyage"]).voyage.events[-1].actions == (Land((FREE,)),)
