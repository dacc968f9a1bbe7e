"""The rules on 45s, 30s, wide boxes and ADN's reefers, at their limits."""

from dataclasses import replace

import pytest

from solver import load_vessel
from solver.checking import check_plan, disclaimers
from solver.domain import (
    Box,
    InputError,
    Placement,
    Plan,
    Settings,
    Slot,
    StackException,
    Voyage,
)
from solver.domain.segregation import shuns_reefers
from solver.lifts import discharge_at, lift_order
from solver.problem import check_voyage

PORTS = ("Mainz", "Duisburg", "Rotterdam")
SHIP = replace(load_vessel("Rhine110"), allows_45=True, plugs=4, exceptions=())
NEW_RULES = {"forty_five_room", "thirty_with_thirties", "wide_abreast", "reefer_distance"}


def placed(code, *slot, to="Rotterdam", **details):
    feet = {"2": 20, "3": 30, "4": 40, "L": 45}[code[0]]
    name = f"{code}-{Slot(*slot)}"
    return Placement(Box(name, "Mainz", to, 9_000, feet, size_type=code, **details), Slot(*slot))


def by_hand(*stowage, ship=SHIP, edition=3, segregation="adn"):
    plan = Plan("Mainz", 0, "out-of-limits", stowage, edition=edition)
    boxes = tuple(box for box, _ in stowage)
    return Voyage(ship, PORTS, boxes, settings=Settings(segregation=segregation), plans=(plan,))


def broken(*stowage, **options):
    voyage = by_hand(*stowage, **options)
    return [v.rule for v in check_plan(voyage, voyage.plans[0]) if v.rule in NEW_RULES]


def with_hull(**figures):
    return replace(SHIP, hull=replace(SHIP.hull, **figures))


def gap(metres):
    return with_hull(bay_x_m=tuple(96 - 6.13 * at - metres * (at > 1) for at in range(13)))


@pytest.mark.parametrize(
    ("other", "ship", "faults"),
    [
        (("45G1", 6, 4, 2), SHIP, 1),
        (("22G1", 5, 4, 2), SHIP, 1),
        (("L5G1", 6, 4, 2), SHIP, 1),
        (("22G1", 7, 4, 2), SHIP, 0),
        (("45G1", 6, 2, 2), SHIP, 0),
        (("45G1", 6, 4, 2), gap(0.68), 1),
        (("45G1", 6, 4, 2), gap(0.70), 0),
        (("L5G1", 6, 4, 2), gap(1.44), 1),
        (("L5G1", 6, 4, 2), gap(1.46), 0),
        (("45G1", 6, 4, 2), replace(SHIP, hull=None), 1),
        (("22G1", 7, 4, 2), replace(SHIP, exceptions=(StackException(5, 4, floor_m=1.0),)), 1),
    ],
)
def test_forty_five_room(other, ship, faults):
    assert len(broken(placed("L5G1", 2, 4, 2), placed(*other), ship=ship)) == faults


@pytest.mark.parametrize(("to", "faults"), [("Rotterdam", 0), ("Duisburg", 1)])
def test_a_45_may_reach_over_a_lower_box_that_leaves_no_earlier(to, faults):
    stowage = placed("45G1", 2, 4, 2), placed("L5G1", 2, 4, 4), placed("45G1", 6, 4, 2, to=to)
    assert len(broken(*stowage)) == faults


def test_the_crane_loads_a_45_after_the_box_under_its_end_and_lands_it_first():
    stowage = placed("45G1", 6, 4, 2), placed("L5G1", 6, 4, 4), placed("45G1", 2, 4, 2)
    stowage += (placed("45G1", 10, 4, 2),)
    voyage = replace(by_hand(*stowage), ports=("Mainz", "Rotterdam"))
    assert lift_order(voyage, voyage.plans[0])[-1].box.length_ft == 45
    assert discharge_at(voyage, "Rotterdam")[0].box.length_ft == 45


