import io
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from worked_voyage import worked

from solver.domain import Ashore, Box, Placement, Plan, Slot, Vessel, Voyage
from solver.text import msg
from solver.writing import port_colours, workbook

# XlsxWriter only warns when it drops a page header or a cell.
pytestmark = pytest.mark.filterwarnings("error:::xlsxwriter")
LISTS = ["Load list", "Discharge list", "Changes", "Moves", "Changed stacks", "Held and ashore"]


def opened(voyage, language="en"):
    return openpyxl.load_workbook(io.BytesIO(workbook(voyage, language)))


@pytest.fixture(scope="module")
def book(voyage):
    return opened(voyage)


def rows(sheet, *titles, header=1):
    head, *body = sheet.iter_rows(min_row=header, values_only=True)
    return [tuple(row[head.index(title)] for title in titles) for row in body if row[1] is not None]


def cells(sheet):
    return [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]


def words(sheet):
    return "\n".join(str(cell.value) for cell in cells(sheet))


def span(sheet, cell):
    merged = [area for area in sheet.merged_cells.ranges if cell.coordinate in area]
    return merged[0].size["columns"] if merged else 1


def test_every_sheet_is_set_up_for_a4(book):
    drawings = [f"{p} {k} plan" for p in ("1 Chongqing", "2 Wuhan") for k in ("Deck", "Bay")]
    assert book.sheetnames == ["Summary", *LISTS, "Balance", *drawings]
    for sheet in book:
        assert (sheet.page_setup.paperSize, sheet.page_setup.fitToHeight) == (9, 0)
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert "stability book governs" in sheet.oddFooter.left.text


def test_lists_have_frozen_headers_and_filters(book):
    for name in (*LISTS, "Balance"):
        assert book[name].freeze_panes == "A2"
        assert book[name].auto_filter.ref == book[name].dimensions


def test_the_summary_agrees_with_the_plans(book, voyage):
    titles = ("Port", "Stage", "Stacks used (f1)", "Stacks changed (f2)", "Boxes moved", "f1 gap")
    assert rows(book["Summary"], *titles, header=3) == [
        (p.port, p.stage, p.f1, p.f2, p.moved, pytest.approx(p.gap1)) for p in voyage.plans
    ]
    assert "1 box is left ashore" in words(book["Summary"])
    assert "stacks used (f1) 8," in words(book["Summary"])


def test_loading_goes_from_the_bottom_up(book):
    assert rows(book["Load list"], "Port", "Order", "Position", "Container", "Weight (kg)") == [
        ("Chongqing", 1, "020102", "CSQU3054383", 24_000),
        ("Chongqing", 2, "050102", "BOX-0002", 14_000),
        ("Chongqing", 3, "050202", "TSTU0000020", 12_000),
        ("Chongqing", 4, "020104", "TSTU0000045", 4_500),
        ("Wuhan", 1, "070102", "TSTU0000030", 9_000),
    ]


def test_discharge_goes_from_the_top_down(book):
    assert rows(book["Discharge list"], "Port", "Position") == [
        ("Wuhan", "020104"),
        ("Wuhan", "050102"),
        ("Shanghai", "020102"),
        ("Shanghai", "050202"),
        ("Shanghai", "070102"),
    ]


def test_a_restow_is_lifted_before_the_held_box_and_put_back_after(book):
    assert rows(book["Moves"], "Stage", "Action", "Container", "From", "To") == [
        (2, "Restow: lift off", "TSTU0000020", "050204", None),
        (2, "Take off", "TSTU0000010", "050202", None),
        (2, "Take off", "BOX-0001", "070102", None),
        (2, "Restow: put back", "TSTU0000020", None, "050202"),
        (2, "Load", "BOX-0002", None, "070102"),
        (3, "Move", "BOX-0002", "070102", "050102"),
    ]


def test_changes_and_changed_stacks(book):
    assert rows(book["Changes"], "Stage", "Change", "Details")[1:] == [
        (2, "Held", "TSTU0000010"),
        (2, "Removed", "light"),
        (2, "Added", "20 ft; 14,000 kg; medium"),
        (2, "Slots blocked", "010202"),
        (3, "Moved by hand", "BOX-0002 → 050102"),
    ]
    assert rows(book["Changed stacks"], "Bay", "Row", "Change", "Before", "After")[2:] == [
        (5, 1, "Opened", None, "1 for Wuhan"),
        (7, 1, "Emptied", "1 for Wuhan", None),
    ]


def test_boxes_left_behind_have_reasons(book):
    assert rows(book["Held and ashore"], "Container", "State", "Reason") == [
        ("TSTU0000010", "Held", "Held since stage 2. It sails if it is released."),
        ("TSTU0000099", "Ashore", "Heavier than any stack allows."),
    ]


def test_the_balance_shows_what_the_tolerance_could_use(book, voyage):
    titles = ("Measure", "Value (t)", "Margin (t)", "±4 t a box could use (t)", "Verdict")
    leg = ("Cargo on this leg", 45, 11, 12, "Within, if the weights are right")
    assert rows(book["Balance"], *titles)[-1] == leg
    assert "could use" not in words(opened(replace(voyage, tolerance_kg=0))["Balance"])


