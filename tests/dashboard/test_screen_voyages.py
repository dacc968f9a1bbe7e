"""Setting up, listing and exporting voyages, and the states that a plan can be in."""

from dataclasses import replace
from datetime import datetime

import pytest

from dashboard.samples import sample
from sample_data import SAMPLES
from solver.checking import check_plans
from solver.domain import SHIPS, Ashore, Box, Leg, Plan, Settings, Voyage
from solver.planning import plan_voyage
from solver.storage import voyage_file
from solver.text import msg
from tests.dashboard.browser_driver import ROOT
from tests.dashboard.small_voyages import PORTS, counted, slots

LIST = """POL;POD;Count;Gross weight (t);Other
Wuhan;Shanghai;2;21,5;10
Wuhan;Nanjing;1;14;10
Wuhan;Nanjing;many;14;10
"""


def only(store):
    (entry,) = store.voyages()
    return store.open(entry.id).voyage


def test_bad_rows_are_left_out_only_knowingly(visit, store):
    tab = visit(screen="new").upload("list.csv", LIST)
    assert "list.csv, row 4" in tab.text
    assert tab.app.button("plan-voyage").disabled
    tab.app.checkbox[0].check()
    tab.run().press("plan-voyage")
    assert len(only(store).plans[0].placements) == 3


def test_the_mapping_the_route_and_the_settings_can_be_corrected(visit, store):
    tab = visit(screen="new").upload("list.csv", LIST.replace("many", "1"))
    assert "4 boxes, 4 TEU, 40.0 t" in tab.pick("Gross weight", "5").pick("Weight unit", "t").text
    tab.fill(
        "text_area", "Ports in calling order, one to a line", "Wuhan\nJiujiang\nNanjing\nShanghai"
    )
    tab.pick("Ship", "S2").pick("Method", "SPM").fill("number_input", "λ2, for SPM", 3)
    tab.fill("number_input", "At most (tiers)", 2, 1).press("plan-voyage")
    voyage = only(store)
    assert (voyage.vessel.name, voyage.ports[1]) == ("S2", "Jiujiang")
    assert (voyage.settings, voyage.legs) == (Settings("spm", lambda2=3), (Leg("Jiujiang", 2),))


def test_an_answer_about_a_column_is_remembered_until_it_is_forgotten(visit, store):
    rows = "POL,POD,weight_kg,Pieces aboard\nWuhan,Shanghai,9000,2\nWuhan,Nanjing,8000,3\n"
    tab = visit(screen="new").upload("monday.csv", rows)
    assert '"Pieces aboard" may hold counts' in tab.text
    assert tab.app.button("plan-voyage").disabled
    tab.press("bookings-file-read-3").press("plan-voyage")
    assert len(only(store).bookings) == 5
    tab = visit(screen="new").upload("tuesday.csv", rows)
    assert "5 boxes" in tab.text
    assert tab.press("bookings-file-forget").app.button("plan-voyage").disabled
    assert "2 boxes" in tab.press("bookings-file-ignore-3").text


def test_a_rare_field_is_added_and_a_column_ignored(visit):
    rows = "container,POL,POD,weight_kg,size_type,Rank\nCSQU3054383,Wuhan,Shanghai,9000,45G1,7\n"
    tab = visit(screen="new").upload("list.csv", rows)
    assert (
        "Rank → Priority" in tab.pick("Read another field", "Priority").pick("Priority", "6").text
    )
    assert "1 box, 1 TEU" in tab.pick("Ignore a column", "size_type").text


def test_a_remedy_names_a_control_that_is_there(visit):
    tab = visit(screen="new").upload("list.csv", "POD,weight_kg\nShanghai,9000\n")
    assert '("Loading port of all rows", under "Correct how the file is read")' in tab.text
    assert "1 box" in tab.fill("text_input", "Loading port of all rows", "Wuhan").text


def test_a_legs_file_fills_the_fields_and_can_be_typed_over(tab, store, saved):
    tab.press("settings").fill("number_input", "At most (tiers)", 3)
    assert "legs.csv, row 2" in tab.upload("legs.csv", "port,max_tiers\nWuhan,many\n").text
    assert tab.field("number_input", "At most (tiers)").value == 3
    tab.upload("legs.csv", "port,max_tiers,max_cargo_t\n武汉,2,500\n")
    tab.fill("text_input", "At most (t of cargo)", "600", 1).press("apply")
    assert store.open(saved.id).voyage.legs == (Leg("Chongqing", 3), Leg("Wuhan", 2, 600_000))


