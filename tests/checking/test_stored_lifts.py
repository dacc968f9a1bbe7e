"""The rule on the lifts that a plan keeps."""

from dataclasses import replace

import pytest
from hand_plans import box, plan, slot, voyage

from solver.checking import check_plan
from solver.domain.plan import CraneMove, CraneWork

LOW, HIGH = (box("low", "AB"), "010102"), (box("high", "AB"), "010104")
FAR, TOP = (box("far", "BC"), "010102"), (box("top", "BC"), "010104")
SOUND = {"discharge": "high low", "lifts": "far top", "final_discharge": "top far"}


def faults(done=0, edition=3, **changed):
    """Check the call at B, which exchanges one stack, with some of its three lists changed."""
    off, on, final = (tuple(names.split()) for names in (SOUND | changed).values())
    slots = {b.id: slot(position) for b, position in (FAR, TOP)}
    work = CraneWork(off, tuple(CraneMove(name, slots[name]) for name in on), done, final)
    own = plan([FAR, TOP], "B", work=work, edition=edition)
    trip = voyage(plan([LOW, HIGH]), own, ports=("A", "B", "C"))
    return [(found.rule, found.message.key) for found in check_plan(trip, own)]


@pytest.mark.parametrize(
    ("changed", "keys"),
    [
        ({}, []),
        ({"discharge": "low high"}, ["blocked"]),
        ({"discharge": "high low low"}, ["absent"]),
        ({"discharge": "high"}, ["blocked", "missing"]),
        ({"lifts": "top far"}, ["blocked"]),
        ({"lifts": "far top top"}, ["twice"]),
        ({"lifts": "far"}, ["missing"]),
        ({"final_discharge": "far top"}, ["blocked"]),
        ({"final_discharge": "top"}, ["missing"]),
    ],
)
def test_lift_order(changed, keys):
    assert faults(**changed) == [("lift_order", f"checking.lift_{key}") for key in keys]


def test_what_is_done_or_was_printed_by_an_earlier_edition_is_not_judged():
    assert faults(lifts="top far", done=1) != []
    assert faults(lifts="top far", done=2) == faults(lifts="top far", edition=2) == []


def test_a_plan_edited_by_hand_is_not_held_to_the_lifts_of_its_old_slots():
    own = replace(plan([LOW]), work=CraneWork(lifts=(CraneMove("low", slot("030102")),)))
    assert check_plan(voyage(own), own) == []
