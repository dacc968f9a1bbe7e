"""Box numbers in pasted messages, and customs lists."""

import re
from dataclasses import replace

import pytest

from solver.domain import (
    SHIPS,
    Amend,
    Box,
    Cancel,
    Event,
    Hold,
    InputError,
    Placement,
    Release,
    Slot,
    Voyage,
)
from solver.reading import find_boxes, read_bookings, read_changes
from solver.reading.cargo.pasted import read_message

A, B, C, TWIN = "QZXU7001007", "QZXU7001373", "TSTU0002296", "CSQU3052296"
IDS = (A, B, C, TWIN, "BOX-0007")


def found(text):
    return [mention.ids for mention in find_boxes(text, IDS)]


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("qzxu 700100-7", True),
        ("QZXU-700 100 7.", True),
        ("QZXU700100(7)", True),
        ("ＱＺＸＵ７００１００７", True),
        ("箱号QZXU\u200b7001007请注意", True),
        ("boxQZXU7001007and", True),
        ("QZXU700100740HC", True),
        ("QZXU700100", False),
        ("QZXU700100 2 boxes", False),
        ("QZXU7001008", False),
        ("QZXU7010007", False),
        ("the one with 7001007", False),
        ("700100", False),
        ("尾号007的箱子", False),
        ("box 1007", False),
        ("let it thru 7001007", False),
        ("QZX7001007", False),
        ("QZXU7O01007", False),
    ],
)
def test_a_number_however_it_is_written(text, exact):
    (mention,) = find_boxes(text, IDS)
    assert (mention.ids, mention.exact, bool(mention.note)) == ((A,), exact, not exact)


def test_other_numbers_and_words_are_ignored():
    text = "Hi Wu, 1007 kg on 2026-1373, at 1007, tel 138 0013 1373, €1373, BL1007, March 20260301"
    assert found(text) == []


def test_shared_endings_strangers_and_generated_ids():
    assert found("2296") == [(TWIN, C)]
    assert found("TSTU …2296") == [(C,)]
    assert found("hold MSKU0000006 and box-0007") == [(), ("BOX-0007",)]
    assert found(A + B) == [(A,), (B,)]
    assert found("MSKU12345, 尾号9999") == [(), ()]


def starts(text):
    """Return the tabs under which a message's numbers need no choice."""
    text = text.format(A=A, B=B, C=C, D=TWIN).replace("¶", "\n")
    against = read_message(text, IDS).wording.against
    return " ".join(tab for tab in ("hold", "release") if against[tab] is None)


MESSAGES = {
    "hold release": "{A}|{A}, {B}|1. {A} 40HC¶2. {B} 20GP|箱号：{A}|Container no. {A}",
    "hold": """Morning! Urgent: they want to inspect {A}, {B}. Thanks|Hold these.¶{A}¶{B}
        Good morning, customs has stopped {A}. More at 14:00.|Still on hold: {A}
        您好，海关通知以下集装箱查验，暂缓装船：{A}、{B}|海关扣了{A}，{B}|{A} 海關查驗
        {A}海关还在看|Zollbeschau für {A}|{A} geblokkeerd""",
    "release": """{A}放行|{A} 已放行|{A}放行了|放行 {A}|{A}海关已放行，可以装船|{A}已經放行
        {A}已结关|王经理，{A}已放行，请安排装船，谢谢|以下箱子已放行：¶{A}¶{B}|{A} 已放行 ✅
        请放行{A}|{A} released|Please release {A}|Customs has released {A} and {B}|{A} ok to load
        Hi Anna, {A} has been cleared by customs, thanks|[10:32] Jan: {A} released
        Hi team,¶{A} has been released, go ahead.¶Best regards,¶Anna Smit|放：{A}
        {A} released at 14:30|{A} ist vom Zoll freigegeben|{A} is vrijgegeven""",
    "": """Please hold {A}, {B} and {C} and release {D}|Customs hold: {A}, {B}. Rest released.
        海关通知查验：{A}，{B}，{C}¶{D}已放行|海关扣了{A}，{B}，{C}，其他的都放行了
        Still on hold: {A}, {B}, {C}¶{D} released|海关扣了{A}、{B}、{C}，{D}可以走
        扣：{A} {B} {C}¶放：{D}|Hold {A}, {B}, {C}, load {D}
        Hold {A}; {B} is good|Stop {A}, ship {B}
        {A} stopped, {B} can go|{A}查验，{B}上船|{A}布控 {B}过了|{A}查验，{B}没问题|hold {A} ¶{B} ✅
        Hold {A} but not {B}|Hold all except {A}|除{A}外全部查验|{A}不查了|{A}照装|Don't load {A}
        {A} is not¶released|{A} isn’t¶cleared|{A} is no longer on¶hold|{A} 尚未¶放行|{A} un-released
        箱号 放行¶{A} 否¶{B} 是|container;released¶{A};no¶{B};yes|Is {A} released|{A}放行了吗
        {A} 放行被撤销|{A} release revoked|{A}放行了再装|load {A} once cleared|{A} 放行 ❌
        {A}应该放行了|{A}申请放行|{A} 15:00 放行|{A} to be released|{A} partly released|{A} removed
        {A} released, subject to payment|{A} released¶make that {B}|{A}已放行¶{B}被海关盯上了
        以下箱已放行：¶{A}¶尾号1373那个还在查|{A} wird freigegeben|{A} gesperrt, {B} frei
        {A} released. Thanks, maybe tomorrow|hold {A}, relase {B}|扣{A}，{B}手续齐了
        hold {A}¶sorry, I meant {B}|{A}查验¶发错了，是{B}|{A} released. Correction: {B}""",
}


