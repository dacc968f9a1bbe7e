"""Each limit on how the ship floats bites, in the search, within a hair of the checker's figure."""

import math
from dataclasses import replace
from random import Random

import pytest
from tiny_stages import Trial, box, pontoon

from solver.checking import LIMIT_RULES, loading_condition
from solver.domain import InputError, Leg, Overhang, Placement, Slot, Tank, TankContent, Vessel
from solver.problem import TRIM, WEIGHT
from solver.rules import rulebook
from solver.rules.stability import StabilityRule

HAIR = 1e-5
LEAST_BREACH = 1e-8  # the checker sees it, so the search must too
EYE = {"eye_x_m": 4, "eye_z_m": 12}
TANKS = (
    Tank("Slack", 20, 10, 0.4, y_m=2, content_t=0.5, free_surface_tm=30),
    Tank("Full", 10, 42, 0.6, y_m=-1, content_t=10, free_surface_tm=50),
    Tank("Empty", 10, 30, 0.5, content_t=4, free_surface_tm=70),
)


def stowed(seed, book=None, leg=None, **hull):
    """The seed alone decides the stowage. Odd seeds trim by the stern, and their book has MCT."""
    rng = Random(seed)
    book = ({"kml_m": None, "mct_tm_cm": 19} if seed % 2 else {}) | (book or {})
    ship = Vessel("Pontoon", 4, 3, 3, 99_000)
    afloat = pontoon(book, tanks=TANKS, light_lcg_m=19 if seed % 2 else 22.5, box_cg=0.45, **hull)
    spots = rng.sample(2 * list(ship.stacks), 8)
    boxes = [box(f"b{n}", "AB", rng.uniform(5, 25)) for n in range(7)]
    boxes.append(box("high", "AB", overhang=Overhang(height_cm=30)))
    legs = (Leg("A", tanks=(TankContent("Empty", 0),), **leg or {}),)
    trial = Trial(replace(ship, hull=afloat), boxes, legs=legs)
    for booked, spot in zip(boxes, spots, strict=True):
        trial.put(booked.id, *spot)
    return trial


def condition(trial):
    voyage = trial.sailing()
    return loading_condition(voyage, voyage.plans[0])


def broken(trial):
    """The limits that are broken on leaving A, on which the search and the checker must agree."""
    trial.stowage.refresh()
    searched = {breach.rule for breach in trial.stowage.breaches() if not breach.leg}
    assert searched == {v.rule for leg, v in trial.violations() if not leg} & set(LIMIT_RULES)
    return searched


def bites(rule, trial_with, value, step=HAIR):
    within = trial_with(value + step)
    assert broken(within) == set()
    assert all(map(within.rules["Clearance"].allows, within.stowage.boxes()))
    assert broken(trial_with(value - math.copysign(LEAST_BREACH, step))) == {rule}


@pytest.mark.parametrize("seed", range(2))
class TestEachLimit:
    def test_draught(self, seed):
        deepest = condition(stowed(seed)).draught_m
        bites("draught", lambda m: stowed(seed, max_draught_m=m), deepest)
        bites("draught", lambda m: stowed(seed, leg={"max_draught_m": m}, max_draught_m=2), deepest)

    def test_trim(self, seed):
        trim = condition(stowed(seed)).trim_m
        ends = "max_trim_bow_m", "max_trim_stern_m"
        own, other = ends if trim > 0 else reversed(ends)
        assert (trim < 0) == seed % 2
        bites("trim", lambda m: stowed(seed, **{own: m}), abs(trim))
        assert broken(stowed(seed, **{other: 0.0})) == set()

    def test_list(self, seed):
        angle = abs(condition(stowed(seed)).list_deg)
        bites("list_angle", lambda degrees: stowed(seed, max_list_deg=degrees), angle)

    def test_kg(self, seed):
        bites("highest_kg", lambda m: stowed(seed, {"max_kg_m": m}), condition(stowed(seed)).kg_m)

    def test_the_cargos_own_kg(self, seed):
        boxes = stowed(seed).stowage.boxes()
        moment = sum(b.kind.kg * (b.base + 0.45 * (b.top - b.base)) for b in boxes)
        centre = moment / sum(b.kind.kg for b in boxes) / 1000
        for ships in None, 20:
            book = {"max_kg_m": ships}
            bites("highest_kg", lambda m, b=book: stowed(seed, b | {"max_cargo_kg_m": m}), centre)

    def test_gm(self, seed):
        afloat = condition(stowed(seed))
        bites("least_gm", lambda m: stowed(seed, min_gm_m=m), afloat.gm_m, -HAIR)
        bites("least_gm", lambda m: stowed(seed, {"km_m": m}), afloat.kg_m, 0.002)

    @pytest.mark.parametrize(
        "top", [{}, *({"fixed_top_m": 11, "fixed_top_x_m": x} for x in (None, 3, 22, 47))]
    )
    def test_bridge(self, seed, top):
        height = condition(stowed(seed, **top)).air_draught_m
        bites("air_draught", lambda m: stowed(seed, leg={"max_air_draught_m": m}, **top), height)

    @pytest.mark.parametrize("eye", [EYE, {"eye_x_m": 30, "eye_z_m": 6.1}])
    def test_sight(self, seed, eye):
        blind = condition(stowed(seed, **eye)).blind_m
        bites("blind_zone", lambda m: stowed(seed, max_blind_m=m, **eye), blind, 1e-3)


