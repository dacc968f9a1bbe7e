import ast
from dataclasses import replace
from pathlib import Path

import pytest
from hand_plans import SHIP, box, broken, plan, voyage

import solver.checking
from solver.checking import RULES, check_plan, check_plans, margins, require_checked
from solver.domain import InputError, Leg

a, b = box("a"), box("b")
TENDER = replace(SHIP, port_starboard_limit_kg=4_000)


def test_reported_figures():
    first = plan([(a, "010102"), (b, "010104")])
    second = plan([(a, "010102"), (b, "030102")], after=first)
    assert (second.f1, second.f2, second.moved) == (2, 1, 1)
    assert broken(first, second) == []
    sizes = broken(first, replace(second, f1=5, f2=3, moved=0))
    assert sizes == [("reported_figures", size) for size in (3, 2, 1)]
    assert broken(replace(first, status="out-of-limits")) == [("reported_figures", 1)]


def test_a_change_of_tier_counts_as_reslotted_but_not_as_moved():
    first = plan([(a, "010102"), (b, "010104")])
    second = plan([(b, "010102"), (a, "010104")], after=first)
    assert (second.f2, second.moved, second.reslotted, broken(first, second)) == (0, 0, 2, [])
    assert broken(first, replace(second, reslotted=0)) == [("reported_figures", 2)]
    assert broken(first, replace(second, reslotted=0, edition=1)) == []


def test_a_message_says_where_and_by_how_much():
    heavy = plan([(box("a", t=30), "030202"), (box("b", t=17.5), "030204")])
    (found,) = check_plan(voyage(heavy), heavy)
    assert str(found.message) == (
        "The stack in bay 03, row 02 weighs 47.5 t, which is 2.5 t over the limit of 45 t."
    )


def test_a_status_owns_up_to_the_balance_alone():
    lopsided = plan([(a, "010202")])
    with pytest.raises(InputError, match=r"A, stage 0.*port side is heavier by 10 t"):
        require_checked(voyage(lopsided, ship=TENDER))
    honest = voyage(replace(lopsided, status="out-of-limits"), ship=TENDER)
    require_checked(honest)
    assert [found.rule for _, found in check_plans(honest)] == ["port_starboard_balance"]
    with pytest.raises(InputError, match="empty slot beneath"):
        require_checked(voyage(plan([(a, "010204")], status="out-of-limits"), ship=TENDER))


def test_only_the_given_plans_are_required():
    sound, lossy = plan([(a, "010102")]), plan([], "B")
    require_checked(voyage(sound, lossy), [sound])
    with pytest.raises(InputError, match="no longer aboard"):
        require_checked(voyage(sound, lossy), [lossy])


def test_margins_take_the_worst_case_of_the_tolerance():
    # Bay 06 of a six-bay ship lies across midships, and row 00 is on the centre line.
    ship = replace(SHIP, bays=6, rows=3, fore_aft_limit_kg=45_000)
    stowage = [
        (box("x", t=22), "010002"),
        (box("y", t=22), "010004"),
        (box("z", t=30, ft=40), "060102"),
    ]
    only = plan(stowage)
    found = margins(
        voyage(only, ship=ship, tolerance_kg=1_000, legs=(Leg("A", None, 80_000),)), only
    )
    assert [(m.rule, m.value_kg, m.margin_kg, m.tolerance_kg, m.at_risk) for m in found] == [
        ("fore_aft_balance", 44_000, 1_000, 2_000, True),
        ("port_starboard_balance", -30_000, 70_000, 1_000, False),
        ("stack_weight", 44_000, 1_000, 2_000, True),
        ("leg_weight", 74_000, 6_000, 3_000, False),
    ]


def test_an_empty_ship_has_only_its_balances():
    empty = plan([])
    assert [m.margin_kg for m in margins(voyage(empty), empty)] == [100_000, 100_000]


def test_every_rule_has_its_test_and_its_line_in_the_docs():
    here = Path(__file__).parent
    tests = "".join(path.read_text(encoding="utf-8") for path in here.glob("test_*.py"))
    docs = (here.parents[1] / "docs" / "outputs.md").read_text(encoding="utf-8")
    assert [r for r in RULES if f"def test_{r}" not in tests or f"`{r}`" not in docs] == []


def test_the_checker_shares_no_code_with_the_solver():
    imported = {
        node.module.split(".")[1]
        for path in Path(solver.checking.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("solver")
    }
    assert imported == {"checking", "domain", "text"}


def test_the_tightest_stack_is_the_one_with_least_to_spare_in_the_worst_case():
    """Of 45 t, one box is on the limit and 1 t over at worst; three leave 0.6 t, or 2.4 t over."""
    three = [(box(f"b{n}", t=14.8), f"03020{2 * n}") for n in (1, 2, 3)]
    stage = plan([(box("a", t=45), "010102"), *three])
    tightest = margins(voyage(stage, tolerance_kg=1_000), stage)[-1]
    assert (tightest.margin_kg, tightest.worst_kg) == (600, -2_400)
