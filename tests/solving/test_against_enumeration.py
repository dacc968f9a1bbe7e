"""On tiny ships, try every stowage, judge each with the checker alone, and compare the best."""

import itertools
from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from voyage_kit import random_box, random_ship, voyage

from solver.checking import BALANCE_RULES, check_plan
from solver.domain import Add, Hold, Placement, Slot, balance, figures, forty_bay
from solver.methods import plan_voyage


def stowages(vessel, boxes):
    """Each box in each stack or ashore, piled in each order that could be right."""
    pairs = {(forty_bay(bay), row) for bay, row in vessel.stacks}
    pairs = sorted(p for p in pairs if all(s in vessel.stacks for s in Slot(*p, 2).stacks))
    boxes = sorted(boxes, key=lambda b: (b.teu, -ord(b.destination), not b.reefer, -b.weight_kg))
    homes = [[None, *(pairs if box.teu == 2 else vessel.stacks)] for box in boxes]
    for choice in itertools.product(*homes):
        height, placements = Counter(), []
        for box, home in zip(boxes, choice, strict=True):
            if home:
                stacks = Slot(*home, 2).stacks
                level = 1 + max(height[s] for s in stacks)
                dict.update(height, dict.fromkeys(stacks, level))
                placements.append(Placement(box, Slot(*home, 2 * level)))
        if all(height[s] <= vessel.stacks[s].tiers for s in height):
            yield tuple(placements), [b for b, home in zip(boxes, choice, strict=True) if not home]


def merit(trip, placements, left, previous):
    vessel, excess = trip.vessel, 0
    for aboard in placements, [p for p in placements if p.box.destination == "C"]:
        tilt = balance(vessel, aboard)
        excess += max(0, abs(tilt.fore_aft) - vessel.fore_aft_limit_kg)
        excess += max(0, abs(tilt.port_starboard) - vessel.port_starboard_limit_kg)
    f1, f2, moved = figures(previous and previous.placements, placements)
    return excess, len(left), sum(box.priority for box in left), moved, f2, f1


def best_by_enumeration(trip, plan, previous):
    excused = {*BALANCE_RULES, "reported_figures"}
    options = sorted(
        stowages(trip.vessel, plan.booked), key=lambda option: merit(trip, *option, previous)
    )
    for placements, left in options:
        trial = replace(plan, placements=placements, ashore=tuple((box, None) for box in left))
        if all(v.rule in excused for v in check_plan(trip, trial, previous)):
            return merit(trip, placements, left, previous)


def compare(seed):
    rng = Random(seed)
    vessel = random_ship(rng, most_bays=3, most_rows=2, most_tiers=3)
    boxes = [replace(random_box(rng, f"N{n}", "ABC", 0), on_hold=False) for n in range(6)]
    trip = voyage(vessel, "ABC", boxes[:5], ("A", Hold((boxes[0].id,)), Add((boxes[5],))))
    trip = plan_voyage(trip)
    previous = None
    for plan in trip.plans_at("A"):
        ours = merit(trip, plan.placements, [box for box, _ in plan.ashore], previous)
        yield plan, ours, best_by_enumeration(trip, plan, previous)
        previous = plan


@pytest.mark.parametrize("seed", range(30))
def test_practical_plans_are_the_best_there_are(seed):
    for plan, ours, best in compare(seed):
        assert ours[:3] == best[:3]
        if not plan.ashore:
            assert ours == best