@pytest.mark.parametrize("spot", [(1, 1), (3, 2)])
@pytest.mark.parametrize("rule", ["fore_aft", "port_starboard"])
def test_a_weight_difference_may_be_on_its_limit(rule, spot):
    for limit, found in (10_000, set()), (9_999, {f"{rule}_balance"}):
        trial = Trial(Vessel("Tiny", 2, 2, 2, 50_000, **{f"{rule}_limit_kg": limit}), [box("a")])
        trial.put("a", *spot)
        assert broken(trial) == found


def loaded(tonnes, fixed=(), legs=(), **hull):
    ship = Vessel("Pontoon", 4, 3, 3, 99_000, hull=pontoon(**hull))
    return Trial(ship, [box("a", "AB", tonnes)], fixed, legs=legs)


@pytest.mark.parametrize(("limit_m", "key"), [(0.8, "too_deep"), (0.5, "too_deep_empty")])
def test_a_draught_that_leaves_no_room_for_any_cargo_is_told_apart(limit_m, key):
    rules = loaded(10, max_draught_m=limit_m).book.rules
    (rule,) = (rule for rule in rules if isinstance(rule, StabilityRule))
    assert rule.why_overloaded(0, 1).key == f"ashore.{key}"


def test_the_draught_limits_the_cargo_and_nothing_joins_what_is_too_deep_already():
    assert loaded(10).book.cargo_limits == [math.inf] * 3
    assert loaded(10, max_draught_m=0.8).book.cargo_limits == pytest.approx([110_000] * 3)
    assert loaded(10, max_draught_m=3).book.cargo_limits == [1_100_000] * 3
    for tonnes, limit in (200, 200_000), (200.001, 200_001):
        fixed = [Placement(box("fact", "AB", tonnes), Slot(1, 0, 2))]
        assert loaded(10, fixed, max_draught_m=1).book.cargo_limits == [limit, 200_000, 200_000]


def test_a_load_outside_the_table_is_refused_with_the_row_that_it_passes():
    assert loaded(1_100).rules["Stability"] and loaded(1, light_t=112.5).rules["Stability"]
    assert loaded(2_000, max_draught_m=2).book.cargo_limits[0] == 650_000
    with pytest.raises(InputError, match=r"row 6.*1,?350|1,?350.*row 6") as beyond:
        loaded(1_100.001)
    with pytest.raises(InputError, match=r"112\.5") as below:
        loaded(0.1, light_t=112)
    keys = [error.value.problems[0].message.key for error in (beyond, below)]
    assert keys == ["voyage.beyond_table", "voyage.below_table"]


def test_the_most_cargo_is_read_between_the_two_nearest_rows():
    *shallow, deepest = pontoon().hydrostatics
    flared = (*shallow, replace(deepest, displacement_t=1_500))
    assert loaded(1, hydrostatics=flared, max_draught_m=2.5).book.cargo_limits[0] == 950_000


def test_an_empty_ship_has_no_cargo_to_be_too_high():
    (band,) = (
        loaded(1, book={"max_kg_m": None, "max_cargo_kg_m": 3}).rules["Stability"].bands(0, [0] * 4)
    )
    assert band.rule == "least_gm"


def test_the_tallest_box_decides_whether_a_bridge_is_in_reach():
    boxes = [box("low", size_type="28G1"), box("tall", overhang=Overhang(height_cm=100))]
    ship = Vessel("Pontoon", 4, 3, 3, 99_000, hull=pontoon())
    assert Trial(ship, boxes, legs=(Leg("A", max_air_draught_m=10),)).stowage.limits.ceilings


def under_bridge(metres, **hull):
    """With 200 t aboard the pontoon draws 1 m."""
    return loaded(200, legs=(Leg("A", max_air_draught_m=metres),), **hull)


@pytest.mark.parametrize(
    ("hull", "bay", "gained_m"),
    [
        ({}, 1, 0.5 * 16 / 50),  # with no limit, the trim is taken as 1 % of the length at most
        ({}, 7, 0.5 * 2.39 / 50),
        ({"max_trim_bow_m": 0.2, "max_trim_stern_m": 0.9}, 1, 0.2 * 16 / 50),
        ({"max_trim_bow_m": 0.2, "max_trim_stern_m": 0.9}, 7, 0.9 * 2.39 / 50),
    ],
)
def test_a_top_is_refused_outright_only_if_no_trim_brings_it_under_the_bridge(hull, bay, gained_m):
    needed = 0.5 + 2.591 - 1 - gained_m
    for spare_m in HAIR, -HAIR:
        trial = under_bridge(needed + spare_m, **hull)
        rule, entry = trial.rules["Clearance"], trial.entry("a", bay, 0)
        room = rule.spare_mm(trial.stowage.piles[entry.spot.cell], entry.spot, entry.kind.layer)
        assert room == pytest.approx(2591 + 1000 * spare_m, abs=1e-3)
        assert rule.allows(trial.put("a", bay, 0)) == (spare_m > 0)


