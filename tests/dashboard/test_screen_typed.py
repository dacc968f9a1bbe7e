"""Figures that are typed: either decimal mark is read, and a refused one stops its form."""

from dataclasses import replace

import pytest

from dashboard.phrases import event_summary
from dashboard.quantities import BOX_WEIGHT, CARGO, DRAUGHT, PERCENTAGE, TOLERANCE, Quantity
from solver.domain import SHIPS, Add, Box, Event, InputError, Voyage
from solver.domain.box import AttachedUnit, Overhang, Temperature
from solver.planning import plan_voyage
from solver.reading import load_vessel
from tests.dashboard.small_voyages import PORTS, hull_voyage


@pytest.mark.parametrize(
    ("quantity", "texts", "value"),
    [
        (DRAUGHT, ["1,5", "1.5", "１，５", "１．５", "1。5", "1,500", "150 cm", "1,5m"], 1.5),
        (BOX_WEIGHT, ["24500", "24.500", "24,500", "24 500", "24,5 t", "24.5吨"], 24_500),
        (CARGO, ["1.500", "1,500", "1.500,0"], 1_500),
        (PERCENTAGE, ["2,5", "2.5%", "2,5 ％"], 2.5),
        (Quantity("t", 0, 125, shares=True), ["50%", "５０ ％", "62,5"], 62.5),
        (Quantity("t", 0, 125, shares=True), ["full", "Full", "满舱"], 125),
        (Quantity("t", 0, 125, shares=True), ["empty", "空"], 0),
    ],
)
def test_a_figure_is_read_however_it_is_written(quantity, texts, value):
    assert {quantity.read(text) for text in texts} == {value}


@pytest.mark.parametrize(
    ("quantity", "text", "why"),
    [
        (DRAUGHT, "26", "not between 0.3 and 16 m"),
        (DRAUGHT, "1,5,0", "not a number"),
        (DRAUGHT, "nan", "not a number"),
        (TOLERANCE, "-1", "not between 0 and 100 t"),
        (BOX_WEIGHT, "24,5", "If it is in tonnes, write 24500"),
        (BOX_WEIGHT, "240", "not between 500 and 100000 kg"),
        (CARGO, "45,125", "Write 45.1250 or 45125"),
    ],
)
def test_a_doubtful_figure_is_refused(quantity, text, why):
    with pytest.raises(InputError, match=why):
        quantity.read(text)


def test_a_stored_figure_is_shown_so_that_it_reads_back():
    for value in 0, 1e-7, -1.234, 812.345, 0.1 + 0.2, 1_000_000, 1234.5678:
        assert Quantity("t").read(Quantity("t").written(value)) == value


def test_a_legs_limit_takes_a_comma_and_is_held_to_a_files_range(visit, store):
    saved = store.create("Low water", hull_voyage())
    tab = visit(voyage=saved.id).press("settings")
    text = tab.fill("text_input", "Max draught (m)", "26").press("apply").text
    assert "Basel → Mainz · Max draught (m): “26” is not between 0.3 and 16 m" in text
    assert store.open(saved.id).voyage.legs == ()
    assert "15 m limits nothing" in tab.fill("text_input", "Max draught (m)", "15").text
    tab.fill("text_input", "Max draught (m)", "2,6").press("apply")
    assert [leg.max_draught_m for leg in store.open(saved.id).voyage.legs] == [2.6]


def test_a_ship_is_not_saved_while_a_figure_is_refused(visit, store):
    editor = visit(screen="ships").pick("Start from", "Rhine110")
    editor.fill("text_input", "Beam (m)", "11,4x")
    assert "Beam (m): “11,4x” is not a number" in editor.text
    assert "save-ship" not in [button.key for button in editor.app.button]
    editor.fill("text_input", "Beam (m)", "11,435").press("save-ship")
    [ship] = store.vessels()
    assert ship.hull.beam_m == 11.435
    assert ship.hull.tanks == load_vessel("Rhine110").hull.tanks


