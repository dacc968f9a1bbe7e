"""The pages for one call."""

import csv
import io
import re
from dataclasses import replace

import pytest
from workbook_pages import cells, opened, rows, words

from solver import plan_voyage
from solver.domain import (
    Box,
    Event,
    Hold,
    InputError,
    Placement,
    Plan,
    Release,
    Settings,
    Slot,
    Vessel,
    Voyage,
)
from solver.domain import figures as stack_figures
from solver.writing import load_list_csv, workbook
from solver.writing.excel.wording import stamp

pytestmark = pytest.mark.filterwarnings("error:::xlsxwriter")


@pytest.fixture(scope="module")
def round_trip():
    """An arrival with an overstow and boxes for beyond the route; later 20s go under a 40."""
    aboard = (
        Placement(Box("LEAVES", "Yichang", "Wuhan", 9_000, 40), Slot(2, 0, 2)),
        Placement(Box("STAYS", "Yichang", "Nanjing", 9_000, 40), Slot(2, 0, 4)),
        *(Placement(Box(f"FAR{n}", "Yichang", "Ningbo", 9_000), Slot(5, 0, n)) for n in (2, 4)),
    )
    twenties = tuple(Box(name, "Wuhan#2", "Nanjing", 9_000) for name in ("ONE", "TWO"))
    ship, route = Vessel("Small", 3, 1, 2, 90_000, 90_000, 90_000), "Wuhan Ezhou Wuhan Nanjing"
    settings = Settings(restows=True)
    return plan_voyage(
        Voyage(ship, tuple(route.split()), twenties, settings=settings, aboard=aboard)
    )


def pages(sheet):
    return 1 + len(sheet.row_breaks.brk)


def test_the_sheets_come_in_order_and_every_page_carries_its_stage(voyage):
    book = opened(voyage, only="Chongqing")
    kinds = ["Stowage plan", "Condition", "Bay plan", "Lifts"]
    assert book.sheetnames == [f"1 Chongqing {kind}" for kind in kinds]
    (header,) = {sheet.oddHeader.right.text for sheet in book}
    assert re.search("Chongqing · stage 3 · plan [0-9A-F]{4}", header)
    lists = words(book.worksheets[-1])
    captions = ("Load in this order", "Dangerous goods aboard", "Held, do not load")
    assert sorted(captions, key=lists.index) == list(captions)
    assert "Heavier than any stack allows." in words(opened(voyage, only="Wuhan").worksheets[-1])
    assert all(re.search("[Ss]tages? ", sheet.oddHeader.right.text) for sheet in opened(voyage))


def test_one_page_says_what_changed_since_the_last_export(voyage):
    old = opened(replace(voyage, plans=voyage.plans[:2]), only="Chongqing")
    page = opened(voyage, only="Chongqing", since=1).worksheets[-1]
    text = words(page)
    assert page.title == "1 Chongqing Changes" and pages(page) == 1
    assert old.worksheets[0].oddHeader.right.text.partition("Chongqing")[2][:-5] in text
    assert re.search("Stage 3: Moved by hand: [A-Z]", text) and "Stage 1" not in text
    for instruction in ("Take off\nTSTU0000010", "Do not load\nBOX-0001", "New\nBOX-0002"):
        assert instruction in text
    assert words(opened(voyage, only="Chongqing", since=voyage.plans[1]).worksheets[-1]) == text
    assert len(opened(voyage, only="Chongqing", since=3).sheetnames) == 4


def test_the_changes_name_the_boxes_that_were_held(voyage):
    text = words(opened(voyage, only="Chongqing", since=0).worksheets[-1])
    assert re.search(r"Stage \d: .*Held: TSTU\d{7}", text)


def test_the_whole_ship_plan_has_the_bay_numbers_that_the_lists_use(round_trip):
    axis = set(words(opened(round_trip, only="Wuhan").worksheets[0]).splitlines())
    assert {"01 (02)", "03 (02)", "5"} <= axis


def test_dangerous_goods_are_marked_in_words_wherever_a_box_is_listed():
    ship = Vessel("Small", 1, 1, 2, 90_000, 90_000, 90_000)
    boxes = tuple(Box(name, "A", "B", 9_000, dangerous="3") for name in ("SAILS", "HELD"))
    voyage = plan_voyage(Voyage(ship, ("A", "B"), boxes, (Event("A", (Hold(("HELD",)),)),)))
    *_, lists, changes = opened(voyage, only="A", since=0).worksheets
    assert "HELD DG" in words(lists) and "Do not load\nHELD DG" in words(changes)