@pytest.mark.parametrize("ft", [20, 40])
def test_a_repair_counts_the_height_under_a_bridge(ft):
    level = {"max_trim_bow_m": 0, "max_trim_stern_m": 0, "max_draught_m": 0.6}
    ship, bay = Vessel("Pontoon", 2, 1, 3, 99_000, hull=pontoon(**level)), ft // 20
    code = f"{ft // 10}2G1"
    high = box("b", "AB", 50, ft, size_type=code, overhang=Overhang(height_cm=10))
    boxes = [box("a", "AB", 10, ft, size_type=code), high]
    needed = 0.5 + 2 * 2.591 + 0.1 - 0.6
    for spare_m, found in (HAIR, set()), (-HAIR, {"clearance"}):
        trial = Trial(ship, boxes, legs=(Leg("A", max_air_draught_m=needed + spare_m),))
        assert trial.repair([trial.entry(name, bay, 0) for name in "ab"]) == found
        trial.put("a", bay, 0)
        kind, spot = trial.entry("b", bay, 0)
        room = trial.stowage.room(spot, kind)
        assert room.mm == pytest.approx(2691 + 1000 * spare_m, abs=1e-3)


@pytest.mark.parametrize("trim", [{"max_trim_bow_m": 0}, {"max_trim_stern_m": 0}])
def test_both_ends_of_a_long_box_must_pass_its_lowest_bridge(trim):
    """She trims one way at most, which lowers one end of the box by 6 cm more than the other."""
    first_bay, gained_m = (40, 0.0987) if "max_trim_stern_m" in trim else (14, 0.1)
    ship = Vessel("Pontoon", 2, 1, 3, 999_000, hull=pontoon(first_bay_x_m=first_bay, **trim))
    needed = 0.5 + 2.896 - 1 - gained_m
    for spare_m in HAIR, -HAIR:
        legs = (Leg("B", max_air_draught_m=needed + spare_m),)
        trial = Trial(ship, [box("long", t=200, ft=40)], legs=legs)
        assert trial.rules["Clearance"].allows(trial.put("long", 2, 0)) == (spare_m > 0)


def test_a_ceiling_is_kept_for_stacks_that_only_the_trim_could_raise_to_it():
    """Three tiers are 7.72 m above the water on an even keel, and every bay is aft."""
    assert under_bridge(8, first_bay_x_m=22, max_trim_bow_m=0).stowage.limits.ceilings


def test_a_bridge_that_no_stack_can_reach_sets_no_ceiling():
    assert not under_bridge(9).stowage.limits.ceilings
    assert under_bridge(8).stowage.limits.ceilings


@pytest.mark.parametrize(("x", "axis"), [(3, TRIM), (20, WEIGHT), (28, WEIGHT), (47, TRIM)])
def test_the_ships_own_top_asks_for_trim_near_an_end_and_for_weight_amidships(x, axis):
    trial = under_bridge(9, fixed_top_m=11.1, fixed_top_x_m=x)
    (band,) = trial.rules["Clearance"].bands(0, [650_000, 0, 0, 0])
    assert band.axis == axis
    if axis == WEIGHT:  # another 10 cm take 45 t, give or take the trim
        assert band.low == pytest.approx(695_000, abs=15_000)


@pytest.mark.parametrize(("rows", "thin"), [((1, 2, 1, 2, 1, 2), 0), ((1, 1, 2, 2, 2, 2), 1)])
def test_a_later_ports_few_boxes_are_not_counted_on_to_balance_the_ship(rows, thin):
    """Both stowages leave each port upright, but the second lists if customs holds B's boxes."""
    boxes = [box(f"b{n}", flow) for n, flow in enumerate(["AC", "AC", "AB", "AB", "BC", "BC"])]
    trial = Trial(Vessel("Tiny", 1, 2, 4, 99_000, port_starboard_limit_kg=5_000), boxes)
    for booked, row in zip(boxes, rows, strict=True):
        trial.put(booked.id, 1, row)
    assert trial.stowage.breaches() == []
    assert trial.stowage.cost().thin_margins == thin


@pytest.mark.parametrize("half_an_eye", [{"eye_x_m": 4}, {"eye_z_m": 1}])
def test_the_blind_zone_is_limited_only_with_both_figures_of_the_eye(half_an_eye):
    assert broken(stowed(0, max_blind_m=1, **half_an_eye)) == set()


def test_without_a_look_ahead_the_draught_limits_only_this_departures_cargo():
    ship = Vessel("Pontoon", 4, 3, 3, 99_000, hull=pontoon(max_draught_m=1))
    stage = replace(Trial(ship, [box("a")]).stage, judged_legs=1)
    assert rulebook(stage).cargo_limits == [200_000, math.inf, math.inf]
