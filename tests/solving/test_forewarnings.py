"""What is said before planning."""

from dataclasses import replace

import pytest

from benchmarks.river_voyages import stored_voyages
from solver import Box, Event, Hold, Leg, Placement, Slot, Vessel, Voyage, load_vessel, plan_voyage
from solver.cli import main
from solver.domain import TankContent
from solver.domain.hull import Tank
from solver.planning.forewarnings import forewarnings, in_words
from solver.reading import round_trip
from solver.text import LANGUAGES

RHINE = replace(load_vessel("Rhine110"), plugs=1, exceptions=())
SMALL = Vessel("Small", 2, 1, 2, 45_000)


def boxes(count, kg=5_000, origin="A", destination="C", **more):
    return tuple(Box(f"{origin}{n}", origin, destination, kg, **more) for n in range(count))


def voyage(bookings=(), vessel=RHINE, **limits):
    return Voyage(vessel, ("A", "B", "C"), bookings, legs=(Leg("B", **limits),))


def on_last_leg(planned):
    found = forewarnings(planned)
    assert all(line.text(code) for line in in_words(found) for code in LANGUAGES)
    return {w.kind: (round(w.value, 2), round(w.limit, 2)) for w in found if w.port == "B"}


def with_hull(**figures):
    return replace(RHINE, hull=replace(RHINE.hull, **figures))


@pytest.mark.parametrize(
    ("booked", "expected"),
    [
        (voyage(boxes(208)), {}),
        (voyage(boxes(214, length_ft=40)), {"full": (428, 208)}),
        (voyage(boxes(97, length_ft=40)), {"long_boxes": (97, 96)}),
        (voyage(boxes(53, reefer=True)), {"plugs": (53, 52)}),
        (voyage(boxes(105), max_tiers=2), {"tiers": (105, 104)}),
        (voyage(boxes(209), max_tiers=4), {"full": (209, 208)}),
        (voyage(boxes(10), max_cargo_kg=49_000), {"cargo_limit": (50, 49)}),
        (voyage(boxes(10), max_cargo_kg=50_000), {}),
        (voyage(boxes(100, 29_000), max_draught_m=3.4), {"deadweight": (2900, 2802.96)}),
        (voyage(boxes(4, 23_000), SMALL), {"stack_weights": (92, 90)}),
        # Empty she draws 0.87 m amidships and 1.24 m aft; 158 t in the bow bring her level.
        (voyage(boxes(300), max_draught_m=0.95), {"too_deep": (1.01, 0.95)}),
        (voyage(boxes(30), max_draught_m=1.1), {}),
        (
            voyage(boxes(110, 12_000), max_draught_m=2.0, max_air_draught_m=4.5),
            {"draught": (1320, 1286.5), "bridge": (110, 104)},
        ),
        (
            voyage(boxes(150, 15_000), with_hull(fixed_top_m=9), max_air_draught_m=5.6),
            {"too_high": (5.7, 5.6)},
        ),
    ],
)
def test_each_limit_that_binds_is_named_with_its_figures(booked, expected):
    assert on_last_leg(booked) == expected


def test_a_legs_tanks_count():
    ship = with_hull(tanks=(Tank("Ballast", 500, 55, 0.5),))
    assert not on_last_leg(voyage((), ship, max_draught_m=1.2))
    ballasted = voyage((), ship, max_draught_m=1.2, tanks=(TankContent("Ballast", 429.4),))
    assert on_last_leg(ballasted) == {"too_deep": (1.39, 1.2)}


def test_only_what_should_be_aboard_counts():
    arriving = (Placement(Box("X", "", "Beyond", 5_000), Slot(1, 0, 2)),)
    booked = (*boxes(3, destination="B"), *boxes(4, origin="B"))
    assert not on_last_leg(voyage(booked, SMALL))
    over = replace(voyage(booked, SMALL), aboard=arriving)
    assert on_last_leg(over) == {"full": (5, 4)}
    assert not on_last_leg(
        replace(over, bookings=(*booked[:-1], replace(booked[-1], on_hold=True)))
    )
    assert not on_last_leg(plan_voyage(over.with_event(Event("B", (Hold(("B0",)),)))))
    assert not forewarnings(replace(plan_voyage(over), sailed=2))


def test_a_kind_is_worded_once_by_its_worst_leg():
    (line,) = in_words(forewarnings(voyage((*boxes(5), *boxes(2, origin="B")), SMALL)))
    assert line.text() == (
        "The ship is full from B: 7 TEU are booked, and she has 4 slots. At least 3 TEU can't sail."
        " The same goes for the leg from A."
    )


def test_voyages_on_which_every_box_can_sail_draw_none():
    assert [name for name, own in stored_voyages().items() if forewarnings(own)] == []


def test_the_command_says_them_before_it_plans(tmp_path, monkeypatch, capsys):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("solver.cli.plan._solve", interrupted)
    (tmp_path / "b.csv").write_text("origin,destination,weight_kg,count\nA,B,5000,209\nB,C,5000,1")
    (tmp_path / "legs.csv").write_text("port,max_draught_m\nB,0.8")
    main(["plan", "b.csv", "--vessel", "Rhine110", "--legs", "legs.csv"])
    said = capsys.readouterr().err
    assert "Before planning: The draught from B is limited to 0.80 m" in said
    assert "Before planning: The ship is full from A: 209 TEU" in said


def test_no_round_trip_is_sought_through_more_ports_than_a_route_has():
    assert round_trip(Box(f"X{n}", f"P{n}", f"P{(n + 1) % 41}", 5_000) for n in range(41)) == ()
