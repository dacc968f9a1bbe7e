"""Carry out the numbered lifts on a model of the ship, through random days in port."""

from dataclasses import replace
from random import Random

import pytest
from voyage_kit import box, planned, ship, slots

from benchmarks.river_voyages import stored_voyage
from solver import plan_voyage
from solver.checking import cargo_moments, condition_of
from solver.domain import (
    Add,
    Amend,
    Box,
    Event,
    Hold,
    LoadedAt,
    MarkLoaded,
    Placement,
    Release,
    Settings,
    Slot,
    Vessel,
    Voyage,
)
from solver.lifts import (
    after_discharge,
    discharge_at,
    lift_order,
    loading_states,
    remaining_lifts,
    restows_at,
)
from solver.planning import loaded_up_to, next_plan
from solver.reading import load_vessel

PORTS = tuple("ABCD")


class Ship:
    """Fails on any lift that a crane could not make."""

    def __init__(self, placements):
        self.slots = {box.id: slot for box, slot in placements}

    def has(self, slot, tiers_up):
        cells = {(key, s.tier) for s in self.slots.values() for key in s.stacks}
        return [(key, slot.tier + 2 * tiers_up) in cells for key in slot.stacks]

    def work(self, lifts):
        for lift in lifts:
            assert not any(self.has(lift.slot, 1))
            if lift.off:
                assert self.slots.pop(lift.box.id) == lift.slot
            else:
                assert lift.box.id not in self.slots and not any(self.has(lift.slot, 0))
                assert lift.slot.level == 1 or all(self.has(lift.slot, -1))
                self.slots[lift.box.id] = lift.slot
        return self

    def holds(self, plan):
        return self.slots == {box.id: slot for box, slot in plan.placements}


def random_voyage(rng, bays=4):
    """A small ship that arrives with overstows, and is booked nearly full."""

    def box(name, origin, ft=None):
        end = rng.choice(PORTS[PORTS.index(origin) + 1 :] if origin in PORTS else PORTS)
        return Box(name, origin, end, 1000 * rng.randint(5, 20), ft or rng.choice((20, 20, 40)))

    aboard = [
        Placement(box(f"X{bay}{row}{tier}", "X", 20), Slot(bay, row, tier))
        for bay in (1, 3)
        for row in (1, 2)
        for tier in range(2, 2 * rng.randint(1, 3) + 1, 2)
    ]
    bookings = [box(f"{port}{n}", port) for port in PORTS[:-1] for n in range(bays + 2)]
    vessel = Vessel("Small", bays, 2, 3, 90_000, 500_000, 500_000)
    settings = Settings(restows=rng.random() < 0.7)
    return Voyage(vessel, PORTS, tuple(bookings), settings=settings, aboard=tuple(aboard))


def a_change(rng, plan):
    own = [box.id for box, _ in plan.placements if box.origin == plan.port]
    changes = [Add((Box(f"late{plan.port}{plan.stage}", plan.port, PORTS[-1], 9_000),))]
    changes += [Hold((rng.choice(ids),)) for ids in (own, sorted({*own} & plan.loaded)) if ids]
    return Event(plan.port, (rng.choice(changes + [Release((b.id,)) for b in plan.held[:1]]),))