def test_a_released_box_is_no_longer_marked_as_one_that_customs_may_hold():
    ship = Vessel("Small", 1, 1, 2, 90_000, 90_000, 90_000)
    boxes = (
        Box("FREED", "A", "B", 9_000, on_hold=True, customs="inspection"),
        Box("WAITING", "A", "B", 9_000, customs="pending"),
    )
    voyage = plan_voyage(Voyage(ship, ("A", "B"), boxes, (Event("A", (Release(("FREED",)),)),)))
    text = words(opened(voyage, only="A").worksheets[-1])
    assert re.findall(r"(\w+)\n9.0\n20′\nB !", text) == ["WAITING"]


def test_every_page_carries_the_voyages_name(voyage):
    for choices in {}, {"only": "Chongqing", "since": 0}:
        book = opened(voyage, "zh", voyage_name="2651E & " + "long " * 60, **choices)
        assert all(" · 2651E ＆ long" in sheet.oddHeader.left.text for sheet in book)
    assert "初始配载以来的变更" in words(book.worksheets[-1])


def test_the_code_on_a_page_changes_with_a_weight_though_no_slot_does(voyage):
    plan = voyage.plans[0]
    (box, slot), *rest = plan.placements
    heavier = Placement(replace(box, weight_kg=box.weight_kg + 500), slot)
    assert stamp([plan]) != stamp([replace(plan, placements=(heavier, *rest))])


def test_a_full_exchange_of_208_boxes_and_its_changes_fit_on_eight_pages():
    ship = Vessel("Full", 13, 4, 4, 90_000, 900_000, 900_000)
    slots = [Slot(*key, tier) for key in ship.stacks for tier in (2, 4, 6, 8)]
    lists = [[Box(f"TSTU{a}{n:06d}", a, b, 9_000) for n in range(208)] for a, b in ("AB", "BC")]
    lists[1][:12] = (replace(box, dangerous="9") for box in lists[1][:12])
    held = tuple(Box(f"HELD{n}", "B", "C", 9_000, on_hold=True) for n in range(4))
    stows = [tuple(map(Placement, boxes, slots)) for boxes in lists]
    plans = tuple(
        Plan(port, 0, "feasible", stow, f1=stack_figures(None, stow)[0])
        for port, stow in zip("AB", stows, strict=True)
    )
    plans = plans[0], replace(plans[1], held=held)
    other = replace(plans[1], placements=tuple(map(Placement, lists[1], slots[::-1])))
    voyage = Voyage(ship, tuple("ABC"), (*lists[0], *lists[1], *held), plans=plans)
    book = opened(voyage, only="B", since=other)
    assert [pages(sheet) for sheet in book] == [1, 1, 2, 3, 1]
    listed = [c.value for c in cells(book["2 B Lifts"]) if str(c.value).startswith("TSTU")]
    assert sorted(listed) == sorted(box.id for box in (*lists[0], *lists[1], *lists[1][:12]))
    changes = words(book["2 B Changes"])
    assert changes.count("TSTUB") + int(re.search(r"(\d+) more boxes", changes)[1]) == 208


def test_restows_are_listed_at_their_port(round_trip):
    titles = ("Port", "Container", "From", "To", "Lifts")
    assert rows(opened(round_trip)["Restows"], *titles) == [
        ("Wuhan", "STAYS", "020004", "020002", "Off: D1. Back: no. 1"),
        ("Wuhan#2", "STAYS", "020002", "020004", "Off: no. 1. Back: no. 4"),
    ]
    book = opened(round_trip, only="Wuhan#2")
    assert "Wuhan#2 · stage 0" in book.worksheets[0].oddHeader.right.text
    assert {"NAN 9t RS", "NIN = Ningbo (2)"} <= set(words(book.worksheets[0]).splitlines())
    assert "STAYS\n9.0\n40′\nOFF (restow)" in words(book.worksheets[-1])
    assert "D1\n020004\nSTAYS RS" in words(opened(round_trip, only="Wuhan").worksheets[-1])


def test_the_csv_of_one_call_has_both_lifts_of_a_restow(round_trip):
    table = csv.DictReader(io.StringIO(load_list_csv(round_trip, "Wuhan#2", bom=False).decode()))
    actions = [(row["port"], row["action"]) for row in table]
    assert actions == [("Wuhan#2", name) for name in ("restow_off", "load", "load", "restow_on")]


def test_the_chinese_pages_have_no_english_left(voyage):
    text = "\n".join(map(words, opened(voyage, "zh", only="Chongqing", since=0)))
    assert set(re.findall("[A-Z]?[a-z]{3,}", text)) == set(voyage.ports)


@pytest.mark.parametrize(
    ("choices", "remedy"),
    [
        ({"only": "Basel"}, "Name one of: Chongqing, Wuhan"),
        ({"only": "Shanghai"}, "The voyage ends at Shanghai"),
        ({"only": "Wuhan", "since": 1}, "Give a stage from 0 to 0"),
        ({"since": 0}, "Name the call"),
    ],
)
def test_a_wrong_call_or_stage_is_refused_with_a_remedy(voyage, choices, remedy):
    with pytest.raises(InputError, match=remedy):
        workbook(voyage, **choices)
