import io
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from workbook_pages import cells, opened, rows, words
from worked_voyage import worked

from solver.domain import Ashore, Box, Placement, Plan, Settings, Slot, Vessel, Voyage
from solver.lifts import discharge_order, lift_order
from solver.text import msg
from solver.writing import port_colours, tint, workbook

# XlsxWriter only warns when it drops a page header or a cell.
pytestmark = pytest.mark.filterwarnings("error:::xlsxwriter")
LISTS = [
    "Load list",
    "Discharge list",
    "Restows",
    "Dangerous goods",
    "Changes",
    "Moves",
    "Changed stacks",
    "Held and ashore",
]


@pytest.fixture(scope="module")
def book(voyage):
    return opened(voyage)


def span(sheet, cell):
    merged = [area for area in sheet.merged_cells.ranges if cell.coordinate in area]
    return merged[0].size["columns"] if merged else 1


def test_every_sheet_is_set_up_for_a4(book):
    drawings = [
        f"{p} {k}"
        for p in ("1 Chongqing", "2 Wuhan")
        for k in ("Condition", "Deck plan", "Bay plan")
    ]
    assert book.sheetnames == ["Summary", *LISTS, "Balance", "Crane time", *drawings]
    for sheet in book:
        pages = None if "Condition" in sheet.title else 0  # one page, or as many as it takes
        assert (sheet.page_setup.paperSize, sheet.page_setup.fitToHeight) == (9, pages)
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
    assert "5 boxes (7 TEU, 63.5 t), 1 held, 1 ashore, slots changed 2." in words(book["Summary"])


def test_the_papers_figures_lead_only_under_its_rules(book, voyage):
    def printed(sheet):
        columns = sheet.column_dimensions.values()
        folded = {at for c in columns if c.hidden for at in range(c.min, c.max + 1)}
        return [cell.value for cell in sheet[3][3:] if cell.column not in folded]

    lead = ["Boxes aboard", "TEU", "Cargo (t)", "Held", "Ashore", "Slots changed"]
    assert printed(book["Summary"])[:6] == lead
    assert "f2 gap" not in printed(book["Summary"])
    paper = opened(replace(voyage, settings=Settings(rules="paper"), sailed=2))["Summary"]
    assert printed(paper)[:3] == ["Stacks used (f1)", "f1 bound (LBM1)", "f1 gap"]
    assert "stacks used (f1) 8," in words(paper)


def test_the_lists_follow_the_lift_order(book, voyage):
    def listed(order, ports):
        return [
            (port, lift.number, str(lift.slot), lift.box.id, lift.box.weight_kg)
            for port, plan in zip(ports, voyage.departures, strict=True)
            for lift in order(voyage, plan)
        ]

    titles = ("Port", "Order", "Position", "Container", "Weight (kg)")
    assert rows(book["Load list"], *titles) == listed(lift_order, voyage.ports[:-1])
    assert rows(book["Discharge list"], *titles) == listed(discharge_order, voyage.ports[1:])
    assert (book["Load list"].max_row, book["Discharge list"].max_row) == (10, 6)


def test_a_restow_is_lifted_before_the_held_box_and_put_back_after(book):
    assert rows(book["Moves"], "Stage", "Action", "Container", "From", "To") == [
        (2, "Restow: lift off", "TSTU0000020", "050204", None),
        (2, "Take off", "TSTU0000010", "050202", None),
        (2, "Do not load", "BOX-0001", "070102", None),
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
    long, short = drawn["SHA 24t R HC"], drawn["WUH 14t"]
    assert (span(sheet, long), span(sheet, short)) == (2, 1)
    assert long.row == short.row and long.column == short.column + 1  # the bow is to the right
    assert drawn["SHA 12t DG RS"].row == short.row - 1  # and the port side is above
    assert short.fill.fgColor.rgb[2:] == tint(port_colours(voyage.ports)["Wuhan"], 0.45)[1:]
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
        assert re.search(
            "by (IMDG )?class alone", words(book[name]) + book[name].oddFooter.left.text
        )


def test_dangerous_rows_stand_out(book):
    for name in ("Load list", "Discharge list"):
        red = [row[6].value for row in book[name].iter_rows(min_row=2) if row[6].font.b]
        assert set(red) == {"TSTU0000020"}


def test_out_of_limits_is_on_every_page(book):
    lopsided = opened(worked(across_kg=10_000))
    for sheet in lopsided:
        assert "OUT OF LIMITS" in sheet.oddHeader.right.text
    for name in ("Summary", "Load list", "Balance", *lopsided.sheetnames[-6:]):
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


def test_the_bay_plan_pairs_the_bays_as_the_vessel_does():
    vessel = Vessel("Shifted", 4, 1, 2, 50_000, 50_000, 50_000, forty_bays=(4,))
    boxes = (Box("long", "A", "B", 9_000, 40), Box("last", "A", "B", 9_000))
    placed = tuple(map(Placement, boxes, (Slot(4, 0, 2), Slot(7, 0, 2))))
    plans = (Plan("A", 0, "optimal", placed, f1=3),)
    sheet = opened(Voyage(vessel, ("A", "B"), boxes, plans=plans))["1 A Bay plan"]
    at = {cell.value: cell.row for cell in cells(sheet)}
    assert at["Bay 03 (04)"] == at["Bay 05 (04)"] < at["Bay 07"]
    assert "Empty bays, not drawn: 01." in at
