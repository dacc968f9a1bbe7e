"""Remarks: those that mark a box, and the note that quotes the rest."""

import pytest

from solver.domain import SHIPS, Voyage
from solver.reading import ReadOptions, read_bookings, read_changes

FIRST, SECOND = "CSQU3054383", "MSJU8240355"


def read(*remarks, heading="Remarks", options=None):
    ids = [FIRST, SECOND, *[""] * len(remarks)]
    rows = (f"{id};A;B;40RH;9000;{text}" for id, text in zip(ids, remarks, strict=False))
    text = "\n".join([f"container;origin;destination;size;weight kg;{heading}", *rows])
    return read_bookings(text.encode(), "list.csv", options)


def note(listed, key="lists.remarks_unheeded"):
    return "".join(str(each.message) for each in listed.notes if each.message.key == key)


@pytest.mark.parametrize(
    ("remark", "held", "customs"),
    [
        ("待放行", False, "pending"),
        ("awaiting release", False, "pending"),
        ("wacht op vrijgave", False, "pending"),
        ("Freigabe steht aus", False, "pending"),
        ("等放行再装", True, "pending"),
        ("nog niet vrij", True, "pending"),
        ("noch nicht frei", True, "pending"),
        ("douane scan, nog niet vrij", True, "pending"),
        ("先别装", True, ""),
        ("mag niet mee", True, ""),
        ("两票分别装", False, ""),
        ("不要装在舱底", False, ""),
        ("geen douane scan", False, ""),
    ],
)
def test_a_remark_holds_or_marks_its_box(remark, held, customs):
    (box,) = read(remark).boxes
    assert (box.on_hold, box.customs) == (held, customs)


def test_dutch_and_german_remarks_give_power_and_the_top_tier():
    boxes = read("koeling aan +5 graden", "-18 Grad", "bovenop laden", "niet bovenop laden").boxes
    assert [box.temperature.set_point for box in boxes if box.reefer] == [5, -18]
    assert [box.no_overstow for box in boxes] == [False, False, True, False]


def test_the_first_note_quotes_what_was_not_acted_on_by_text_with_rows_and_boxes():
    listed = read("靠边放", "on hold, ring Piet", "靠边放", "-", "UN 1263", "x" * 99)
    assert listed.notes[0].message.key == "lists.remarks_unheeded"
    assert note(listed).partition("needed: ")[2] == (
        f'"ring Piet" (row 3 {SECOND}); "{"x" * 59}…" (row 7); "靠边放" (row 2 {FIRST}, row 4).'
    )
    assert not note(listed, "reading.columns_unread")


@pytest.mark.parametrize(
    ("heading", "other", "quoted", "unread"),
    [
        ("备注", "", True, False),
        ("Customer remarks", "", True, False),
        ("Extra", "on hold", True, False),
        ("Extra", "", False, True),
        ("Commodity", "UN 1263", False, False),
        ("Shipper", "on hold", False, True),
    ],
)
def test_a_column_is_called_unread_only_if_none_of_it_was_read(heading, other, quoted, unread):
    listed = read("ask Piet", other, heading=heading)
    assert ("ask Piet" in note(listed)) == quoted
    assert (heading in note(listed, "reading.columns_unread")) == unread


def test_an_ignored_column_is_not_quoted():
    listed = read("ask Piet", options=ReadOptions(ignore=("Remarks",)))
    assert not note(listed)
    assert "Remarks" in note(listed, "reading.columns_unread")


def test_many_remarks_are_cut_short_with_the_rows_to_look_at():
    assert "row 6, 2 more rows)" in note(read(*["ask Piet"] * 7))
    assert note(read(*(f"ask {n} times" for n in range(62)))).endswith("of the file: 62, 63.")


def test_a_customs_list_quotes_its_remarks_even_beside_a_bad_number():
    voyage = Voyage(SHIPS["S1"], ("A", "B"), read("", "").boxes)
    text = f"箱号,海关状态,备注\n{FIRST},放行,问老李\n{FIRST} {SECOND},放行,问老王\n"
    listed = read_changes(text.encode(), "customs.csv", voyage)
    assert f'"问老李" (row 2 {FIRST}); "问老王" (row 3 {FIRST}, {SECOND})' in note(listed)
    assert [problem.source.row for problem in listed.problems] == [3]
