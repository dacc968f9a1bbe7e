import csv
import io
import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from hull_voyage import with_hull
from workbook_pages import lines, opened, rows, words

from solver.checking import check_plans, loading_condition
from solver.cli import main
from solver.domain import InputError, Placement
from solver.lifts import lift_order
from solver.reading import ReadOptions, read_bookings
from solver.writing import boxes_csv, load_list_csv, plan_json, read_plan_json

pytestmark = pytest.mark.filterwarnings("error:::xlsxwriter")
FIXTURE = Path(__file__).parent / "fixtures" / "plan-format-2.json"
VOYAGE = with_hull()
AS_FILED = replace(VOYAGE, plans=tuple(replace(plan, forecast=()) for plan in VOYAGE.plans))


@pytest.fixture(scope="module")
def book():
    return opened(VOYAGE)


@pytest.fixture
def check(tmp_path, capsys):
    def run(edit):
        document = json.loads(FIXTURE.read_bytes())
        edit(document)
        (tmp_path / "plan.json").write_text(json.dumps(document))
        return main(["check", str(tmp_path / "plan.json")]), "".join(capsys.readouterr())

    return run


def test_format_2_loses_nothing_and_still_opens():
    assert read_plan_json(plan_json(VOYAGE), "plan.json") == AS_FILED
    as_then = replace(AS_FILED, plans=tuple(replace(plan, edition=2) for plan in AS_FILED.plans))
    assert read_plan_json(FIXTURE.read_bytes(), FIXTURE.name) == as_then


def test_the_fields_of_format_2():
    first, second, _ = json.loads(plan_json(VOYAGE))["stages"]
    condition = loading_condition(VOYAGE, VOYAGE.plans[1])
    assert " ".join(second["condition"]) == (
        "displacement_t draught_fore_m draught_aft_m trim_m list_deg kg_m max_kg_m gm_m "
        "air_draught_m blind_m"
    )
    assert second["condition"]["kg_m"] == pytest.approx(condition.kg_m, abs=1e-6)
    assert (second["reslotted"], second["rehandled"], second["edition"]) == (0, [], 3)
    assert second["moments_tm"]["heeling"] == 30
    lifts = [lift.box.id for lift in lift_order(VOYAGE, VOYAGE.plans[1])]
    (moved,) = second["disturbed"]
    assert (moved["origin"], moved["from"]["bay"], moved["to"]["bay"]) == ("Mainz", 5, 7)
    assert (first["lifts"], second["lifts"]) == (None, lifts)


def test_a_figure_that_is_not_finite_is_null():
    book = tuple(replace(row, km_m=1.3) for row in VOYAGE.vessel.hull.hydrostatics)
    lost = with_hull(hydrostatics=book, eye_x_m=3, eye_z_m=4, max_blind_m=250)
    stage = json.loads(plan_json(lost), parse_constant=pytest.fail)["stages"][0]
    assert (stage["condition"]["list_deg"], stage["condition"]["blind_m"]) == (None, None)
    broken = [limit["rule"] for limit in stage["limits"] if not limit["within"]]
    assert broken == ["list_angle", "least_gm", "blind_zone"]
    assert lines(opened(lost)["1 Basel Condition"], "Blind zone")[0][0] == "unbounded"


def test_check_holds_a_stated_condition_against_its_own(check):
    def round_off(document):
        for stage in document["stages"]:
            stage["condition"] = {k: v and round(v, 2) for k, v in stage["condition"].items()}

    assert check(round_off)[0] == 0
    status, said = check(lambda d: d["stages"][2]["condition"].update(kg_m=1.0, blind_m=5))
    assert status == 1
    assert "Mainz, stage 0: [reported_figures] The plan gives kg_m as 1.0" in said
    assert "no such figure" in said


@pytest.mark.parametrize("slot", [{"bay": -3}, {"bay": 0}, {"bay": 99}, {"row": 9}, {"tier": -2}])
def test_a_slot_off_the_ship_is_a_broken_rule(check, slot):
    def misplace(document):
        document["stages"][2]["status"] = "out-of-limits"
        for box in document["stages"][2]["boxes"]:
            box.update(slot)

    status, said = check(misplace)
    assert (status, "[slot_exists]" in said) == (1, True)


def test_a_scripts_file_may_leave_out_every_optional_field(check):
    def strip(document):
        kept = ("port", "stage", "status", "boxes")
        document["stages"] = [{key: stage[key] for key in kept} for stage in document["stages"]]
        for key in document.keys() - {"format", "vessel", "ports", "stages"}:
            del document[key]

    assert check(strip)[0] == 0


@pytest.mark.parametrize(
    ("edit", "says"),
    [
        (lambda d: d["legs"][0]["tanks"][0].update(name="Gin"), 'tank "Gin", which the vessel'),
        (lambda d: d["legs"][0]["tanks"][0].update(content_t=11), "which holds 10 t"),
        (lambda d: d["legs"][0].update(max_draught_m=-1), "legs[0].max_draught_m is -1"),
        (lambda d: d["bookings"][0].update(inspection_risk=30), "from 0 to 1"),
        (lambda d: d["bookings"][3].update(overhang=[1]), "bookings[3].overhang is"),
        (lambda d: d["bookings"][0]["declared"][0].update(subsidiary=8), "declared[0].subsidiary"),
        (lambda d: d["stages"][0].update(edition=9), "one of: 3, 2, 1"),
        (lambda d: d["stages"][0]["condition"].update(gm_m="big"), "condition.gm_m is"),
    ],
)
def test_a_malformed_field_is_named(check, edit, says):
    status, said = check(edit)
    assert (status, says in said) == (2, True), said


