"""IFTMIN-BICS orders, and updates in a later file. The messages are written from the guide."""

from dataclasses import replace

import pytest
from test_reading_edi import FIRST, group, message

from solver import plan_voyage
from solver.domain import (
    SHIPS,
    Add,
    Amend,
    Cancel,
    Event,
    Hold,
    InputError,
    MarkLoaded,
    Overhang,
    Release,
    Voyage,
)
from solver.domain.box import Temperature
from solver.reading import read_arrival, read_bookings, read_changes
from solver.reading.cargo.customs_lists import current_boxes
from solver.storage import voyage_file
from solver.storage.document import read_voyage_file
from solver.writing import plan_json, read_plan_json

A, B = "ZZQU4100006", "ZZQU4100372"
ROUTE = ("NLRTM", "DEDUI", "DEMAI")
SHIP = replace(SHIPS["S1"], plugs=3)


def iftmin(function, body="", number="M1", head="RFF+CN:ORDER1'"):
    text = (
        f"UNH+1+IFTMIN:D:01A:UN:BICS+V7'BGM+150+{number}+{function}'CNT+16:{body.count('EQD')}'"
        f"{head}TDT+1+7+8++OPR+++02334567:ENI::TEST'LOC+88+NLRTM'DTM+133:203005170600:203'"
        f"LOC+7+DEMAI'NAD+MS+OPR'{body}"
    )
    return f"{text}UNT+{text.count(chr(39)) + 1}+1'"


def update(body, number="M2"):
    return iftmin(4, body, number, "RFF+CN:ORDER1'RFF+ACW:M1'")


GOODS = (
    "GID+1+80:DR'SGP+OPR1+80'MEA+AAE+G+KGM:9000'DGS+ADN+3:F1+1263+023:CEL+2'FTX+AAD+++PAINT'"
    "GID+2+10:BX'FTX+AAA+++TILES:690100'DOC+821+T1'DTM+137:20300516:102'"
    "SGP+OPR1'MEA+AAE+G+KGM:1000'SGP+OPR3'MEA+AAE+G+KGM:15000'"
)
BOXES = (
    "EQD+CN++22G1+++5'MEA+AAE+T+KGM:2200'RFF+ABO:OPR1'NAD+PW+NLRTMDDE'DTM+CPA:203005170600:203'"
    "NAD+DP+DEMAIRHNMZ'EQA+BR+02334567:ENI'"
    f"EQD+CN+{A}+45R1+++5'MEA+AAE+G+KGM:24000'SEL+123+CA'TMP+2+-18:CEL'RNG+5+CEL:-20:-15'"
    "FTX+HAN++CF2'FTX+SIN+++UD'RFF+SQ:2'RFF+ABO:OPR2'NAD+PW+NLRTM'NAD+DP+DEDUI'"
    "EQD+CN++42P1+++5'MEA+AAE+T+KGM:5000'MEA+AAE+G+KGM:20000'DIM+9+CMT:::40'FTX+SIN+++TS'"
    "RFF+ABO:OPR3'"
)
ORDER = iftmin(9, GOODS + BOXES)


def read(text):
    return read_bookings(text.encode(), "order.edi", ports=ROUTE)


def voyage(text=ORDER):
    return Voyage(SHIP, ROUTE, read(text).require_clean().boxes)


def changes(text, base=None):
    return read_changes(text.encode(), "update.edi", base or voyage())


def said(result):
    return "\n".join(remark.text() for remark in (*result.problems, *result.notes))


def test_an_order():
    result = read(ORDER).require_clean()
    paint, reefer, flat = result.boxes
    assert (paint.numbered, paint.weight_kg, paint.dangerous) == (False, 12_200, "3 UN1263 PG II")
    assert (paint.hazards[0].name, paint.hazards[0].flash_point_c) == ("PAINT", 23)
    assert (paint.origin_terminal, paint.destination_terminal, paint.attached) == (
        "DDE",
        "RHNMZ",
        (),
    )
    assert (reefer.id, reefer.flow, reefer.reefer) == (A, ("NLRTM", "DEDUI"), True)
    assert (reefer.temperature, reefer.handling) == (Temperature(-18, -20, -15), ("CF2", "UD"))
    assert (flat.flow, flat.overhang, flat.no_overstow) == (("NLRTM", "DEMAI"), Overhang(40), True)
    assert "UD (under deck) is passed on" in said(result)
    assert "counts" not in said(result) and "not read" not in said(result)


@pytest.mark.parametrize(
    ("written", "classes"),
    [
        ("ADN+2:2F", ("2.1",)),
        ("ADN+2:2TF", ("2.3", "2.1")),
        ("ADN+2:1A", ("2.2",)),
        ("ADN+8:CW1", ("8", "4.3")),
        ("ADN+8:CF1", ("8", "3")),
        ("ADN+1:1.4S", ("1.4",)),
        ("IMD+41", ("4.1",)),
        ("IMD+32", ("3",)),
    ],
)
def test_a_classification_code_is_no_class(written, classes):
    assert read(ORDER.replace("ADN+3:F1", written)).boxes[0].hazard_classes == classes


