"""Lists in pieces, pasted messages, the arrival condition, the calls, and one call's export."""

import io
from dataclasses import replace

import openpyxl
import pytest

from dashboard.printouts import Printouts
from solver.domain import Leg, Slot
from solver.planning import plan_voyage
from tests.dashboard.browser_driver import ROOT
from tests.dashboard.small_voyages import PORTS, slots
from tests.dashboard.test_screen_changes import hold
from tests.dashboard.test_screen_voyages import only

FAULTS = ROOT / "tests" / "reading" / "fixtures" / "faults"
HEAD = "container,origin,destination,size_type,weight_kg\n"
ROUTE = "Ports in calling order, one to a line"


def listed(*rows):
    return HEAD + "".join(f"{id},{first},{last},22G1,9000\n" for id, first, last in rows)


def held(store, port=0):
    return {box.id for box in only(store).departures[port].held}


def test_a_customs_list_is_a_change_here_and_at_later_calls(tab, store):
    rows = "箱号,海关状态\nNEAR0000001,查验\nNEAR0000005,放行\nLATE0000001,查验\n"
    tab.press("enter-change").open_tab("Customs list").upload("customs.csv", rows).press("apply")
    assert (held(store), held(store, 1)) == ({"NEAR0000001"}, {"LATE0000001"})


def test_a_revised_list_that_is_silent_keeps_a_hold(tab, store):
    rows = listed(("NEAR0000005", *PORTS[:2]), ("NEAR0000004", *PORTS[:2]))
    tab.press("enter-change").open_tab("Revised list").upload("new.csv", rows).press("apply")
    assert "NEAR0000005" in held(store)


def test_a_second_file_adds_to_the_first_or_replaces_a_ports_boxes(visit, store):
    tab = visit(screen="new").upload("a.csv", listed(("A1", *PORTS[:2]), ("A2", *PORTS[1:])))
    assert "Understood: 3 boxes" in tab.upload("b.csv", listed(("B1", *PORTS[1:]))).text
    tab.pick("For Wuhan, this list", "replaces").press("plan-voyage")
    assert [box.id for box in only(store).bookings] == ["A1", "B1"]


def test_several_sheets_make_one_voyage(visit):
    tab = visit(screen="new").upload("ports.xlsx", (FAULTS / "f1_sheet_per_port.xlsx").read_bytes())
    first, _, *_ = tab.field("multiselect", "Sheets to read together").value
    everything = tab.app.dataframe[-1].value
    tab.fill("multiselect", "Sheets to read together", [first])
    assert set(tab.app.dataframe[-1].value["From"]) < set(everything["From"])


def test_a_later_file_adds_to_one_port_and_replaces_anothers_list(tab, store, saved):
    tab.menu("Add a list").upload("late.csv", listed(("X1", *PORTS[:2]), ("X2", *PORTS[1:])))
    tab.pick("For Wuhan, this list", "replaces").press("apply")
    first, second = only(store).departures
    assert slots(first).keys() == {"X1", *slots(saved.voyage.plans[1])}
    assert ([box.id for box in second.booked], held(store)) == (["X2"], {"NEAR0000005"})


def test_cargo_both_ways_makes_a_round_trip(visit, store):
    rows = listed(("DOWN", "Wuhan", "Shanghai"), ("UP", "Shanghai", "Wuhan"))
    assert "this is a round trip" in visit(screen="new").upload("both.csv", rows).text
    visit(screen="new").upload("both.csv", rows).press("plan-voyage")
    assert only(store).ports == ("Wuhan", "Shanghai", "Wuhan#2")


def test_missing_positions_are_named_and_another_numbering_is_offered(tab, store):
    rows = f"{HEAD.strip()},position\nOLD1,Luzhou,Wuhan,22G1,9000,010182\n"
    assert "010182" in tab.menu("Arrival condition").upload("aboard.csv", rows).text
    assert tab.app.button("apply").disabled
    assert "Aboard on arrival: 1 box" in tab.press("use-numbering").text
    tab.press("apply")
    assert slots(only(store).departures[0])["OLD1"] == Slot(1, 1, 2)
    tab.menu("Arrival condition").press("arrive-empty")
    assert only(store).aboard == ()


def test_a_new_voyage_starts_from_an_earlier_ones_last_state(visit, store, saved):
    tab = visit(screen="new").upload("back.csv", listed(("UP", "Shanghai", "Wuhan")))
    tab.pick("What is aboard comes from", "The voyage").press("plan-voyage")
    voyage = store.open(tab.app.query_params["voyage"]).voyage
    assert {box.id: slot for box, slot in voyage.aboard} == slots(saved.voyage.plans[-1])
    assert "Discharge 6 boxes first" in tab.text