def test_format_1_is_spared_the_rules_that_came_after_it():
    document = json.loads(FIXTURE.read_bytes())
    del document["bookings"]
    for box in (box for stage in document["stages"] for box in stage["boxes"]):
        box["no_overstow"] = True
    found = check_plans(read_plan_json(json.dumps(document).encode(), "plan.json"))
    assert {violation.rule for _, violation in found} == {"no_overstow"}
    for stage in document["stages"]:
        del stage["edition"]
    assert check_plans(read_plan_json(json.dumps(document | {"format": 1}).encode(), "p")) == []


def test_the_condition_page_adds_up(book):
    page = book["1 Basel Condition"]
    items = ("Light ship", "Bottom (ballast, 0%)", "Diesel (fuel, 40%)", "Tier 02: 4 boxes")
    parts = [lines(page, item)[0] for item in (*items, "Tier 04: 1 box")]
    total, in_port = lines(page, "Displacement")
    for column in (0, 2, 4, 6):
        assert total[column] == pytest.approx(sum(part[column] for part in parts))
    assert (total[0], total[7], in_port[0], in_port[2]) == (314, 8, "254.0 t", "314.0 t")
    kg = f"{(total[6] + 8) / 314:.2f} m"
    assert lines(page, "KG")[0] == [kg, "at most 2.50 m", "Within", "over 99%"]
    assert lines(page, "Trim")[0][1:] == ["no limit set"]
    for said in ("(stage 1)", "Worst moment: after lift", "Master's signature", "book governs"):
        assert said in words(page)


def test_a_page_out_of_limits_says_by_how_much_and_what_ballast_would_do():
    page = opened(with_hull(bridge_m=5.2))["1 Basel Condition"]
    assert re.search(r"OUT OF LIMITS: Air draught 5\.\d\d m \(limit: at most 5.20 m", words(page))
    assert "fill Bottom (100 t)" in words(page)
    assert lines(page, "Air draught")[0][2] == "OUTSIDE"


def test_an_estimate_is_called_one_on_every_sheet():
    estimate = opened(with_hull(estimated=True))
    assert all("is an estimate" in sheet.oddFooter.left.text for sheet in estimate)
    assert words(estimate["2 Mainz Condition"]).startswith("Estimated condition")
    assert "Estimate: Every departure" in words(estimate["Summary"])


def test_dangerous_goods_are_listed_by_substance_for_each_departure(book):
    listed = rows(book["Dangerous goods"], "Position", "Class", "UN number", "Remarks")
    assert listed == 2 * [
        ("010102", "3 (8)", "2924", "Solvent; Flash point -4.5 °C; EmS F-E,S-C; Tank"),
        ("010102", "9", "3082", "Tank"),
        ("010202", "?", "1203", "CLASS UNKNOWN: not segregated"),
    ]


def test_special_boxes_are_marked_and_explained(book):
    drawn = words(book["1 Basel Bay plan"])
    for marks in ("DG T", "DG ?", "R HC", "O G", "F G N"):
        assert re.search(rf"12.0t\nno. \d {re.escape(marks)}\n", drawn)
    assert "G: out of gauge" in drawn and "E: empty" not in drawn
    remarks = dict(rows(book["Load list"], "Container", "Remarks"))
    assert remarks["TSTU0000003"] == "Live reefer, -18 °C; High cube; With GEN1; Keep dry"
    assert remarks["TSTU0000004"] == (
        "Open top; 20 cm over height; Nothing on top; Inspection risk 25%"
    )


def test_what_a_change_disturbed_at_later_ports(book):
    assert rows(book["Later ports"], "Stage", "Origin", "Container", "From", "To") == [
        (1, "Mainz", "TSTU0000007", "050202", "070202")
    ]
    assert "Changes 1 slot meant for a box from Mainz" in words(book["Summary"])


def test_the_exports_say_where_heavier_below_gave_way():
    first, second, _ = VOYAGE.plans
    voyage = replace(VOYAGE, plans=(first, replace(second, heavier_above=("TSTU0000004",))))
    assert read_plan_json(plan_json(voyage), "plan.json").plans[1].heavier_above == ("TSTU0000004",)
    book = opened(voyage)
    assert "1 box stands on a lighter one" in words(book["Summary"])
    assert words(book["Load list"]).count("On a lighter box") == 1


def test_the_chinese_condition_page_has_no_english_but_names():
    page = opened(with_hull(bridge_m=5.2), "zh")["1 Basel 装载状态"]
    names = {"Basel", "Mainz", "Bottom", "Diesel", "Riverstow"}
    assert set(re.findall("[A-Z]?[a-z]{3,}", words(page))) == names


def test_the_load_list_as_csv():
    listed = list(csv.DictReader(io.StringIO(load_list_csv(VOYAGE).decode("utf-8-sig"))))
    assert [(row["port"], row["lift"], row["position"], row["container"]) for row in listed] == [
        (plan.port, str(lift.number), str(lift.slot), lift.box.id)
        for plan in VOYAGE.departures
        for lift in lift_order(VOYAGE, plan)
    ]
    first, second, third = VOYAGE.plans
    box, slot = third.placements[0]
    afloat = replace(third, placements=(Placement(box, slot._replace(tier=4)),))
    with pytest.raises(InputError, match="fails its check"):
        load_list_csv(replace(VOYAGE, plans=(first, second, afloat)))


def test_special_boxes_read_back_from_csv():
    options = ReadOptions(uncleared="plan")
    found = read_bookings(boxes_csv(VOYAGE.bookings), "boxes.csv", options)
    found.require_clean()
    assert boxes_csv(found.boxes) == boxes_csv(VOYAGE.bookings)
    assert [box.overhang for box in found.boxes] == [box.overhang for box in VOYAGE.bookings]