def test_an_unusable_file_is_explained(visit):
    tab = visit(screen="new").upload("photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    assert "photo.png" in tab.text
    assert tab.app.button("plan-voyage").disabled


def test_a_ship_is_edited_saved_and_offered(visit, store):
    tab = visit(screen="ships").fill("text_input", "Name", "Heron").fill("number_input", "Rows", 3)
    tab.fill("multiselect", "In bays", [1]).fill("number_input", "Tiers (0 removes it)", 0)
    tab.press("set-stacks").press("save-ship")
    assert [(ship.name, ship.teu) for ship in store.vessels()] == [("Heron", 63)]
    assert visit(screen="new").field("selectbox", "Ship").options[0].startswith("Heron")


def test_voyages_are_copied_and_deleted_only_when_confirmed(visit, store, saved):
    tab = visit(screen="voyages").press(f"copy-{saved.id}").press(f"delete-{saved.id}")
    assert len(store.voyages()) == 2
    tab.press("confirm")
    assert [entry.name for entry in store.voyages()] == ["Morning boat (copy)"]


def test_a_voyage_is_renamed(visit, store, saved):
    tab = visit(screen="voyages").press(f"rename-{saved.id}")
    tab.field("text_input", "Name of the voyage").set_value("Night boat")
    tab.press("confirm")
    assert store.open(saved.id).name == "Night boat"


def test_a_voyage_file_opens_and_a_damaged_one_does_not(visit, store, saved):
    data = voyage_file(saved.voyage, "From the office")
    assert "cut.json" in visit(screen="voyages").upload("cut.json", data[:200]).text
    assert len(store.voyages()) == 1
    assert "From the office" in visit(screen="voyages").upload("whole.json", data).text
    assert "From the office (from file)" in visit(screen="voyages").upload("again.json", data).text


def test_a_voyage_of_the_first_format_is_shown_with_its_standing_faults(visit):
    old = (ROOT / "tests" / "platform" / "fixtures" / "voyage-1-uneven.json").read_bytes()
    text = visit(screen="voyages").upload("old.json", old).text
    assert "Within limits" in text
    assert "in slots that were settled earlier" in text


def test_an_unknown_voyage_leaves_a_way_out(visit):
    assert "Saved voyages" in visit(voyage="gone").press("to-voyages").text


def test_a_voyage_that_stopped_short_is_planned_only_on_request(visit, store, saved):
    short = store.create("Short", replace(saved.voyage, plans=saved.voyage.plans[:1]))
    tab = visit(voyage=short.id)
    assert "Planning stopped after 1 of 3 stages" in tab.text
    tab.press("resume")
    assert store.open(short.id).voyage.finished


def test_an_infeasible_voyage_offers_the_practical_rules(visit, store):
    boxes = counted((*PORTS[:2], 7_000, 3), (*PORTS[1:], 7_000, 100))
    voyage = plan_voyage(Voyage(SHIPS["S1"], PORTS, boxes, settings=Settings(rules="paper")))
    tab = visit(voyage=store.create("Full", voyage).id)
    assert "Later, at Wuhan: No plan keeps the rules" in tab.text
    assert voyage.plans[1].cause.text() in tab.press("next").text
    assert "4 boxes left ashore" in tab.press("use-practical").text
    assert "For each of 4 boxes: The ship is full" in tab.text
    before = tab.text.count("BOX-")
    assert tab.open_tab("Held and ashore").text.count("BOX-") == before + 4


def test_ports_stay_listed_when_the_voyage_ends_early(visit, store):
    boxes = counted((*PORTS[:2], 7_000, 100))
    voyage = plan_voyage(Voyage(SHIPS["S1"], PORTS, boxes, settings=Settings(rules="paper")))
    tab = visit(voyage=store.create("Early", voyage).id)
    assert tab.app.button_group("port-buttons-0").options == ["Chongqing !", "Wuhan –"]
    tab.app.button_group("port-buttons-0").set_value(1)
    assert "Wuhan has no plan yet" in tab.run().text


def test_nothing_is_discharged_where_no_box_leaves(visit, store):
    voyage = plan_voyage(Voyage(SHIPS["S1"], PORTS, counted((*PORTS[::2], 7_000, 2))))
    text = visit(voyage=store.create("Through", voyage).id, at="2.0").text
    assert "2 boxes · 2 TEU (2%) · 14 t" in text
    assert "Discharge" not in text


def test_bounds_and_gaps_show_only_under_the_paper_rules(tab):
    assert "bound" not in tab.text
    assert "f1 · bound" in tab.press("settings").pick("Rules", "Paper").press("apply").text


def test_dangerous_goods_are_listed_with_every_class(visit, store):
    boxes = (
        Box("ACID", *PORTS[:2], 9_000, dangerous="3 (8) UN2924; 9 UN3082"),
        Box("VAGUE", *PORTS[:2], 9_000, dangerous="yes"),
    )
    voyage = plan_voyage(Voyage(SHIPS["S1"], PORTS[:2], boxes))
    tab = visit(voyage=store.create("Goods", voyage).id)
    assert "VAGUE holds dangerous goods of unknown class" in tab.text
    text = tab.open_tab("Dangerous goods").text
    assert f"{slots(voyage.plans[0])['ACID']}ACID3, 8929243082" in text
    assert "VAGUEunknown: not segregated" in text


def test_the_stow_the_segregation_and_the_risks_are_settings(tab, store, saved):
    tab.press("settings").pick("First plans", "Low").pick("Dangerous goods", "Mark only")
    tab.fill("text_input", "Not yet released (%)", "45")
    tab.fill("text_input", "Weight tolerance (± t a box)", "0.5").press("apply")
    voyage = store.open(saved.id).voyage
    assert voyage.settings == Settings(stow="low", segregation="none", risk_pending=0.45)
    assert voyage.tolerance_kg == 500
    assert "their segregation is not checked" in tab.text


def test_a_stage_that_ran_out_of_time_is_planned_again_from_the_settings(visit, store, saved):
    late = Plan(PORTS[0], 0, "timeout", (), cause=msg("common.verbatim", text="Too slow"))
    first = saved.voyage.plans[0]
    late = replace(late, ashore=tuple(Ashore(box, late.cause) for box in first.booked))
    tab = visit(voyage=store.create("Late", replace(saved.voyage, plans=(late,))).id)
    assert "No plan was found in time" in tab.text
    assert "Within limits" in tab.press("mend-settings").press("apply").text


def test_a_damaged_store_is_reported_and_left_alone(visit, store, saved):
    visit(voyage=saved.id)
    store.path.write_bytes(b"not a database" * 400)
    assert "Nothing was changed" in visit().text
    assert store.path.read_bytes() == b"not a database" * 400


def test_a_plan_that_fails_the_checker_is_not_shown(visit, saved, monkeypatch):
    first, *rest = saved.voyage.plans
    wrong = replace(saved.voyage, plans=(replace(first, placements=first.placements[1:]), *rest))
    monkeypatch.setattr("solver.storage.Store.open", lambda *_: replace(saved, voyage=wrong))
    tab = visit(voyage=saved.id, at="1.0")
    assert "Within limits" not in tab.text
    assert not tab.run().app.get("plotly_chart")


def test_a_tolerance_plans_again_and_gives_each_limits_chance(tab, store, saved):
    assert "Chance of holding" not in tab.open_tab("Margins").text
    assert "Chance of holding" in tab.fill("text_input", "Weight tolerance (± t a box)", "5").text
    voyage = store.open(saved.id).voyage
    assert (voyage.tolerance_kg, voyage.finished) == (5_000, True)
    assert voyage.plans[0].seconds != saved.voyage.plans[0].seconds


def test_baplie_asks_for_unknown_port_codes(visit, store):
    ports = ("Wuhan", "Heron Quay")
    voyage = plan_voyage(Voyage(SHIPS["S1"], ports, counted((*ports, 7_000, 2))))
    tab = visit(voyage=store.create("Codes", voyage).id).press("export").press("prepare-baplie")
    assert "Needs port codes" in tab.text
    for code, refused in ("12", True), ("cnhqy", False):
        tab.field("text_input", "Heron Quay").set_value(code)
        assert ("needs a UN/LOCODE" in tab.press("save-codes").text) == refused
    assert only(store).port_codes == (("Heron Quay", "CNHQY"),)
    assert "Needs port codes" not in tab.text


def test_baplie_warns_of_what_it_lacks_until_that_is_given(tab):
    assert "ENI number or call sign" in tab.press("export").press("prepare-baplie").text
    assert "not an ENI number" in tab.fill("text_input", "ENI number", "12").text
    assert "ENI number or call sign" not in tab.fill("text_input", "ENI number", "02312345").text
    assert "has none for Chongqing" in tab.text
    tab.fill("datetime_input", "Departure (local time)", datetime(2026, 3, 2, 18, 30))
    assert "has none for" not in tab.text


@pytest.mark.parametrize("screen", ["", "new", "voyages", "ships"])
def test_chinese_is_remembered_and_owns_up_to_its_author(tab, visit, screen):
    assert "占用箱垛" in tab.press("language").text
    assert "模型撰写" in visit(screen=screen).text


def test_the_sample_has_chinese_ports_and_tanks_in_chinese():
    english, chinese = (sample(SAMPLES[0], language)[0] for language in ("en", "zh"))
    names = *chinese.ports, *(tank.name for tank in chinese.vessel.hull.tanks)
    assert not any(name[0].isascii() for name in names)
    assert [*map(slots, chinese.plans)] == [*map(slots, english.plans)] and not check_plans(chinese)