def work_a_voyage(seed, bays=4):
    """Follow the crane from call to call, and return the kinds of lift that it made."""
    rng = Random(seed)
    voyage = plan_voyage(random_voyage(rng, bays))
    ship, made = Ship(voyage.arrival), set()
    for port in PORTS[:-1]:
        ship.work(discharge_at(voyage, port))
        for _ in range(2):
            plan = voyage.last_plan(port)
            order, to_do = lift_order(voyage, plan), remaining_lifts(voyage, plan)
            if stops := [x.number for x in to_do if not x.off and rng.random() < 0.5]:
                done = stops[len(stops) // 2]
                ship.work(x for x in to_do if x.number <= done)
                voyage = plan_voyage(voyage.with_event(loaded_up_to(voyage, port, done)))
                ticked = tuple(x._replace(loaded=x.number <= done) for x in order)
                assert lift_order(voyage, voyage.last_plan(port)) == ticked
            past = [x[:3] for x in lift_order(voyage, voyage.last_plan(port)) if x.loaded]
            voyage = plan_voyage(voyage.with_event(a_change(rng, voyage.last_plan(port))))
            assert [x[:3] for x in lift_order(voyage, voyage.last_plan(port)) if x.loaded] == past
        plan = voyage.last_plan(port)
        assert ship.work(remaining_lifts(voyage, plan)).holds(plan)
        order = lift_order(voyage, plan)
        assert Ship(voyage.arriving(port)).work([*discharge_at(voyage, port), *order]).holds(plan)
        assert [lift.number for lift in order] == list(range(1, len(order) + 1))
        assert {*plan.rehandled} <= {restow.on.box.id for restow in restows_at(voyage, plan)}
        if states := list(loading_states(voyage, plan)):
            leaving = cargo_moments(voyage.vessel, plan.placements)
            assert states[-1].moments == pytest.approx(leaving, abs=1e-6)
        made |= {lift.action for lift in order}
    return made


def test_the_remaining_lifts_can_be_carried_out_after_every_replan():
    made = set().union(*map(work_a_voyage, range(4)))
    assert made == {"load", "take_off", "restow_off", "restow_on"}


def test_the_condition_in_port_counts_the_arrival_and_its_restows():
    def forty(name, destination, *slot):
        return Placement(Box(name, "X", destination, 25_000, 40), Slot(*slot))

    staying = [forty(f"s{bay}{row}", "B", bay, row, 2) for bay in (2, 6, 14) for row in (1, 2)]
    overstow = forty("under", "A", 10, 1, 2), forty("over", "B", 10, 1, 4)
    ship = load_vessel("Canal86")
    ship = replace(ship, hull=replace(ship.hull, max_trim_stern_m=2.0))
    voyage = plan_voyage(Voyage(ship, ("A", "B"), (), aboard=(*staying, *overstow)))
    plan, leg = voyage.plans[0], voyage.leg("A")
    off = [(lift.box.id, lift.action) for lift in discharge_at(voyage, "A")]
    assert off == [("over", "restow_off"), ("under", "take_off")]
    assert after_discharge(voyage, plan).condition == condition_of(ship, staying, leg)
    (state,) = loading_states(voyage, plan)
    assert state.lift.action == "restow_on"
    assert state.condition.kg_m == pytest.approx(condition_of(ship, plan.placements, leg).kg_m)


def test_a_held_box_is_off_once_a_loaded_one_is_recorded_in_its_slot():
    trip = planned(ship(2, 1, 1), "AB", [box("held", "AB", 7), box("other", "AB", 8)])
    slot = slots(trip.plans[0])["held"]
    for action in MarkLoaded(("held", "other")), Hold(("held",)), LoadedAt("other", slot):
        trip = plan_voyage(trip.with_event(Event("A", (action,))))
    lifts = lift_order(trip, trip.plans[-1])
    made = [(lift.box.id, lift.action) for lift in lifts if lift.loaded and lift.slot == slot]
    assert made == [("held", "load"), ("held", "take_off"), ("other", "load")] and len(lifts) == 3


@pytest.fixture(scope="module")
def half_loaded():
    voyage = plan_voyage(replace(stored_voyage("Canal86-mixed"), events=()))
    return plan_voyage(voyage.with_event(loaded_up_to(voyage, voyage.ports[0], 15)))


def numbers(voyage, *actions):
    port = voyage.ports[0]
    voyage = voyage.with_event(Event(port, actions)) if actions else voyage
    plan = next_plan(voyage) if actions else voyage.last_plan(port)
    return [(lift.box.id, lift.slot, lift.off) for lift in lift_order(voyage, plan)]


def test_a_corrected_weight_changes_no_lift_number(half_loaded):
    printed = numbers(half_loaded)
    boxes = {box.id: box for box in half_loaded.bookings}
    corrected = (boxes[printed[at][0]] for at in (3, 20))
    heavier = tuple(replace(box, weight_kg=box.weight_kg + 300) for box in corrected)
    assert numbers(half_loaded, Amend(heavier)) == printed


def test_a_late_box_is_lifted_last(half_loaded):
    printed = numbers(half_loaded)
    *same, last = numbers(half_loaded, Add((Box("late", *half_loaded.ports[:2], 4_000),)))
    assert (same, last[0]) == (printed, "late")


def test_the_lifts_that_are_done_keep_their_numbers_when_a_loaded_box_is_held(half_loaded):
    printed = numbers(half_loaded)
    after = numbers(half_loaded, Hold((printed[14][0],)))
    assert after[:16] == [*printed[:15], (*printed[14][:2], True)]


@pytest.mark.parametrize("marked", [15, 17])
def test_a_box_that_went_on_and_off_keeps_its_lifts_when_one_is_taken_out_of_turn(
    half_loaded, marked
):
    port = half_loaded.ports[0]
    held = Hold((numbers(half_loaded)[14][0],))
    voyage = plan_voyage(half_loaded.with_event(Event(port, (held,))))
    if marked > 15:
        voyage = plan_voyage(voyage.with_event(loaded_up_to(voyage, port, marked)))
    printed = numbers(voyage)
    early = next(at for at, (_, slot, _) in enumerate(printed) if at > 17 and slot.level == 1)
    after = numbers(voyage, MarkLoaded((printed[early][0],)))
    assert after[:17] == [*printed[:16], printed[16 if marked > 15 else early]]
    assert sorted(after) == sorted(printed)