@pytest.mark.parametrize(
    ("lower", "upper", "faults"), [("32G1", "35G1", 0), ("32G1", "42G1", 1), ("42G1", "32G1", 1)]
)
def test_thirty_with_thirties(lower, upper, faults):
    assert len(broken(placed(lower, 2, 4, 2), placed(upper, 2, 4, 4))) == faults


@pytest.mark.parametrize(
    ("codes", "ship", "faults"),
    [
        ("4EG1 4EG1 4EG1 4EG1", with_hull(hold_width_m=10.1), 0),
        ("4NG1 4NG1 4NG1 4NG1", with_hull(hold_width_m=10.1), 3),
        ("4NG1 45G1 4NG1 45G1", with_hull(hold_width_m=10.05), 0),
        ("4NG1 45G1 4NG1 45G1", with_hull(hold_width_m=10.04), 1),
        ("45G1 4NG1 4EG1 45G1", SHIP, 1),
        ("4NG1 4NG1 4NG1 4NG1", with_hull(row_pitch_m=2.55), 0),
        ("4NG1 4NG1 4NG1 4NG1", replace(SHIP, hull=None), 0),
    ],
)
def test_wide_abreast(codes, ship, faults):
    tier = [placed(code, 2, row, 2) for code, row in zip(codes.split(), (4, 2, 1, 3), strict=True)]
    assert len(broken(*tier, ship=ship)) == faults


@pytest.mark.parametrize(
    ("ship", "keys"),
    [
        (replace(SHIP, hull=None), ["sizes.widths_unchecked"]),
        (SHIP, ["sizes.sides_unchecked"]),
        (with_hull(hold_width_m=10.1), []),
    ],
)
def test_without_the_figures_the_plan_says_so(ship, keys):
    said = disclaimers(by_hand(placed("4NG1", 2, 2, 2), ship=ship))
    assert [note.key for note in said if note.key.startswith("sizes.")] == keys


def test_a_hold_narrower_than_its_rows_is_refused():
    with pytest.raises(InputError, match="hold_width_m"):
        check_voyage(Voyage(with_hull(hold_width_m=9.9), PORTS, ()))


@pytest.mark.parametrize(
    "stowage",
    [
        (placed("L5G1", 2, 4, 2), placed("45G1", 6, 4, 2)),
        (placed("4NG1", 2, 4, 2), placed("4NG1", 2, 2, 2)),
    ],
)
def test_an_old_plan_passes_and_its_fault_is_named(stowage):
    assert broken(*stowage) and not broken(*stowage, edition=2)
    said = [
        note
        for note in disclaimers(by_hand(*stowage, edition=2))
        if note.key == "condition.standing"
    ]
    assert len(said) == 1 and stowage[1].box.id in said[0].text()


@pytest.mark.parametrize(
    ("goods", "shuns"),
    [
        ("2.1; 2; 3; 3 PG I; 3 PG II; 4.3; 5.1 (4.3); 2.3 (2.1); 8 (3) PG I; 8 (3); DG", True),
        ("2.2; 3 PG III; 4.1; 6.1 (3) PG I; 8 (3) PG II; 8 PG I; 9", False),
    ],
)
def test_which_goods_adn_keeps_from_reefers(goods, shuns):
    boxes = (Box("", "", "", 0, dangerous=text) for text in goods.split("; "))
    assert {shuns_reefers(box) for box in boxes} == {shuns}


@pytest.mark.parametrize(
    ("slot", "faults"),
    [
        ((5, 2, 2), 1),
        ((3, 4, 2), 1),
        ((9, 1, 2), 1),
        ((1, 2, 2), 0),
        ((11, 2, 2), 0),
        ((5, 3, 2), 0),
    ],
)
def test_reefer_distance(slot, faults):
    stowage = placed("45R1", 6, 2, 4, reefer=True), placed("22G1", *slot, dangerous="3")
    assert len(broken(*stowage)) == faults
    assert not broken(*stowage, segregation="imdg")