def test_the_deck_plan_draws_boxes_at_their_span_and_in_their_colour(book, voyage):
    sheet = book["1 Chongqing Deck plan"]
    drawn = {cell.value: cell for cell in cells(sheet)}
    long, short = drawn["SHA 24t R"], drawn["WUH 14t"]
    assert (span(sheet, long), span(sheet, short)) == (2, 1)
    assert long.row == short.row and long.column == short.column + 1  # the bow is to the right
    assert drawn["SHA 12t DG"].row == short.row - 1  # and the port side is above
    assert short.fill.fgColor.rgb[2:] == port_colours(voyage.ports)["Wuhan"][1:]
    assert {"#", "WUH = Wuhan (2)"} <= drawn.keys()
    assert "This leg allows 2 tiers at most." in words(book["2 Wuhan Deck plan"])


def test_the_bay_plan_names_each_box_once_and_mutes_through_cargo(book):
    sheet = book["2 Wuhan Bay plan"]
    named = [cell for cell in cells(sheet) if re.match(r"[A-Z]{4}\d{7}\n", str(cell.value))]
    assert sorted((cell.value[:11], cell.font.italic) for cell in named) == [
        ("CSQU3054383", True),
        ("TSTU0000020", True),
        ("TSTU0000030", False),
    ]
    aft_half = sheet.cell(named[0].row, named[0].column + 3)
    assert aft_half.border.diagonalUp and aft_half.fill.fgColor == named[0].fill.fgColor


def test_dangerous_goods_come_with_the_statement(book):
    for name in ("Summary", "Load list", "Discharge list", *book.sheetnames[-4:]):
        assert re.search("segregation (is )?not checked", words(book[name]))


def test_out_of_limits_is_on_every_page(book):
    lopsided = opened(worked(across_kg=10_000))
    for sheet in lopsided:
        assert "OUT OF LIMITS" in sheet.oddHeader.right.text
    for name in ("Summary", "Load list", "Balance", *lopsided.sheetnames[-4:]):
        assert "OUT OF LIMITS" in words(lopsided[name])
    assert "port-starboard by 11 t" in words(lopsided["2 Wuhan Deck plan"])
    assert not any("OUT OF LIMITS" in words(sheet) for sheet in book)


def test_the_chinese_workbook_has_no_english_left():
    chinese = opened(worked(("重庆", "武汉", "上海"), "长江 8 号", across_kg=10_000), "zh")
    text = "\n".join(f"{sheet.title}\n{words(sheet)}" for sheet in chinese)
    assert set(re.findall("[a-z]{3,}", text)) == {
        "ixed",
        "eavier",
        "than",
        "any",
        "stack",
        "allows",
    }
    assert {"装船清单", "1 重庆 贝位图"} <= set(chinese.sheetnames)


@pytest.mark.parametrize(
    "text",
    [
        '=HYPERLINK("x")',
        "{=1+1}",
        "mailto:x",
        "<r><t>x</r>",
        "&G&[Picture]&F",
        "'a/b:c*[d]?\\'",
        "\x00\ud800\n",
        "𠀀很长" * 90,
    ],
    ids=range(8),
)
def test_a_users_text_stays_text(text):
    data = workbook(worked((text, text + "2", "+" + text), text, text, across_kg=10_000))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheets = b"".join(archive.read(n) for n in archive.namelist() if "worksheets/" in n)
    assert not re.search(b"<f[ >]|<hyperlink", sheets)
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert book["Load list"]["A2"].value.strip() == (text if text.isprintable() else "")
    for sheet in book:
        assert len(sheet.title.encode("utf-16-le")) <= 62
        assert "&" not in sheet.oddHeader.left.text + sheet.oddHeader.right.text.removeprefix("&B")


def test_a_voyage_that_ends_without_a_plan(voyage):
    why = msg("common.verbatim", text="Too heavy.")
    last = voyage.plans[-1]
    ashore = tuple(Ashore(box, why) for box in last.booked)
    end = replace(
        last, status="infeasible", placements=last.placements[:2], ashore=ashore, cause=why
    )
    book = opened(replace(voyage, plans=(*voyage.plans[:-1], end)))
    assert "No plan for Wuhan" in words(book["Summary"]) and "Too heavy." in words(book["Summary"])
    assert book.sheetnames[-1] == "1 Chongqing Bay plan"
    assert "not planned yet" in words(opened(replace(voyage, plans=()))["Summary"])


@pytest.mark.parametrize(("bays", "across"), [(1, 1), (3, 3), (25, 15)])
def test_any_hull_is_drawn(bays, across):
    vessel = Vessel("Odd", bays, across, 2, 50_000, 50_000, 50_000)
    box = Box("TSTU0000010", "A", "B", 9_000)
    placed = (Placement(box, Slot(2 * bays - 1, 0, 2)),)
    plans = (Plan("A", 0, "optimal", placed, f1=1), Plan("B", 0, "optimal", ()))
    book = opened(Voyage(vessel, ("A", "B", "C"), (box,), plans=plans))
    assert words(book["1 A Deck plan"]).splitlines().count("B 9t") == 1
    assert words(book["1 A Bay plan"]).count(box.id) == 1
    assert "Empty bays" in words(book["2 B Bay plan"])