@pytest.mark.parametrize("later", [False, True])
@pytest.mark.parametrize(
    ("body", "reference", "now"),
    [
        ("EQD+CN'MEA+AAE+G+KGM:25000'FTX+CHG+++2:4'RFF+ABO:OPR2'", "OPR2", {"weight_kg": 25_000}),
        (f"EQD+CN+{B}+22G1+++5'FTX+CHG+++1:4'RFF+ABO:OPR1'", "OPR1", {"id": B, "numbered": True}),
        (f"EQD+CN+{B}'FTX+CHG+++1:4'RFF+ABO:OPR2'", "OPR2", {"id": B}),
        (f"EQD+CN+{A}'FTX+CHG+++16:4'", "OPR2", {"reefer": False, "temperature": None}),
        (
            "EQD+CN'TMP+2+4:CEL'FTX+CHG+++16:4'RFF+ABO:OPR2'",
            "OPR2",
            {"temperature": Temperature(4)},
        ),
        ("EQD+CN'FTX+SIN+++AF'FTX+CHG+++64:4'RFF+ABO:OPR2'", "OPR2", {"handling": ("CF2", "AF")}),
        ("EQD+CN'FTX+CHG+++68:4'RFF+ABO:OPR3'", "OPR3", {"overhang": None, "no_overstow": False}),
        ("EQD+CN'FTX+CHG+++4096:4'RFF+ABO:OPR2'NAD+DP+DEMAI'", "OPR2", {"destination": "DEMAI"}),
        ("EQD+CN'MEA+AAE+T+KGM:2400'FTX+CHG+++2:4'RFF+ABO:OPR1'", "OPR1", {"weight_kg": 12_400}),
        ("GID+2'FTX+CHG+++16:4'SGP+OPR3'MEA+AAE+G+KGM:16000'", "OPR3", {"weight_kg": 21_000}),
        ("GID+1'FTX+CHG+++32:4'DGS+ADN+8:C1+1789++3'", "OPR1", {"dangerous": "8 UN1789 PG III"}),
        ("GID+1'FTX+CHG+++0:3'", "OPR1", {"dangerous": "", "weight_kg": 3_200}),
        (
            "GID+3'FTX+CHG+++63:2'SGP+OPR1'MEA+AAE+G+KGM:50'DGS+ADN+9+3082'",
            "OPR1",
            {"dangerous": "3 UN1263 PG II; 9 UN3082", "weight_kg": 12_250},
        ),
    ],
)
def test_an_update_changes_just_what_it_says(body, reference, now, later):
    before = voyage()
    if later:
        events = changes(update(body)).require_clean().events
        after = current_boxes(replace(before, events=events))[0].values()
    else:
        after = read(ORDER + update(body)).require_clean().boxes
    found = {box.order.reference: box for box in after}
    for box in before.bookings:
        wanted = replace(box, **now) if box.order.reference == reference else box
        bare = {"order": None, "declared": ()}
        assert replace(found[box.order.reference], **bare) == replace(wanted, **bare)


def test_a_box_moves_to_another_loading_port_unless_a_later_file_moves_a_numbered_one():
    body = "EQD+CN'FTX+CHG+++2048:4'RFF+ABO:OPR3'NAD+PW+DEDUI'"
    first, second = changes(update(body)).require_clean().events
    assert (first.actions, second.actions[0].boxes[0].origin) == ((Cancel(("BOX-0002",)),), "DEDUI")
    numbered = update(body.replace("OPR3", "OPR2") + "NAD+DP+DEMAI'")
    assert "into one file" in changes(numbered).problems[0].text()
    assert read(ORDER + numbered).require_clean().boxes[1].flow == ("DEDUI", "DEMAI")


def test_goods_that_move_take_their_hazard_along():
    body = "GID+1'FTX+CHG+++8:4'SGP+OPR3'MEA+AAE+G+KGM:9000'"
    found = read(ORDER + update(body)).require_clean().boxes
    assert [(b.dangerous, b.weight_kg) for b in found[::2]] == [
        ("", 3_200),
        ("3 UN1263 PG II", 29_000),
    ]


def test_boxes_are_added_and_deleted_and_the_same_update_again_changes_nothing():
    text = update(
        "GID+3'FTX+CHG+++63:2'SGP+OPR4'DGS+ADN+5.1+1479'EQD+CN'FTX+CHG+++0:3'RFF+ABO:OPR3'"
        "EQD+CN++22G1+++5'MEA+AAE+G+KGM:8000'FTX+CHG+++8191:2'RFF+ABO:OPR4'"
    )
    (event,) = changes(text).require_clean().events
    cancel, add = event.actions
    assert cancel == Cancel(("BOX-0002",))
    assert (add.boxes[0].id, add.boxes[0].dangerous) == ("BOX-0003", "5.1 UN1479")
    assert not changes(text, replace(voyage(), events=(event,))).require_clean().events


