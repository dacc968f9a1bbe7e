"""The ship is at one call, a change happens now, and the record can be corrected."""

from dataclasses import replace

import pytest

from dashboard.phrases import spaced
from solver.domain import SHIPS, Box, Event, Hold, Release, Settings, Voyage
from solver.lifts import remaining_lifts
from solver.planning import loaded_up_to, plan_voyage, with_progress
from tests.dashboard.small_voyages import PORTS, slots
from tests.dashboard.test_screen_changes import hold
from tests.dashboard.test_screen_loading import latest, load_up_to
from tests.dashboard.test_screen_voyages import only

TWO_STACKS = replace(SHIPS["S1"], bays=2, rows=1, fore_aft_limit_kg=99_000)
REALLY = "What is really in this slot"


def voyage_of(*events, destination=PORTS[2], loaded=0, **settings):
    """LOW, MID and TOP in one stack."""
    weights = {"LOW": 14_000, "MID": 12_000, "TOP": 9_000}
    boxes = tuple(Box(name, PORTS[0], destination, kg) for name, kg in weights.items())
    voyage = plan_voyage(Voyage(TWO_STACKS, PORTS, boxes, events, Settings(**settings)))
    return with_progress(voyage, loaded_up_to(voyage, PORTS[0], loaded)) if loaded else voyage


@pytest.fixture
def show(visit, store):
    return lambda voyage, **address: visit(voyage=store.create("Day", voyage).id, **address)


def find(tab, name):
    return tab.fill("text_input", "Find a box by number", name).press("found-0")


def to_do(store):
    return [(x.box.id, x.action) for x in remaining_lifts(only(store), latest(store))]


def test_a_change_happens_now_whatever_stage_is_in_view(tab, store):
    load_up_to(tab, 5).press("previous")
    assert "The crane works to the latest stage" in tab.text
    name = min(latest(store).loaded)
    assert "Chongqing, Stage 2: hold" in hold(tab, name).press("apply").text
    assert (name, "take_off") in to_do(store)


def test_the_loading_is_marked_only_where_the_ship_is(tab, store):
    load_up_to(tab, 5).press("next").press("loading")
    assert "The ship is at Chongqing" in tab.text and not tab.app.number_input
    tab.press("sail-first").press("confirm").press("next")
    assert len(load_up_to(tab, 1).text.split("loaded up to no. 1 of 2")) == 2
    assert "can't be reopened" in tab.press("previous").menu("Reopen Chongqing").text


def test_sailing_from_a_later_call_names_the_boxes_that_no_mark_has_loaded(show):
    text = show(voyage_of(loaded=2), at="2.0").menu("Mark Wuhan as sailed").text
    assert "This also marks as sailed: Chongqing" in text
    assert "in its planned slotNo. 3 · TOP" in text


def test_two_swapped_boxes_are_one_correction(show, store):
    voyage = voyage_of(loaded=3)
    was = slots(voyage.plans[0])
    tab = find(show(voyage), "LOW").press("correct-aboard").pick(REALLY, "MID")
    assert f"LOW: {spaced(was['LOW'])} → {spaced(was['MID'])}" in tab.text
    tab.press("record")
    assert slots(latest(store)) == was | {"LOW": was["MID"], "MID": was["LOW"]}
    assert (to_do(store), latest(store).stage) == ([], 1)


def test_a_mistaken_mark_names_the_boxes_that_it_unmarks_and_makes_no_stage(show, store):
    tab = find(show(voyage_of(loaded=3)), "MID").press("correct-aboard").pick(REALLY, "Nothing")
    assert "1 other boxTOP counts as on the quay" in tab.text
    tab.press("record")
    assert (latest(store).loaded, latest(store).stage) == ({"LOW"}, 0)


def test_a_box_in_the_air_is_not_recorded(show):
    voyage = voyage_of()
    top = slots(voyage.plans[0])["TOP"]
    tab = show(voyage).press("loading").press("correct-aboard")
    tab.pick("Box or slot", spaced(top)).pick(REALLY, "LOW")
    assert "with nothing beneath it" in tab.text and tab.app.button("record").disabled


