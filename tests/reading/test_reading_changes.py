"""Changes files, legs files and revised lists."""

from dataclasses import replace

import pytest

from solver.domain import (
    SHIPS,
    Add,
    Amend,
    Box,
    Event,
    Hold,
    InputError,
    Leg,
    Overhang,
    Placement,
    Plan,
    Release,
    Remove,
    Slot,
    Source,
    Voyage,
)
from solver.reading import Layout, read_changes, read_legs, revision, revision_notes

PORTS = ("Chongqing", "Wuhan", "Shanghai")
NUMBERED = Box("CSQU3054383", "Chongqing", "Wuhan", 21_500, 40)
PLAIN = tuple(Box(f"BOX-000{n}", "Chongqing", "Wuhan", 7_000, numbered=False) for n in (1, 2, 3))
LATER = Box("TGHU7378319", "Wuhan", "Shanghai", 9_000)
VOYAGE = Voyage(SHIPS["S1"], PORTS, (NUMBERED, *PLAIN, LATER))


def read(text):
    return read_changes(text.encode(), "changes.csv", VOYAGE)


def test_counts_group_by_port_and_stage_in_numeric_order():
    result = read(
        "port,stage,destination,weight_class,change\n"
        "武汉,1,Shanghai,light,0\nChongqing,10,Wuhan,light,-2\n"
        "CHONGQING,2,Wuhan,heavy,+1\nChongqing,10,Wuhan,,−1\n"
    ).require_clean()
    assert result.events == (
        Event("Chongqing", (Add((replace(PLAIN[0], id="BOX-0004", weight_kg=21_000),)),)),
        Event("Chongqing", (Remove("Wuhan", 2, "light"), Remove("Wuhan", 1))),
        Event("Wuhan", ()),
    )
    assert result.events[1].actions[0].source == Source("changes.csv", 3)
    assert "2, 10" in result.notes[0].text()


def test_a_falling_count_may_give_weight_and_size():
    (event,) = read("port,stage,POD,weight_t,size,change\nChongqing,1,Wuhan,7,20,-1\n").events
    assert event.actions == (Remove("Wuhan", 1, None, 7_000, 20),)


def test_rows_by_container():
    result = read(
        "港口,阶段,箱号,操作,卸货港,箱型,毛重(kg)\n"
        "重庆,3,MSKU0000006,扣箱,,,\n重庆,1,csqu 305438 3,hold,,,\n"
        "重庆,2,CSQU3054383,放行,,,\n重庆,2,MSKU0000006,add,上海,40HC,9000\n"
    ).require_clean()
    added = Box("MSKU0000006", "Chongqing", "Shanghai", 9_000, 40, size_type="45G1")
    assert [event.actions for event in result.events] == [
        (Hold((NUMBERED.id,)),),
        (Release((NUMBERED.id,)), Add((added,))),
        (Hold((added.id,)),),
    ]


def test_a_bare_list_of_holds_finds_its_ports():
    events = read("container,action\nTGHU7378319,hold\nCSQU3054383,hold\n").events
    assert [event.port for event in events] == ["Chongqing", "Wuhan"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Wuhu,1,CSQU3054383,hold,,,", "Wuhu is not on the route"),
        ("Shanghai,1,CSQU3054383,hold,,,", "last port"),
        ("Chongqing,0,CSQU3054383,hold,,,", 'Stage: "0"'),
        ("Chongqing,1,CSQU3054383,lose,,,", '"lose" is not an action'),
        ("Chongqing,1,CSQU3054384,hold,,,", "not booked"),
        ("Chongqing,1,TGHU7378319,hold,,,", "booked from Wuhan"),
        ("Chongqing,1,CSQU3054383,add,Wuhan,heavy,", "already booked"),
        ("Chongqing,1,,release,Wuhan,heavy,", "needs the container's number"),
        ("Chongqing,1,,hold,Wuhan,,", '"Container number" is blank'),
        ("Chongqing,1,,add,Wuhan,heavy,-1", "contradicts"),
        ("Chongqing,1,,,Wuhan,heavy,1000000000", "whole number"),
        ("Chongqing,1,,,Wuhan,haevy,-1", "not a weight class"),
        ("Wuhan,1,,,Chongqing,heavy,1", "calls at Chongqing first"),
    ],
)
def test_a_bad_row_is_named_and_makes_no_stage(row, cause):
    result = read(f"port,stage,container,action,destination,weight_class,change\n{row}\n")
    (problem,) = result.problems
    assert problem.text().startswith("changes.csv, row 2")
    assert cause in problem.text()
    assert not result.events


def test_legs():
    data = "port;max_tiers;max_cargo_t\n武汉;3;\nchongqing;;4.600\n".encode()
    assert read_legs(data, "l", PORTS) == (Leg("Chongqing", None, 4_600_000), Leg("Wuhan", 3))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Wuhan,2.5,", "whole number"),
        ("Wuhan,,NaN", "not a number"),
        ("Wuhan,,-5", "cargo limit"),
        ("Wuhan,,45.000", "may mean 45 or 45000"),
        ("Wuhan,3,\nWuhan,4,", "rows 2 and 3"),
        ("Shanghai,3,", "last port"),
    ],
)
def test_bad_legs(rows, cause):
    with pytest.raises(InputError, match=cause):
        read_legs(f"port,max_tiers,max_cargo_t\n{rows}\n".encode(), "l", PORTS)


def test_a_misspelt_limit_is_not_dropped():
    with pytest.raises(InputError, match="max_carg"):
        read_legs(b"port,max_tiers,max_carg\nWuhan,3,900\n", "l", PORTS)