@pytest.mark.parametrize("wanted", MESSAGES)
def test_numbers_start_as_the_tab_says_only_where_no_word_could_mean_otherwise(wanted):
    messages = [text.strip() for text in re.split("[|\n]", MESSAGES[wanted])]
    assert {text: starts(text) for text in messages} == dict.fromkeys(messages, wanted)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"hold {A} and {B}", ("hold", False, False)),
        (f"{A}、{B}已放行", ("release", False, False)),
        (f"{A} {B}", ("", False, False)),
        (f"hold {A}, release {B}", ("", True, False)),
        (f"{A} released, sorry, I meant {B}", ("", True, True)),
    ],
)
def test_the_library_says_the_same_of_every_box_in_a_message(text, said):
    assert [(m.action, m.doubtful, m.corrected) for m in find_boxes(text, IDS)] == [said] * 2


BOXES = (
    Box(A, "Wuhan", "Shanghai", 9_000),
    Box(B, "Wuhan", "Shanghai", 9_000, on_hold=True),
    Box(C, "Nanjing", "Shanghai", 9_000),
)
VOYAGE = Voyage(SHIPS["S1"], ("Wuhan", "Nanjing", "Shanghai"), BOXES)


def changes(text, voyage=VOYAGE):
    return read_changes(text.format(A=A, B=B, C=C).encode(), "customs.csv", voyage)


@pytest.mark.parametrize(
    "text",
    [
        "箱号,海关状态\n{A},查验\n{B},放行\n{C},扣留",
        "Container;Port;Status\n{A};WUH;On hold\n{B};WUH;Released by customs\n{C};;Not released",
        "序号,集装箱号,处理结果\n1,{A},布控查验\n2,{B},海关已放行\n3,{C},未放行",
        "Unit,Customs released\n{A},N\n{B},Y\n{C},N",
    ],
)
def test_a_customs_list_is_a_change_at_each_call(text):
    assert changes(text).require_clean().events == (
        Event("Wuhan", (Hold((A,)), Release((B,)))),
        Event("Nanjing", (Hold((C,)),)),
    )


def test_a_customs_list_changes_only_what_differs():
    read = changes("箱号,海关状态\n{A},放行\n{B},\nMSKU0000006,查验").require_clean()
    assert read.events == ()
    assert [n.message.key for n in read.notes] == [
        f"lists.{key}" for key in ("strangers", "no_change", "still_held")
    ]
    assert changes("container,hold\n{B},no").events == ()
    held = VOYAGE.with_event(Event("Wuhan", (Hold((A,)),)))
    assert changes("箱号,状态\n{A},放行", held).events == (Event("Wuhan", (Release((A,)),)),)
    (event,) = changes("箱号,状态\n{A},待放行").events
    assert event.actions == (Amend((replace(BOXES[0], customs="pending"),)),)


@pytest.mark.parametrize(
    ("rows", "sailed", "cause"),
    [
        ("QZXU7001008,查验", 0, f"but {A} is"),
        ("{B},放行\n{B},查验", 0, "another status in row 2"),
        ("7001007,查验", 0, f"but {A} is"),
        ("see mail,查验", 0, "no container number"),
        ("{A},查验", 1, "has sailed"),
    ],
)
def test_a_doubtful_status_is_a_bad_row_and_changes_nothing(rows, sailed, cause):
    read = changes("箱号,海关状态\n" + rows, replace(VOYAGE, sailed=sailed))
    assert cause in read.problems[0].text()
    assert read.events == ()


def test_a_customs_list_may_have_stages():
    events = changes("stage,container,status\n2,{A},released\n1,{A},held").require_clean().events
    assert [event.actions[-1] for event in events] == [Hold((A,)), Release((A,))]


def test_a_customs_list_is_not_taken_for_bookings():
    with pytest.raises(InputError, match="customs list"):
        read_bookings(f"箱号,海关状态\n{A},查验".encode(), "f")


def test_a_message_that_deletes_boxes_cancels_them():
    groups = "".join(f"EQD+CN+{number}+22G1'" for number in (B, C, TWIN))
    text = f"UNH+1+COPRAR:D:95B:UN'BGM+45+1+3'{groups}UNT+6+1'"
    result = changes(text).require_clean()
    assert result.events == (Event("Wuhan", (Cancel((B,)),)), Event("Nanjing", (Cancel((C,)),)))
    assert [TWIN in note.text() for note in result.notes] == [True]
    with pytest.raises(InputError, match=f"{B}, {C}, {TWIN}.*--changes"):
        read_bookings(text.encode(), "f")
    with pytest.raises(InputError, match="is a cargo list"):
        changes(text.replace("+1+3'", "+1+9'"))
    arrived = replace(VOYAGE, bookings=BOXES[:2]).with_arrival([Placement(BOXES[2], Slot(1, 1, 2))])
    assert [p.message.key for p in changes(text, arrived).problems] == ["lists.cancelled_too_late"]