def test_a_held_box_that_the_crane_had_just_loaded_is_taken_off(show, store):
    tab = hold(show(voyage_of(loaded=2)), "TOP").press("apply")
    assert "Take off (1)" in find(tab, "TOP").press("correct-aboard").press("record").text
    assert to_do(store) == [("TOP", "take_off")]
    assert "TOP is held, and still aboard" in tab.text
    text = load_up_to(tab, 4).text
    assert "still aboard" not in text and "no. 4, which is TOP" in text


def test_the_boxes_beneath_a_marked_one_are_named_first(show, store):
    tab = show(voyage_of())
    assert "2 other boxesLOW counts as loaded in" in find(tab, "TOP").text
    tab.press("loading").open_tab("Mark by number")
    tab.field("text_area", "Paste numbers or a message").set_value("MID")
    assert "1 other boxLOW" in tab.press("mark").text and not latest(store).loaded
    tab.press("mark")
    assert latest(store).loaded == {"LOW", "MID"}


def test_a_lift_out_of_turn_keeps_its_mark_as_the_count_goes_on(tab, store):
    early = [x for x in remaining_lifts(only(store), latest(store)) if x.slot.level == 1][-1]
    find(tab, early.box.id).press("screen_hand.load")
    assert f"Done out of turn: no. {early.number}" in tab.press("loading").text
    load_up_to(tab, 1)
    assert early.box.id in latest(store).loaded and len(latest(store).loaded) == 2


@pytest.mark.parametrize(
    ("answer", "sailing", "lifts"),
    [("Discharge the loaded one", {"LOW"}, []), ("Cancel them all", set(), [("LOW", "take_off")])],
)
def test_a_call_is_dropped_after_one_of_its_boxes_is_loaded(show, store, answer, sailing, lifts):
    tab = show(voyage_of(destination=PORTS[1], loaded=1)).menu("Change the calls")
    tab.press("icon-off-1")
    tab.pick(tab.app.selectbox[-1].label, answer).press("apply")
    assert ({box.id for box in latest(store).booked}, to_do(store)) == (sailing, lifts)


def test_later_ports_are_judged_by_what_will_sail(show, store):
    """The first stage foresees LATE ashore on hold, and knows nothing of its release."""
    ship, (first, second, last) = replace(TWO_STACKS, bays=1), PORTS
    boxes = Box("LOW", first, last, 14_000), Box("LATE", second, last, 9_000, on_hold=True)
    boxes += (Box("ALSO", second, last, 5_000),)
    voyage = plan_voyage(Voyage(ship, PORTS, boxes, (Event(second, (Release(("LATE",)),)),)))
    text = hold(show(voyage), "LOW").press("apply").text
    was, now = slots(voyage.departures[1]), slots(only(store).departures[1])
    changed = sum(was[name] != now[name] for name in now)
    assert changed and f"{changed} slot" in text and "No slot changes at later" not in text


def test_the_picture_the_figures_and_the_list_compare_the_same_plans_after_a_new_limit(show):
    tab = show(voyage_of()).press("settings")
    text = tab.fill("number_input", "At most (tiers)", 1).press("apply").text
    assert "Slots changed1" in text and "opened (1)" in text
    assert text.index("Leave ashore (1)") < text.index("The last edit changed 1 slot")


def test_the_switch_shows_the_method_that_a_stage_has_adopted(show, store):
    adopted = Event(PORTS[0], (Hold(("LOW",)),), method="ma-random")
    tab = show(voyage_of(adopted, rules="paper"), at="1.1")
    tab.app.segmented_control("method-ma-random").set_value("spm")
    assert "last edit" not in tab.run().text
    assert (only(store).settings.method, only(store).events[0].method) == ("spm", None)


def test_a_refused_deletion_numbers_the_stages_as_the_screen_does(show):
    events = (Event(PORTS[0], (kind(("TOP",)),)) for kind in (Hold, Release))
    tab = show(voyage_of(*events), at="1.1").menu("Delete this change").press("confirm")
    assert "stage 2: TOP is not held" in tab.text