@pytest.mark.parametrize("head", ["RFF+ACW:M1'", "RFF+CN:ORDER1'RFF+ACW:M7'"])
def test_a_cancellation_takes_just_its_own_order_off_even_after_storing(head):
    other = iftmin(9, f"EQD+CN+{B}+22G1+++4'RFF+ABO:OPR1'", "N1", "RFF+CN:ORDER2'")
    cancellation = iftmin(1, "", "M3", head)
    assert [box.id for box in read(ORDER + other + cancellation).boxes] == [B]
    planned = plan_voyage(voyage(ORDER + other))
    stored = (
        read_plan_json(plan_json(planned), "f"),
        read_voyage_file(voyage_file(planned, "v"), "f")[1],
    )
    for base in stored:
        (event,) = changes(cancellation, base).require_clean().events
        assert [action.ids for action in event.actions] == [("BOX-0001",), (A,), ("BOX-0002",)]


def test_a_box_that_gets_its_number_keeps_its_hold_or_its_loaded_mark():
    text = update(f"EQD+CN+{B}'FTX+CHG+++1:4'RFF+ABO:OPR1'")
    held = voyage().with_event(Event("NLRTM", (Hold(("BOX-0001",)),)))
    cancel, add = changes(text, held).require_clean().events[0].actions
    assert (cancel.ids, add.boxes[0].id, add.boxes[0].on_hold) == (("BOX-0001",), B, True)
    marked = plan_voyage(voyage()).with_event(Event("NLRTM", (MarkLoaded(("BOX-0001",)),)))
    result = changes(text, plan_voyage(marked))
    assert not result.events and f"BOX-0001 now has the number {B}" in said(result)


def test_a_bundle_shares_a_slot():
    flats = "".join(
        f"EQD+CN+{name}+42P3+++4'MEA+AAE+T+KGM:5000'RFF+BU:7'RFF+ABO:{name}X'" for name in (A, B)
    )
    (box,) = read(iftmin(9, flats)).require_clean().boxes
    assert (box.weight_kg, [unit.number for unit in box.attached]) == (10_000, [B])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (update(""), "row 1: .*give.*--changes"),
        (ORDER.replace("BICS", "2.0").replace("01A", "99B"), "IFTMIN:D:99B"),
        (ORDER.replace("M1+9", "M1+31"), 'function "31"'),
        (ORDER.replace("SGP+OPR1+80", "SGP+OPR9"), 'row 10: Goods item 1 is dangerous .*"OPR9"'),
        (ORDER.replace("SGP+OPR1+80'MEA+AAE+G+KGM:9000'", ""), "Goods item 1 is dangerous"),
        (ORDER.replace("ABO:OPR3", "ABO:OPR1"), "to two boxes"),
        (ORDER.replace("KGM:9000", "KGM:heavy"), "row 12: MEA"),
        (ORDER + update("EQD+CN'FTX+CHG+++2:4'RFF+ABO:OPR9'"), '"OPR9", which no earlier'),
        (ORDER + update("EQD+CN'FTX+CHG+++2'RFF+ABO:OPR1'"), "FTX\\+CHG says"),
        (ORDER + update(f"EQD+CN+{A}'FTX+CHG+++1:4'RFF+ABO:OPR1'"), A),
        (ORDER + iftmin(1, "", "X", "RFF+ACW:Y'").replace("V7", "V8"), "can't be found"),
        (ORDER + FIRST, "file of its own"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=f"(?i){cause}"):
        read(text).require_clean()


def test_an_order_is_no_change_and_no_arrival_condition():
    with pytest.raises(InputError, match="is a cargo list"):
        changes(ORDER)
    with pytest.raises(InputError, match="position"):
        read_arrival(ORDER.encode(), "f", SHIP)


def test_a_call_that_has_sailed_is_not_changed():
    sailed = replace(plan_voyage(voyage()), sailed=1)
    result = changes(update("EQD+CN'MEA+AAE+G+KGM:25000'FTX+CHG+++2:4'RFF+ABO:OPR2'"), sailed)
    assert not result.events and "has sailed" in result.problems[0].text()


def test_a_coprar_in_a_later_file_changes_adds_holds_and_releases():
    first = message("A+9", group("X1", "DGS+IMD+3+1263'"), group("X2", "FTX+ABS++72'"), group("X3"))
    base = Voyage(SHIP, ("DEDUI", "NLRTM"), read_bookings(first.encode(), "f").boxes)
    one, two, _ = base.bookings
    later = message("B+4", group("X1", "FTX+ABS++72'", kg=8_000), group("X2", "FTX+ABS++73'"))
    result = changes(later + message("C+2", group("X4")), base).require_clean()
    assert result.events[0].actions == (
        Amend((replace(one, weight_kg=8_000),)),
        Hold(("X1",)),
        Amend((replace(two, customs="released"),)),
        Release(("X2",)),
        Add((replace(one, id="X4", dangerous=""),)),
    )
    assert "Dangerous goods" in said(result)
    assert read_bookings(later.encode(), "f").layout.amends
