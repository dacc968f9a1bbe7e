from hand_plans import box, broken, plan, slot, voyage

from solver.checking import hidden_violations
from solver.domain import Ashore, Block, Hold, Leg, MarkLoaded, Move, Pin, Settings, Swap
from solver.text import msg

a, b, c = box("a"), box("b"), box("c")
STACK = [(a, "010102"), (b, "010104")]
PIN = {"pinned": frozenset("b")}
LOADED = {"loaded": frozenset("ab")}


def test_blocked_slot():
    blocked = frozenset({slot("030102")})
    assert broken(plan([(a, "010102")], blocked=blocked)) == []
    assert broken(plan([(box("f", ft=40), "020102")], blocked=blocked)) == [("blocked_slot", 1)]


def test_a_block_binds_from_its_event_until_it_is_lifted():
    first, cell = plan(STACK), (slot("010104"),)
    assert broken(first, plan(STACK, after=first), actions=[Block(cell)]) == [("blocked_slot", 1)]
    shut = plan([(a, "010102")], blocked=frozenset(cell))
    topped = [(a, "010102"), (box("x", "BC"), "010104")]
    assert broken(shut, plan(topped, "B")) == [("blocked_slot", 1)]
    shut = plan([(a, "010102"), (b, "030102")], blocked=frozenset(cell))
    assert broken(shut, plan(STACK, after=shut), actions=[Block(cell, on=False)]) == []


def test_pinned_stays():
    first = plan(STACK, **PIN)
    assert broken(first, plan(STACK, after=first, **PIN)) == []
    for stowage in ([(a, "010102"), (b, "030102")], [(b, "010102"), (a, "010104")]):
        assert broken(first, plan(stowage, after=first, **PIN)) == [("pinned_stays", 1)]
    ashore = (Ashore(b, msg("common.verbatim", text="full")),)
    assert broken(first, plan(STACK[:1], after=first, ashore=ashore, **PIN)) == [
        ("pinned_stays", 1)
    ]


def test_a_pinned_box_settles_in_its_stack_when_one_beneath_is_held():
    first, hold = plan(STACK, **PIN), [Hold(("a",))]
    assert broken(first, plan([(b, "010102")], after=first, held=(a,), **PIN), actions=hold) == []
    strayed = plan([(b, "030102")], after=first, held=(a,), **PIN)
    assert broken(first, strayed, actions=hold) == [("pinned_stays", 1)]


def test_the_planner_may_move_swap_or_unpin_a_pinned_box():
    first, apart = plan(STACK, **PIN), [(a, "010102"), (b, "030102")]
    assert broken(first, plan(apart, after=first, **PIN), actions=[Move("b", slot("030102"))]) == []
    assert broken(first, plan(apart, after=first), actions=[Pin(("b",), on=False)]) == []
    swapped = plan([(b, "010102"), (a, "010104")], after=first, pinned=frozenset("ab"))
    assert broken(first, swapped, actions=[Swap("a", "b")]) == []


def test_a_move_by_hand_may_lift_a_pinned_box():
    first = plan([*STACK, (c, "050102")], **PIN)
    lifted = plan([(c, "010102"), (a, "010104"), (b, "010106")], after=first, **PIN)
    assert broken(first, lifted, actions=[Move("c", slot("010102"))]) == []


def test_loaded_stays():
    first, apart = plan(STACK, **LOADED), [(a, "010102"), (b, "030102")]
    assert broken(first, plan(STACK, after=first, **LOADED)) == []
    assert broken(first, plan(apart, after=first, **LOADED)) == [("loaded_stays", 1)]
    assert broken(first, plan(apart, after=first), actions=[MarkLoaded(("a",), on=False)]) == []


def test_a_loaded_box_over_a_held_one_must_be_listed_as_a_restow():
    first, hold = plan(STACK, **LOADED), [Hold(("a",))]
    listed = plan([(b, "010102")], after=first, held=(a,), restows=("b",))
    assert broken(first, listed, actions=hold) == []
    silent = plan([(b, "010102")], after=first, held=(a,))
    assert broken(first, silent, actions=hold) == [("loaded_stays", 1)]


def test_a_loaded_box_keeps_its_footing_and_its_mark():
    first = plan([*STACK, (c, "030102")], **LOADED)
    assert broken(first, plan([*STACK, (c, "030102")], after=first)) == [("loaded_stays", 1)] * 2
    filled = plan([(c, "010102"), (b, "010104")], after=first, held=(a,), loaded=frozenset("b"))
    assert broken(first, filled, actions=[Hold(("a",))]) == [("loaded_stays", 1)]


def test_a_box_is_loaded_where_the_stage_before_had_it():
    first, apart = plan(STACK), [(a, "010102"), (b, "030102")]
    mark = [MarkLoaded(("a", "b"))]
    assert broken(first, plan(STACK, after=first, **LOADED), actions=mark) == []
    assert broken(first, plan(apart, after=first, **LOADED), actions=mark) == [("loaded_stays", 1)]


def test_rehandled_listed():
    near, far, other = box("near", "AB"), box("far", "AD"), box("other", "AD")
    first = plan([(near, "010102"), (far, "010104"), (other, "030102")])
    paid = {"settings": Settings(restows=True)}
    assert broken(first) == [("no_rehandle", 1)]
    assert broken(first, **paid) == []
    down = [(far, "010102"), (other, "030102")]
    assert broken(first, plan(down, "B", rehandled=("far",))) == []
    assert broken(first, plan(down, "B")) == [("through_cargo_stays", 1)]
    slipped_under = [(box("x", "BD"), "010102"), (far, "010104"), (other, "030102")]
    assert broken(first, plan(slipped_under, "B")) == [("rehandled_listed", 1)]
    both = plan([(far, "010102"), (other, "010104")], "B", rehandled=("far", "other"))
    assert broken(first, both) == [("rehandled_listed", 1)]
    assert broken(first, both, **paid) == []
    assert broken(first, plan(down, "B", rehandled=("far", "near"))) == [("rehandled_listed", 1)]


def test_all_above_a_rehandled_box_is_rehandled_too():
    first = plan(STACK)
    moved = plan([(box("x", "BC"), "010102"), (b, "010104"), (a, "030102")], "B", rehandled=("a",))
    assert broken(first, moved, settings=Settings(restows=True)) == [("rehandled_listed", 1)]


def test_only_facts_may_break_a_hard_limit_and_the_status_must_say_so():
    first, bridge = plan(STACK, **LOADED), {"legs": (Leg("A", max_tiers=1),)}

    def hidden(*plans):
        return [v.rule for v in hidden_violations(voyage(*plans, **bridge), plans[-1])]

    assert hidden(plan(STACK, status="out-of-limits")) == ["leg_tiers"]
    assert hidden(first, plan(STACK, after=first, **LOADED)) == ["leg_tiers"]
    assert hidden(first, plan(STACK, after=first, status="out-of-limits", **LOADED)) == []


def test_a_stage_with_no_event_on_record_may_move_no_loaded_box():
    first, apart = plan(STACK, **LOADED), [(a, "010102"), (b, "030102")]
    assert broken(first, plan(apart, after=first, **LOADED), events=()) == [("loaded_stays", 1)]