def stage(sailing, held=()):
    placements = tuple(Placement(box, Slot(1, 1, 2)) for box in sailing)
    return Plan("Chongqing", 0, "optimal", placements, held=tuple(held))


def difference(sailing, held, revised):
    return revision(VOYAGE, stage(sailing, held), revised).actions


def test_the_same_list_changes_nothing_whatever_its_spelling_and_ids():
    revised = [replace(box, origin="重庆", id=f"BOX-09{n}") for n, box in enumerate(PLAIN)]
    assert difference((NUMBERED, *PLAIN), (), [*revised, NUMBERED, LATER]) == ()
    assert "Wuhan" in revision_notes(stage(PLAIN), [*revised, LATER])[0].text()


def test_numbered_boxes_match_by_number():
    ids, heavier = (NUMBERED.id,), replace(NUMBERED, weight_kg=22_000)
    new, marked = replace(NUMBERED, id="MSKU0000006"), replace(NUMBERED, on_hold=True)
    assert difference([NUMBERED], [], [new]) == (Hold(ids), Add((new,)))
    assert difference([NUMBERED], [], [marked]) == (Hold(ids),)
    assert difference([], [NUMBERED], [heavier]) == (Amend((heavier,)),)
    assert difference([], [NUMBERED], [marked]) == ()


def test_a_sparser_list_keeps_the_marks_that_it_has_no_column_for():
    marks = {"foreign": True, "size_type": "45G1", "carrier": "ABC", "no_overstow": True}
    known = replace(NUMBERED, dangerous="3", reefer=True, overhang=Overhang(30), **marks)
    assert difference([known], [], [NUMBERED]) == ()
    said = "\n".join(note.text() for note in revision_notes(stage([known]), [NUMBERED]))
    for field in ("Live reefer", "Dangerous goods", "Out of gauge", "Nothing on top"):
        assert f'"{field}", so these boxes keep what they have: CSQU3054383' in said


def test_a_mark_that_a_list_drops_is_named():
    before, layout = (
        stage([replace(NUMBERED, dangerous="3")]),
        Layout("text", columns={"dangerous": 4}),
    )
    assert revision(VOYAGE, before, [NUMBERED], layout).actions == (Amend((NUMBERED,)),)
    for notes in (
        revision_notes(before, [NUMBERED], layout),
        revision_notes(before, [replace(NUMBERED, dangerous="8")]),
    ):
        assert '"Dangerous goods", the list drops' in notes[0].text()
    (note,) = revision_notes(stage([replace(PLAIN[0], dangerous="3")]), PLAIN[:1])
    assert "lose that mark" in note.text()


def test_unnumbered_boxes_match_by_count():
    first, second, _ = PLAIN
    assert difference(PLAIN, [], [first]) == (Remove("Wuhan", 2, None, 7_000, 20),)
    assert difference([first], [], [first, second]) == (Add((replace(first, id="BOX-0004"),)),)
    marked = replace(second, on_hold=True)
    assert difference([first, second], [], [first, marked]) == (Hold((second.id,)),)


def test_a_falling_count_never_takes_a_reefer_for_a_dry_box():
    reefer = replace(PLAIN[0], reefer=True)
    assert difference([reefer, PLAIN[1]], [], [reefer]) == (Hold((PLAIN[1].id,)),)
    assert difference([PLAIN[1]], [], [reefer])[0] == Hold((PLAIN[1].id,))


def test_a_list_that_is_not_this_ports_is_refused():
    with pytest.raises(InputError, match="no box loaded at Chongqing"):
        difference(PLAIN, [], [LATER])
    with pytest.raises(InputError, match="booked from Wuhan"):
        difference(PLAIN, [], [replace(LATER, origin="Chongqing")])


def test_rows_that_the_cargo_rules_out_come_with_the_other_bad_rows():
    result = read(
        "port,stage,container,action,destination,change\n"
        "Chongqing,1,CSQU3054383,hold,,\nChongqing,1,,,Wuhan,-4\n"
        "Chongqing,2,CSQU3054383,hold,,\nWuhan,1,TGHU7378319,sink,,\n"
    )
    assert [problem.source.row for problem in result.problems] == [3, 4, 5]
    assert result.events == (Event("Chongqing", (Hold(("CSQU3054383",)),)),)


def test_a_hold_ends_only_where_the_list_says_released():
    released, (first, second, third) = replace(NUMBERED, customs="released"), PLAIN
    assert difference([], [NUMBERED], [released])[-1] == Release((NUMBERED.id,))
    assert difference([], [released], [NUMBERED]) == ()  # released once, and held since
    assert difference([first], [third], [first, second]) == ()
    assert difference([first], [third], PLAIN) == (Add((replace(first, id="BOX-0004"),)),)
    free = [replace(box, customs="released") for box in PLAIN]
    assert difference([first], [third], [free[0], second]) == ()
    assert difference([first], [third], free[:2]) == (Release((third.id,)),)
    (note,) = revision_notes(stage([first], [NUMBERED, third]), [NUMBERED, first, second])
    assert note.text().endswith('"released": CSQU3054383, BOX-0003.')


def test_a_list_without_actions_or_statuses_is_asked_for_them():
    with pytest.raises(InputError, match="column headed action"):
        read("箱号,备注\nCSQU3054383,加急\n")


def test_a_list_whose_old_statuses_undo_later_changes_says_so():
    released, held = replace(NUMBERED, customs="released"), replace(NUMBERED, on_hold=True)
    for before, box, keys in (
        (stage([], [released]), released, ["lists.undoes_hold"]),
        (stage([held]), held, ["lists.undoes_release"]),
        (stage([], [held]), released, []),
        (stage([released]), held, []),
    ):
        assert [note.message.key for note in revision_notes(before, [box])] == keys
