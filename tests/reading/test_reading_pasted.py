"""Box numbers in pasted messages, and customs lists."""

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

A, B, C, TWIN = "QZXU7001007", "QZXU7001373", "TSTU0002296", "CSQU3052296"
IDS = (A, B, C, TWIN, "BOX-0007")


def found(text):
    return [(*mention.ids, mention.action) for mention in find_boxes(text, IDS)]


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
    ],
)
def test_a_number_however_it_is_written(text, exact):
    (mention,) = find_boxes(text, IDS)
    assert (mention.ids, mention.exact, bool(mention.note)) == ((A,), exact, not exact)


def test_other_numbers_and_words_are_ignored():
    text = "Hi Wu, 1007 kg on 2026-1373, at 1007, tel 138 0013 1373, €1373, BL1007, March 20260301"
    assert found(text) == []


def test_shared_endings_strangers_and_generated_ids():
    assert found("2296") == [(TWIN, C, "")]
    assert found("TSTU …2296") == [(C, "")]
    assert found("hold MSKU0000006 and box-0007") == [("hold",), ("BOX-0007", "hold")]
    assert found(A + B) == [(A, ""), (B, "")]


@pytest.mark.parametrize(
    ("text", "actions"),
    [
        ("Morning! Customs wants to inspect {A}, {B} and {C}. Thanks", "hhh"),
        ("王经理，{A}、{B}被海关查验，{C}已放行，谢谢", "hhr"),
        ("hold {A} and release {B}, {C}", "hrr"),
        ("{A}, {B} released, hold {C}", "rrh"),
        ("Released:\n1. {A} 40HC\n2. {B}\nOn hold:\n{C}", "rrh"),
        ("{A}\n{B}\n以上放行\n{C}\n查验", "rrh"),
        ("{A} 放行\n{B} 查验\n{C} 未放行", "rhh"),
        ("Please hold these boxes.\n{A}\n{B}", "hh"),
        ("{A} is not released. {B} hasn't been cleared. {C} will be released tomorrow", "hhh"),
        ("Don't load {A} until it is released", "h"),
        ("{A} was held yesterday but is now released", "r"),
        ("{A}昨天查验，今天已放行", "r"),
        ("{A}查验完毕已放行；{B}解除扣留；{C}放行已撤销", "rrh"),
        ("Hold lifted on {A}. {B} released from inspection", "rr"),
        ("{A}待放行，{B}不用查验", "hr"),
        ("Is {A} released? {B}放行了吗", "--"),
        ("Hold {A}, {B} is fine. {C} is a reefer", "h--"),
        ("{A} is released, {B} is still at the gate", "r-"),
        ("09:10 hold {A} and {B}\n11:40 {A} released", "rh"),
        ("Container no. {A} released", "r"),
        ("{A} {B}", "--"),
        ("Customs released {A} but not {B} and {C}", "r--"),
        ("Release {A}, except {B}, {C}", "r--"),
        ("Release of {A} is cancelled. {B} release: no. {C}还没放", "hhh"),
        ("The hold on {A} and {B} has been lifted", "rr"),
        ("pls hold {A} but {B} is released now", "hr"),
        ("hold {A} and {B} and {C} is released", "hhr"),
        ("{A} is held but release {B} and {C}", "hrr"),
        ("{A}扣留但放行{B}", "hr"),
        ("除{A}外，{B}放行", "-r"),
        ("{A}除外，{B}放行", "-r"),
        ("除了{A}，其他都放行了", "h"),
        ("除{A}、{B}外，其余全部放行", "hh"),
        ("{A}以外的都放行了", "h"),
        ("除了{A}查验，其他都放行", "h"),
        ("除{A}外全部查验", "-"),
        ("All boxes are released except {A} and {B}", "hh"),
        ("Release all but {A}, which is on hold", "h"),
        ("Hold all except {A}, which is released", "r"),
        ("全部解除{A}的扣留，已放行", "r"),
        ("{A}查验后放行；{B}查验后已放行；{C}查验后放行了", "hrr"),
        ("以下两箱布控查验，暂缓装船：1、{A} 2、{B}\n{C}没问题可以装。", "hhr"),
        ("暂缓装船：1、{A} 2、{B} {C}不用查了", "hhr"),
        ("暂缓装船：{A}，{B}正常装船", "hr"),
        ("hold {A} ok", "h"),
    ],
)
def test_what_a_message_seems_to_say(text, actions):
    said = found(text.format(A=A, B=B, C=C))
    assert [name for name, _ in said] == [A, B, C][: len(actions)]
    assert "".join(action[:1] or "-" for _, action in said) == actions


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


@pytest.mark.parametrize(
    ("text", "actions"),
    [
        (f"{A} is not\r\nreleased", ["hold"]),
        (f"> {A} has not yet been\n> released by customs\n> {B} released", ["hold", "release"]),
        (f"Do not\nrelease {A}", ["hold"]),
        (f"{A} isn’t\ncleared", ["hold"]),
        (f"{A} is no longer on\nhold", [""]),
        (f"{A} 尚未\n放行", ["hold"]),
        (f"{A} hold\nrelease {B}", ["hold", "release"]),
        (f"{A} un-released", ["hold"]),
        (f"{A} 沒放行\n{B} 海關查驗", ["hold", "hold"]),
        (f"{A} 無法放行", ["hold"]),
        (f"{A}\tN\t放行", ["hold"]),
        (f"箱号\t放行\n{A}\t否\n{B}\t是", ["", "release"]),
        (f"container;released\n{A};no\n{B};yes", ["", "release"]),
        (f"Released:\ncontainer no {A}, container no {B}", ["release", "release"]),
    ],
)
def test_a_denial_counts_however_it_is_wrapped_or_set_out(text, actions):
    assert [mention.action for mention in find_boxes(text, IDS)] == actions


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
