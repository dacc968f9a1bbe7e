"""The ship editor, with hulls."""

from dataclasses import replace

import pytest

from dashboard.screens.ship.sketch import Sketch
from solver.checking import disclaimers
from solver.domain import CargoHold, StackException, Tank
from solver.planning import plan_voyage
from solver.reading import built_in_vessels, load_vessel
from solver.reading.ships.hydrostatics import hydrostatics_text
from tests.dashboard.browser_driver import ROOT
from tests.dashboard.small_voyages import hull_voyage

FULL = load_vessel(ROOT / "tests/reading/fixtures/vessel_format_2.toml")
HULL, PASTE = "Hull: draught, trim and stability", "Paste the hydrostatic table"


@pytest.fixture
def editor(visit, store):
    store.save_vessel(FULL)
    return visit(screen="ships").pick("Start from", FULL.name)


def sketched(editor):
    return editor.app.session_state["draft"][1]["ships"]["sketch"].vessel("")


def test_a_sketch_gives_back_its_ship():
    for ship in FULL, *built_in_vessels().values():
        assert Sketch.of(ship).vessel("editor") == ship


def test_nothing_is_lost_by_switching_the_hull_off_or_shrinking_the_ship(editor, store):
    editor.fill("toggle", HULL, False).fill("number_input", "20 ft bays", 2)
    assert "Still to fill in: Fore–aft limit (t)." in editor.text
    editor.fill("number_input", "20 ft bays", 5).fill("toggle", HULL, True)
    assert sketched(editor) == FULL


def test_a_hull_is_estimated_and_said_to_be(visit, store):
    editor = visit(screen="ships").fill("toggle", HULL, True)
    assert "Still to fill in: Length (m), Beam (m)" in editor.text
    for label, value in ("Length (m)", 40), ("Beam (m)", 11.45), ("Depth (m)", 3.2):
        editor.field("text_input", label).set_value(str(value))
    assert "8 bays take 49.0 m" in editor.press("estimate-hull").text
    editor.fill("text_input", "Length (m)", "80").press("estimate-hull").press("save-ship")
    assert "every figure of its loading condition is an estimate" in editor.text
    [ship] = store.vessels()
    assert (ship.hull.estimated, ship.hull.length_m, ship.hull.max_draught_m) == (True, 80, 2.8)
    assert (ship.fore_aft_limit_kg, ship.port_starboard_limit_kg) == (None, None)  # S1 had them
    assert "Estimate it again" in editor.fill("number_input", "Tiers", 4).text


def test_a_table_is_taken_only_once_it_reads_well(editor, store):
    book = load_vessel("Rhine110").hull.hydrostatics
    swapped = hydrostatics_text((book[1], book[0], *book[2:]))
    assert "row 3: Draught (m) is 0.75, after 1" in editor.fill("text_area", PASTE, swapped).text
    assert sketched(editor) == FULL
    midships = tuple(replace(r, lcb_m=55 - r.lcb_m, lcf_m=55 - r.lcf_m) for r in book)
    assert "which way is positive" in editor.upload("book.txt", hydrostatics_text(midships)).text
    assert "12 rows read" in editor.pick("Which way from midships is positive?", "Aft").text
    editor.press("save-ship").press("confirm")
    assert [ship.hull.hydrostatics for ship in store.vessels()] == [book]