def test_an_extra_box_needs_a_containers_weight_and_takes_a_type(tab, store, saved):
    tab.press("enter-change")
    tab.open_tab("Add").field("text_input", "Container").set_value("CSQU3054383")
    tab.field("text_input", "ISO type").set_value("22T1")
    tab.fill("text_input", "Gross (kg)", "24,5")
    assert "If it is in tonnes, write 24500" in tab.open_tab("Hold").press("apply").text
    assert store.open(saved.id).voyage.events == saved.voyage.events
    tab.open_tab("Add").fill("text_input", "Gross (kg)", "24.500").press("apply")
    (box,) = store.open(saved.id).voyage.events[-1].actions[0].boxes
    assert (box.weight_kg, box.length_ft, box.special_type) == (24_500, 20, "tank")


def test_only_sound_numbers_are_added_unasked(tab, store, saved):
    tab.press("enter-change").open_tab("Add")
    tab.fill("text_input", "Container", "MSCU1234566 40HC Wuhan").press("apply")
    assert "“40HC, Wuhan” is no container number" in tab.text
    tab.fill("text_input", "Container", "MSCU1234566 MSCU1234567 MSCU12345").press("apply")
    assert "MSCU1234567 should be 6" in tab.text and "MSCU12345 is not four letters" in tab.text
    assert store.open(saved.id) == saved
    tab.fill("checkbox", "MSCU1234567 is right as it stands", True)
    tab.fill("text_input", "Container", "MSCU1234566 MSCU1234567").press("apply")
    added = store.open(saved.id).voyage.events[-1].actions[0].boxes
    assert [box.id for box in added] == ["MSCU1234566", "MSCU1234567"]


SPECIAL = Box(
    "ODD", *PORTS[:2], 21_000, 40, size_type="42P1", priority=2, reefer=True, foreign=True,
    verified=True, inspection_risk=0.2, customs="released", overhang=Overhang(60, 10, 10),
    no_overstow=True, temperature=Temperature(0, -5, 5, "F"), attached=(AttachedUnit("GEN1"),),
    carrier="ONE", origin_terminal="T1", destination_terminal="T2", handling=("Keep dry",),
)  # fmt: skip


@pytest.fixture
def special(visit, store):
    """A tab with the dialog of SPECIAL open, and a function that gives the box as it is stored."""
    id = store.create("Special", plan_voyage(Voyage(SHIPS["S1"], PORTS, (SPECIAL,)))).id
    tab = visit(voyage=id).fill("text_input", "Find a box by number", "ODD").press("found-0")
    if "open-box" in [button.key for button in tab.app.button]:
        tab.press("open-box")
    return tab, lambda: store.open(id).voyage.departures[0].booked[0]


@pytest.mark.parametrize(
    ("label", "text", "corrected"),
    [
        ("Gross (kg)", "22000", {"weight_kg": 22_000}),
        ("Container", "CSQU3054383", {"id": "CSQU3054383"}),
        ("port (cm)", "0,2 m", {"overhang": Overhang(60, 20, 10)}),
        ("Temperature", "-2", {"temperature": Temperature(-2, -5, 5, "F")}),
        ("Temperature", "2/8 °C", {"temperature": Temperature(None, 2, 8)}),
    ],
)
def test_a_correction_changes_one_detail_and_keeps_the_others(special, label, text, corrected):
    tab, stored = special
    tab.fill("text_input", label, text).press("correct-box")
    assert stored() == replace(SPECIAL, **corrected)


def test_a_doubtful_excess_or_temperature_corrects_nothing(special):
    tab, stored = special
    tab.fill("text_input", "top (cm)", "0.6").fill("text_input", "port (cm)", "300")
    text = tab.fill("text_input", "Temperature", "cold").press("correct-box").text
    assert "“0.6” is not whole centimetres" in text
    assert "“300” is not between 0 and 250 cm" in text
    assert "“cold” is no temperature" in text
    assert stored() == SPECIAL


def test_the_summary_says_that_an_added_box_is_a_reefer():
    dry = Box("DRY", *PORTS[:2], 9_000)
    cold = replace(dry, id="COLD", reefer=True)
    for boxes in (cold,), (dry, cold):
        assert event_summary(Event(PORTS[0], (Add(boxes),))).text().count("live reefer") == 1
