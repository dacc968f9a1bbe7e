from dataclasses import replace

import pytest
from hand_hull import barge
from hand_plans import SHIP, box, plan, voyage
from witnesses import witness

from solver.checking import condition_of, loading_condition
from solver.domain import Overhang, Placement, Slot
from solver.lifts import (
    after_discharge,
    crane_time,
    discharge_order,
    lift_order,
    loading_states,
    worst_in_port,
    worst_moment,
)
from solver.lifts.call_work import call_lifts

CASES = ["Canal86-full", "Rhine110-mixed", "Yangtze110-full"]


def names(stage, **details):
    return "".join(lift.box.id for lift in lift_order(voyage(stage, **details), stage))


def carried_out(aboard, lifts):
    """Fails if a box is put on nothing."""
    filled = {Slot(*key, slot.tier) for _, slot in aboard for key in slot.stacks}
    for _, _, slot, *_ in lifts:
        assert slot.level == 1 or all(Slot(*key, slot.tier - 2) in filled for key in slot.stacks)
        filled |= {Slot(*key, slot.tier) for key in slot.stacks}
    return {*aboard, *(Placement(lift.box, lift.slot) for lift in lifts)}


@pytest.mark.parametrize("case", CASES)
def test_both_orders_can_be_carried_out_as_written(case):
    trip = witness(case)
    for stage, next_port in zip(trip.plans, trip.ports[1:], strict=True):
        lifts = lift_order(trip, stage)
        through = [p for p in stage.placements if p.box.origin != stage.port]
        staying = [p for p in stage.placements if p.box.destination != next_port]
        assert carried_out(through, lifts) == set(stage.placements)
        assert carried_out(staying, discharge_order(trip, stage)[::-1]) == set(stage.placements)
        assert [lift.number for lift in lifts] == list(range(1, len(stage.booked) + 1))
        assert lift_order(trip, replace(stage, placements=stage.placements[::-1])) == lifts


@pytest.mark.parametrize("case", CASES)
def test_any_stowage_is_worked_bay_by_bay_within_the_limits_in_port(case):
    trip = witness(case)
    for call in trip.ports:
        off, on = call_lifts(trip, call)
        positions = {(lift.off, lift.slot.bay) for lift in (*off, *on)}
        assert crane_time(trip, call).gantry_moves <= 2 * len(positions)
    # At the calls between, these stowages list after the discharge whatever its order.
    assert worst_in_port(trip, trip.ports[0]).within
    assert worst_in_port(trip, trip.ports[-1]).within


def test_risky_boxes_come_last_in_their_bay():
    stowage = [(box("r", inspection_risk=0.1), "010102"), (box("a"), "010202")]
    stowage += [(box("b"), "010204"), (box("c"), "090102")]
    assert names(plan(stowage)).replace("c", "") in ("abr", "arb")
    assert names(plan(stowage))[0] == "c"


def test_a_risky_box_waits_with_all_that_stands_on_it():
    ship, risky = replace(SHIP, rows=1), box("r", customs="inspection")
    stowage = [(risky, "010002"), (box("t"), "010004"), (box("a"), "030002"), (box("b"), "030004")]
    assert names(plan(stowage), ship=ship) == "abrt"
    assert names(plan(stowage, loaded=frozenset("r")), ship=ship) == "rabt"


def test_an_overhang_comes_after_the_boxes_that_it_would_cover():
    wide = box("w", overhang=Overhang(back_cm=30))
    stowage = [(box("a"), "010002"), (wide, "010004"), (box("r", customs="pending"), "030002")]
    assert names(plan(stowage), ship=replace(SHIP, rows=1)) in ("arw", "raw")


@pytest.mark.parametrize("done", [1, 54, 100])
def test_marking_progress_keeps_every_number(done):
    trip = witness("Rhine110-mixed")
    lifts = lift_order(trip, trip.plans[0])
    marked = replace(trip.plans[0], loaded=frozenset(lift.box.id for lift in lifts[:done]))
    assert lift_order(trip, marked) == tuple(x._replace(loaded=x.number <= done) for x in lifts)


def test_the_states_run_from_the_through_cargo_to_the_departure():
    trip = witness("Rhine110-mixed")
    stage = trip.plans[1]
    through = [p for p in stage.placements if p.box.origin != stage.port]
    leg, states = trip.leg(stage.port), list(loading_states(trip, stage))
    assert after_discharge(trip, stage).condition == condition_of(trip.vessel, through, leg)
    last, leaving = states[-1].condition, loading_condition(trip, stage)
    for figure in ("displacement_t", "trim_m", "list_deg", "kg_m", "air_draught_m", "blind_m"):
        assert getattr(last, figure) == pytest.approx(getattr(leaving, figure))
    worst = worst_moment(trip, stage).condition
    states.append(after_discharge(trip, stage))
    assert abs(worst.list_deg) == max(abs(state.condition.list_deg) for state in states)


@pytest.mark.parametrize("ship", [replace(SHIP, rows=4), barge()])
def test_the_worst_moment_with_or_without_a_hull(ship):
    pair = plan([(box("a", t=20), "010302"), (box("b", t=20), "010402")])
    worst = worst_moment(voyage(pair, ship=ship), pair)
    assert (worst.lift.number, worst.moments.heeling_tm) == (1, 75)
    assert (worst.condition is None) == (ship.hull is None)
    assert worst_moment(voyage(plan([]), ship=ship), plan([])) is None