def test_tanks_pairs_holds_floors_and_barred_stacks_are_edited(editor, store):
    assert "Tank 2: Fill in Capacity (t)" in editor.press("remove-tank").press("add-tank").text
    for label, value in ("Capacity (t)", 50), ("From aft (m)", 5), ("Above keel (m)", 1):
        editor.field("text_input", label).set_value(str(value))
    editor.fill("multiselect", "Bulkheads between bays", [3, 9])
    assert "Bays 07 and 09 pair up across a bulkhead" in editor.text
    editor.field("multiselect", "Bays that pair up for 40 ft boxes").set_value([4])
    editor.field("text_input", "Centres of the 20 ft bays (m)").set_value("70; 61; 54,8; 47; 40")
    editor.fill("multiselect", "In bays", [1]).fill("multiselect", "In rows", [2, 4])
    editor.field("checkbox", "Takes dangerous goods").set_value(False)
    editor.press("set-stacks").press("save-ship").press("confirm")
    [ship] = store.vessels()
    assert ship.hull.tanks == (FULL.hull.tanks[1], Tank("Tank 2", 50, 5, 1))
    assert (ship.forty_bays, ship.hull.bay_x_m) == ((4,), (70, 61, 54.8, 47, 40))
    assert ship.holds == (CargoHold("No. 1", 1, 1), CargoHold("2", 3, 7), CargoHold("3", 9, 9))
    assert set(ship.exceptions) == {
        StackException(1, 4, tiers=3, floor_m=1.2, allows_dangerous=False),
        StackException(1, 2, allows_dangerous=False),
        FULL.exceptions[1],
    }


def test_a_voyage_offers_to_take_its_ships_corrected_data(visit, store):
    own = replace(hull_voyage().vessel, name="Own ship")
    id = store.create("Today", plan_voyage(hull_voyage().with_vessel(own))).id
    tab = visit(voyage=id).menu("Change the ship's data").press("edit-ship")
    tab.fill("text_input", "Light ship (t)", f"{own.hull.light_t + 20:g}").press("save-ship")
    tab = visit(voyage=id)
    assert "The saved ship “Own ship” differs" in tab.text
    change = f"Light ship (t): {own.hull.light_t:g} → {own.hull.light_t + 20:g}"
    assert change in tab.press("review-ship").text
    assert "differs" not in tab.press("apply").text
    assert [store.open(id).voyage.vessel] == store.vessels()


def test_an_lcg_from_midships_is_refused_with_what_to_type(editor):
    middle, label = FULL.hull.length_m / 2, "Light ship's LCG (m)"
    text = editor.fill("text_input", label, "-5.2").text
    assert f"type {middle - 5.2:g} for 5.2 m aft of it, or {middle + 5.2:g} for" in text
    assert "from midships, type" not in editor.fill("text_input", label, "500").text


def test_edits_outlive_a_reload_and_replace_nothing_unasked(editor, visit, store):
    assert visit(screen="ships").field("text_input", "Name").value == "My ship"
    editor.fill("text_input", "Max sagging (t·m)", "9,000").fill("text_input", "Beam (m)", "wide")
    editor = visit(**editor.app.query_params).pick("Start from", "Canal86")
    assert "has changes that are not saved" in editor.text
    assert editor.press("keep-editing").field("text_input", "Beam (m)").value == "wide"
    editor.fill("text_input", "Beam (m)", str(FULL.hull.beam_m)).press("save-ship")
    assert "Max sagging (t·m): – → 9000" in editor.text and store.vessels() == [FULL]
    editor.press("confirm")
    assert store.vessels() == [replace(FULL, hull=replace(FULL.hull, max_sagging_tm=9000))]


def test_a_ship_remembers_where_her_figures_come_from(visit, store):
    editor = visit(screen="ships").pick("Start from", "Canal86").press("save-ship")
    [ship] = store.vessels()
    assert "invented" in disclaimers(replace(hull_voyage(), vessel=ship))[0].text()
    book = ship.hull.hydrostatics
    editor.press("estimate-hull").press("replace-own")
    editor.fill("text_area", PASTE, hydrostatics_text(book)).press("save-ship").press("confirm")
    assert "Estimate it again" not in editor.fill("number_input", "Tiers", 2).text
    assert "Hydrostatic table" in editor.press("estimate-hull").text
    hull = sketched(editor.press("keep-own")).hull
    assert (hull.hydrostatics, hull.estimated, hull.invented) == (book, True, False)
    assert not sketched(editor.pick("The hull's figures are", "From her")).hull.estimated