def test_a_new_voyage_starts_from_the_call_that_the_ship_last_left(visit, store, saved):
    earlier = replace(saved.voyage, sailed=1, port_codes=(("Wuhan", "CNXYZ"),))
    store.save(saved.id, saved.revision, earlier)
    tab = visit(screen="new").upload("on.csv", listed(("ON", "Wuhan", "Shanghai")))
    tab.pick("What is aboard comes from", "The voyage").pick("Take the ship", "At that voyage's")
    assert "its 6 boxes for Shanghai have left the ship" in tab.text
    tab = visit(screen="new").upload("on.csv", listed(("ON", "Wuhan", "Shanghai")))
    tab.pick("What is aboard comes from", "The voyage").press("plan-voyage")
    voyage = store.open(tab.app.query_params["voyage"]).voyage
    assert {box.id: slot for box, slot in voyage.aboard} == slots(earlier.departures[0])
    assert voyage.port_codes == earlier.port_codes


def test_notes_name_the_ports_as_the_route_does(visit):
    rows = listed(("A", "NLRTM", "DEDUI"), ("B", "NLRTM", "DEMHG"))
    assert "Rotterdam → Duisburg → Mannheim" in visit(screen="new").upload("a.csv", rows).text


def test_dropping_a_call_asks_what_becomes_of_its_boxes(tab, store):
    tab.menu("Change the calls").press("icon-off-1")
    assert tab.app.button("apply").disabled
    tab.pick("10 boxes, Chongqing → Wuhan", "Discharge at Shanghai")
    tab.pick("2 boxes, Wuhan → Shanghai", "Cancel").press("apply")
    voyage = only(store)
    assert (voyage.ports, len(voyage.bookings)) == (PORTS[::2], 14)
    assert held(store) == {"NEAR0000005"}


def test_a_call_is_added_again_and_moved(tab, store):
    tab.menu("Change the calls").field("text_input", "Another port or terminal").set_value("武汉")
    tab.press("add-call-button").press("icon-up-3").press("icon-down-2").press("apply")
    assert only(store).ports == (*PORTS, "Wuhan#2")


@pytest.fixture
def makers(monkeypatch):
    """What each download button would make, by its key."""
    makers = {}
    for dialog in "export", "baplie":
        monkeypatch.setattr(
            f"dashboard.dialogs.{dialog}.download",
            lambda _, make, name, key, **__: makers.update({key: make}),
        )
    return makers


def test_a_load_list_and_a_baplie_go_out_of_date_each_for_itself(tab, visit, saved, makers):
    tab.press("export").press("prepare-baplie")
    assert makers["get-baplie"]().startswith(b"UN") and makers["get-list"]()
    tab = visit(voyage=saved.id)
    assert "out of date" not in tab.text
    assert (
        "Load list (.csv) and BAPLIE 2.2: the last" in hold(tab, "NEAR0000001").press("apply").text
    )
    tab.press("export")
    makers["get-list"]()
    assert "\nBAPLIE 2.2: the last export is out of date" in tab.run().text


def test_an_export_is_for_one_call_and_says_what_changed_since_the_last(
    tab, visit, store, saved, makers
):
    def sheets(tab):
        tab.press("export")
        return openpyxl.load_workbook(io.BytesIO(makers["get-workbook"]())).sheetnames

    first = sheets(tab)
    assert tab.field("selectbox", "What to export").options[0].startswith("Chongqing · stage 1")
    assert b"LATE" not in makers["get-list"]()
    hold(visit(voyage=saved.id), "NEAR0000001").press("apply")
    tab = visit(voyage=saved.id)
    assert len(sheets(tab)) == len(first) + 1
    assert "changed since the last export (Chongqing · stage 1" in tab.text
    assert len(sheets(visit(voyage=saved.id))) == len(first) + 1
    visit(screen="voyages").press(f"delete-{saved.id}").press("confirm")
    assert Printouts(store.path.parent / "exported").last(saved.id, PORTS[0]) is None


def test_a_list_takes_the_corrections_of_an_earlier_one_with_its_headings(visit):
    tab = visit(screen="new").upload("a.csv", "POL;POD;Other\nA;C;9000\n")
    tab.upload("b.csv", "POL;POD;Other\nB;C;7000\n").pick("Gross weight", "3")
    assert "Read with your corrections to a.csv" in tab.text.replace("\\", "")
    assert "2 boxes, 2 TEU, 16.0 t" in tab.text


def test_new_legs_say_which_limits_they_take(visit, store, saved):
    voyage = saved.voyage
    limited = plan_voyage(voyage.with_setup(voyage.settings, (Leg("Wuhan", max_tiers=2),)))
    tab = visit(voyage=store.create("Low bridge", limited).id).menu("Change the calls")
    for port in "Wuhan", "Nanjing":
        tab.field("text_input", "Another port or terminal").set_value(port)
        tab.press("add-call-button")
    assert "Shanghai → Wuhan#2: 2 tiers" in tab.text
    assert "Wuhan#2 → Nanjing: no bridge or water limit is known" in tab.text
