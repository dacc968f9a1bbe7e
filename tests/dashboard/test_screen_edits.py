"""What the screen says after an edit that is no change of cargo, and of facts against the rules."""

from dataclasses import replace

from solver.domain import (
    SHIPS,
    Box,
    Event,
    Hold,
    Leg,
    LoadedAt,
    MarkLoaded,
    MarkTakenOff,
    Slot,
    Voyage,
)
from solver.planning import plan_voyage
from tests.dashboard.small_voyages import PORTS, slots
from tests.dashboard.test_screen_changes import hold
from tests.dashboard.test_screen_loading import ONE_STACK, latest, load_up_to
from tests.dashboard.test_screen_voyages import only


def band(tab):
    return next(h.proto.body for h in tab.app.get("html") if 'class="rs-verdict' in h.proto.body)


def test_slots_that_a_new_limit_changes_are_counted_and_listed_until_the_next_edit(
    tab, store, saved, visit
):
    load_up_to(tab, 1)
    old = slots(latest(store))
    tab.press("settings").fill("number_input", "At most (tiers)", 1).press("apply")
    new = slots(latest(store))
    moved = [name for name in old if new.get(name, old[name]) != old[name]]
    assert len(moved) > 1
    heading = f"The last edit changed {len(moved)} slots"
    assert f"Slots changed{len(moved)}by the last edit" in tab.text
    listed = tab.text.partition(heading)[2].partition("Next lifts")[0]
    assert all(f"{old[name]} → {new[name]}" in listed for name in moved)
    assert heading in visit(voyage=saved.id).text
    assert f"boxes at {PORTS[0]}." in band(visit(voyage=saved.id, at="2.0"))
    assert "last edit" not in tab.press("undo").text
    assert heading in tab.press("redo").text
    assert "last edit" not in hold(tab, "DANG0000000").press("apply").text


def test_a_reefer_loaded_without_a_plug_and_its_restow_are_in_the_verdict(visit, store):
    boxes = Box("NEAR", *PORTS[:2], 9_000), Box("COLD", PORTS[0], PORTS[2], 5_000, reefer=True)
    ship = replace(SHIPS["S1"], bays=1, rows=1, plugs=0)
    facts = (LoadedAt("NEAR", Slot(1, 0, 2)),), (LoadedAt("COLD", Slot(1, 0, 4)),)
    voyage = plan_voyage(Voyage(ship, PORTS, boxes, tuple(Event(PORTS[0], f) for f in facts)))
    tab = visit(voyage=store.create("Cold", voyage).id)
    assert "rs-warn" in band(tab)
    assert "COLD in 010004 is a live reefer, and has no plug" in band(tab)
    assert "At Wuhan, COLD must be restowed" in band(tab)
    assert tab.text.count("has no plug") == 1


def test_a_restow_stays_listed_until_the_box_is_back(visit, store):
    boxes = Box("LOW", *PORTS[:2], 9_000), Box("TOP", *PORTS[:2], 5_000)
    steps = MarkLoaded(("LOW", "TOP")), Hold(("LOW",)), MarkTakenOff(("TOP",))
    events = tuple(Event(PORTS[0], (step,)) for step in steps)
    voyage = plan_voyage(Voyage(ONE_STACK, PORTS[:2], boxes, events))
    assert "lift off and put back (1)WUHTOP" in visit(voyage=store.create("Off", voyage).id).text


def test_a_cure_says_that_it_lands_dangerous_goods(visit, store):
    boxes = tuple(Box(f"FAR{n}", PORTS[0], PORTS[2], 9_000, dangerous="3") for n in range(2))
    sailed = replace(plan_voyage(Voyage(ONE_STACK, PORTS, boxes)), sailed=1)
    low_water = sailed.with_setup(sailed.settings, (Leg(PORTS[1], max_cargo_kg=10_000),))
    text = visit(voyage=store.create("Falling", plan_voyage(low_water)).id, at="2.0").text
    assert "dangerous goods 3" in text.partition("short of its port")[2].partition("\n")[0]


def test_planning_afresh_is_offered_after_an_edit_until_the_loading_begins(tab, store):
    def offered():
        return any(button.key == "afresh" for button in tab.app.button)

    assert not offered()
    tab.press("settings").fill("text_input", "At most (t of cargo)", "100").press("apply")
    followed = only(store)
    assert latest(store).ashore and offered()
    tab.press("afresh")
    assert slots(latest(store)) == slots(plan_voyage(followed.outdated(afresh=True)).departures[0])
    assert not offered()
    tab.press("undo")
    assert only(store) == followed and offered()
    load_up_to(tab, 1)
    assert not offered()


def test_a_plan_that_is_out_of_limits_never_says_that_boxes_sail(visit, store):
    boxes = Box("ON", *PORTS[:2], 9_000), Box("HELD", *PORTS[:2], 9_000, on_hold=True)
    loaded = Event(PORTS[0], (MarkLoaded(("ON",)),))
    voyage = plan_voyage(Voyage(ONE_STACK, PORTS[:2], boxes, (loaded,)))
    low_water = voyage.with_setup(voyage.settings, (Leg(PORTS[0], max_cargo_kg=5_000),))
    tab = visit(voyage=store.create("Low", plan_voyage(low_water)).id)
    assert "<b>Out of limits, 1 box held</b>" in band(tab)
