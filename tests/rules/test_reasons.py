"""The reason that each rule gives for a box ashore, with the figures that would let it sail."""

from dataclasses import replace

import pytest
from tiny_stages import Trial, box, pontoon

from solver.domain import Leg, Overhang, Placement, Slot, StackException, Vessel
from solver.problem import Entry

PAIR = Vessel("Pair", 2, 1, 2, 30_000)
ONE = replace(PAIR, bays=1)
AFLOAT = replace(PAIR, hull=pontoon(max_trim_bow_m=0, max_trim_stern_m=0))
WIDE = {"overhang": Overhang(back_cm=9)}


def why(rule, ship, waiting, *stowage, **details):
    """Offer a box every spot, and return the rule's reason as its name and its figures."""
    trial = Trial(ship, [waiting, *(own for own, _ in stowage)], **details)
    for own, bay in stowage:
        trial.put(own.id, bay, 0)
    asked, kind = trial.rules[rule], trial.kinds[waiting.id]
    spots = trial.stage.spots_by_teu[kind.teu]
    refused = []
    for spot in (spot for spot in spots if asked.suits(kind, spot)):
        pile = trial.pile_with(Entry(kind, spot))
        pairs = asked.conflicts(trial.piles(pile), [pile.cell])
        refused += [b for b in pile.loose if not asked.allows(b)][:1]
        refused += [b for pair in pairs for b in pair if b.kind is not kind][:1]
    reason = asked.why_refused(kind, refused) if refused else asked.why_unsuited(kind, spots)
    return reason.key.removeprefix("ashore."), {name: str(value) for name, value in reason.values}


def test_stacking():
    x, a, b, near = box("x"), box("a"), box("b"), box("near", "AB")
    long, later = box("long", ft=40), box("later", "BD")
    assert why("Stacking", ONE, x, (a, 1), (b, 1)) == ("full", {"teu": "1"})
    assert why("Stacking", PAIR, long, (a, 1)) == ("no_level_pair", {"teu": "2"})
    assert why("Stacking", PAIR, x, (long, 2)) == ("tips", {"teu": "1"})
    assert why("Stacking", ONE, later, (a, 1)) == ("order", {"destination": "D"})
    top = replace(a, no_overstow=True)
    assert (
        why("Stacking", ONE, replace(near, origin="B", destination="C"), (top, 1))[0]
        == "no_overstow"
    )
    assert why("Stacking", PAIR, later, (top, 1), (b, 3))[0] == "order"


def test_weight():
    ship = replace(PAIR, exceptions=(StackException(1, 0, weight_kg=12_000),))
    assert why("Weight", ship, box("x", t=31)) == ("too_heavy", {"weight": "31", "limit": "30"})
    assert why("Weight", ship, box("x", t=25, ft=40))[1] == {"weight": "25", "limit": "24"}
    stowage = (box("a", t=10), 1), (box("b", t=25), 3)
    assert why("Weight", ship, box("x", t=9), *stowage) == (
        "stack_weight",
        {"spare": "5", "short": "4"},
    )
    assert why("Weight", ship, box("x", t=9, ft=40), *stowage)[1] == {"spare": "4", "short": "5"}
    assert why("Weight", ONE, box("x", t=9), (box("a", t=30), 1))[1] == {"spare": "0", "short": "9"}


def test_plugs_and_45_ft_positions():
    cold, long = box("x", reefer=True), box("x", ft=45)
    assert why("Reefer", ONE, cold)[0] == "no_plug"
    assert why("Reefer", replace(ONE, plugs=1), cold, (box("a", "AD"), 1))[0] == "plugs_taken"
    assert why("FortyFive", PAIR, long)[0] == "no_45_position"
    half = replace(PAIR, exceptions=(StackException(3, 0, allows_45=True),))
    assert why("FortyFive", half, long) == ("45_not_a_pair", {"bays": "03"})


def test_a_bridge_names_the_tightest_leg():
    legs = Leg("A", max_tiers=2), Leg("B", max_tiers=1)
    found = why("Clearance", ONE, box("x"), (box("a"), 1), legs=legs)
    assert found == ("bridge", {"port": "B", "tiers": "1"})


@pytest.mark.parametrize("sight", [{}, {"eye_x_m": 4, "eye_z_m": 12, "max_blind_m": 350}])
def test_headroom_is_counted_from_the_lowest_free_slot(sight):
    """With 20 t aboard she draws 0.6 m, and a box on the floor is 2.491 m above the water."""
    ship = replace(AFLOAT, hull=replace(AFLOAT.hull, **sight))
    legs = Leg("A", 1, max_air_draught_m=2.4), Leg("B", max_air_draught_m=2)
    found = why("Clearance", replace(ship, tiers=3), box("x"), (box("a"), 1), legs=legs)
    assert found == ("air_draught", {"port": "B", "over": "0.5"})


