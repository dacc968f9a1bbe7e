import math
from dataclasses import replace

import pytest
from hand_hull import barge, table
from hand_plans import box, broken, plan, voyage

from solver.checking import (
    BALANCE_RULES,
    LIMIT_RULES,
    check_plan,
    hidden_violations,
    hull_limits,
    loading_condition,
    margins,
)
from solver.domain import Leg

HAIR = 1e-6
EYE = {"eye_x_m": 10, "eye_z_m": 12}


def tower(bay="01", row="01", **details):
    return plan([(box(f"b{n}", t=25), f"{bay}{row}0{2 * n}") for n in (1, 2, 3)], **details)


def condition(stowage, **hull):
    return loading_condition(voyage(stowage, ship=barge(**hull)), stowage)


def bites(rule, stowage, setup, value, step=-HAIR):
    """The rule holds with its limit at the value, and breaks by a hair when that is tightened."""
    assert broken(stowage, **setup(value)) == []
    assert broken(stowage, **setup(value + step)) == [(rule, pytest.approx(HAIR, rel=1e-3))]


def hull_key(key, **more):
    return lambda value: {"ship": barge(**{key: value}, **more)}


@pytest.mark.parametrize(("bay", "end"), [("01", "draught_fore_m"), ("23", "draught_aft_m")])
def test_draught_is_the_deeper_end_against_the_lower_limit(bay, end):
    deepest = getattr(condition(tower(bay)), end)
    for setup in (
        lambda m: {"ship": barge(max_draught_m=m), "legs": (Leg("A", max_draught_m=3),)},
        lambda m: {"ship": barge(max_draught_m=3), "legs": (Leg("A", max_draught_m=m),)},
    ):
        bites("draught", tower(bay), setup, deepest)


def test_trim_has_a_limit_for_each_end():
    bow, stern = tower("01"), tower("23")
    bites("trim", bow, hull_key("max_trim_bow_m", max_trim_stern_m=0), condition(bow).trim_m)
    bites("trim", stern, hull_key("max_trim_stern_m", max_trim_bow_m=0), -condition(stern).trim_m)


@pytest.mark.parametrize("row", ["03", "04"])
def test_list_angle(row):
    stowage = tower(row=row)
    bites("list_angle", stowage, hull_key("max_list_deg"), abs(condition(stowage).list_deg))


def test_highest_kg():
    kg = condition(tower()).kg_m
    bites("highest_kg", tower(), lambda m: {"ship": barge(hydrostatics=table(max_kg_m=m))}, kg)


def test_least_gm():
    bites("least_gm", tower(), hull_key("min_gm_m"), condition(tower()).gm_m, step=HAIR)


def test_a_ship_without_positive_gm_is_out_of_limits_though_no_limit_is_set():
    ship = barge(hydrostatics=table(km_m=1.0, max_kg_m=9), max_list_deg=0.5)
    assert [rule for rule, _ in broken(tower(), ship=ship)] == ["least_gm"]
    limits = hull_limits(voyage(tower(), ship=ship), tower())
    assert [(x.rule, x.value is None) for x in limits if not x.within] == [
        ("list_angle", True),
        ("least_gm", False),
    ]


def test_air_draught_is_judged_on_the_plans_own_leg():
    height = condition(tower()).air_draught_m

    def bridge(m, port="A"):
        return {"ship": barge(), "legs": (Leg(port, max_air_draught_m=m),)}

    bites("air_draught", tower(), bridge, height)
    assert broken(tower(), **bridge(1, "B")) == []


def test_blind_zone():
    bites("blind_zone", tower(), hull_key("max_blind_m", **EYE), condition(tower(), **EYE).blind_m)
    low_eye = barge(eye_x_m=10, eye_z_m=7, max_blind_m=350)
    assert broken(tower(), ship=low_eye) == [("blind_zone", math.inf)]


def test_hydrostatic_table_is_a_rule_that_no_status_owns():
    ship = barge(hydrostatics=table()[:4])  # to 818.675 t
    assert broken(plan([(box("a", t=18.674), "110102")]), ship=ship) == []
    heavy = plan([(box("a", t=18.676), "110102")], status="out-of-limits")
    hidden = hidden_violations(voyage(heavy, ship=ship), heavy)
    assert [(found.rule, found.size) for found in hidden] == [("hydrostatic_table", 1)]
    assert broken(plan([]), ship=barge(light_t=600)) == [("hydrostatic_table", 29_750)]


def test_the_status_owns_up_to_the_hulls_limits():
    ship, honest = barge(max_list_deg=0.1), tower(status="out-of-limits")
    assert set(BALANCE_RULES) < set(LIMIT_RULES)
    assert hidden_violations(voyage(honest, ship=ship), honest) == []
    (found,) = hidden_violations(voyage(tower(), ship=ship), tower())
    assert str(found.message) == (
        "List: 0.43° to starboard, which is 0.332° outside its limit "
        "(at most 0.10° to either side)."
    )
    found = check_plan(voyage(honest, ship=barge()), honest)
    assert [violation.rule for violation in found] == ["reported_figures"]


def test_weight_differences_are_optional_beside_a_hull():
    ship = replace(barge(), port_starboard_limit_kg=70_000)
    assert broken(tower(), ship=ship) == [("port_starboard_balance", 5_000)]
    rules = [margin.rule for margin in margins(voyage(tower(), ship=ship), tower())]
    assert rules == ["port_starboard_balance", "stack_weight"]


def test_kg_takes_the_place_of_heavier_below():
    assert broken(plan([(box("a"), "110102"), (box("b", t=21), "110104")]), ship=barge()) == []