@pytest.mark.parametrize(("hazard", "reason"), [("5.1", "segregation"), ("6.2", "bulkhead")])
def test_dangerous_goods_name_the_box_that_keeps_them_ashore(hazard, reason):
    found = why("Segregation", PAIR, box("x", dangerous="3"), (box("a", dangerous=hazard), 1))
    assert found == (reason, {"own": "3", "id": "a", "other": hazard})


def test_overhangs():
    assert why("Overhang", ONE, box("x", **WIDE))[0] == "no_neighbour"
    assert why("Overhang", PAIR, box("x", **WIDE), (box("a"), 3))[0] == "overhang"
    assert why("Overhang", PAIR, box("x"), (box("a", **WIDE), 1))[0] == "under_overhang"


def test_the_least_overshoot_is_the_one_that_is_named():
    legs, half = (Leg("A", max_air_draught_m=2),), box("a", size_type="28G1")
    assert why("Clearance", AFLOAT, box("x", t=10), (half, 1), legs=legs)[1]["over"] == "0.5"


def test_a_box_that_is_only_too_high_is_kept_ashore_by_its_neighbours_overhang():
    high = box("x", overhang=Overhang(height_cm=9))
    assert why("Overhang", PAIR, high, (box("a", **WIDE), 1))[0] == "under_overhang"


def test_a_long_box_is_too_high_by_its_worse_end():
    """She draws 0.6 m. A metre's trim by the bow lowers bay 01 by 0.32 m, and bay 03 by 0.197 m."""
    ship = replace(PAIR, hull=pontoon(max_trim_bow_m=1))
    found = why("Clearance", ship, box("x", t=20, ft=40), legs=(Leg("A", max_air_draught_m=2),))
    assert found == ("air_draught", {"port": "A", "over": "0.6"})  # 0.5 + 2.896 - 0.6 - 0.197 - 2


@pytest.mark.parametrize(("bridge", "reason"), [(1.4, "air_draught"), (1.6, "blind_zone")])
def test_of_bridge_and_sight_the_lower_as_she_is_loaded_is_named(bridge, reason):
    """She draws 1 m. Over the edge of bay 01, at 43 m, the sight line is 1.5 m above water."""
    sight = {"eye_x_m": 3, "eye_z_m": 4, "max_blind_m": 33, "bay_pitch_m": 6, "max_draught_m": 2}
    ship = replace(ONE, stack_weight_kg=200_000, hull=replace(AFLOAT.hull, **sight))
    found = why("Clearance", ship, box("x", "AB", 200), legs=(Leg("A", max_air_draught_m=bridge),))
    assert found[0] == reason


def fixed_reason(waiting, *fixed, ship):
    facts = [Placement(own, Slot(bay, 0, tier)) for own, bay, tier in fixed]
    trial = Trial(ship, [waiting], facts)
    reason = trial.rules["Reefer"].why_refused(trial.kinds[waiting.id], [])
    return reason.key.removeprefix("ashore."), dict(reason.values)


def test_a_reefer_is_told_when_fixed_boxes_keep_it_from_every_plug():
    cold, a, b = box("x", reefer=True), box("a"), box("b")
    ship = replace(PAIR, bays=3, exceptions=tuple(StackException(n, 0, plugs=2) for n in (1, 3)))
    full, shut = [(a, 1, 2), (b, 1, 4)], ("plugs_under_fixed", {"bays": "01, 03"})
    assert fixed_reason(cold, *full, (box("top", no_overstow=True), 3, 2), ship=ship) == shut
    assert fixed_reason(cold, (box("long", ft=40), 2, 2), ship=ship) == shut
    assert fixed_reason(cold, *full, (box("c"), 3, 2), ship=ship) == ("plugs_taken", {})


def test_dangerous_goods_name_the_strictest_box_in_their_way_and_then_the_one_most_often_so():
    hazards = {"x": "3", "mild": "2.2", "once": "5.1", "twice": "5.2", "far": "1.1", "dry": ""}
    trial = Trial(PAIR, [box(name, dangerous=hazard) for name, hazard in hazards.items()])
    stowed = {name: trial.put(name, 1, 0) for name in hazards}

    def named(*names):
        reason = trial.rules["Segregation"].why_refused(
            trial.kinds["x"], [stowed[n] for n in names]
        )
        return reason.key.removeprefix("ashore."), dict(reason.values).get("id")

    assert named("mild") == ("segregation", "mild")
    assert named("mild", "mild", "mild", "once", "twice", "twice") == ("segregation", "twice")
    assert named("once", "far") == ("far_apart", "far")
    assert named("x", "dry") == ("dangerous_positions_taken", None)
