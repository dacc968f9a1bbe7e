"""The benchmarks' own arithmetic, against known values."""

from random import Random

import pytest

from benchmarks.at_the_quay import Move, measure
from benchmarks.idle_bound import least_idle_s
from benchmarks.liner_voyages import SERVICES, liner_voyage, stored_liner
from benchmarks.liners import witness_work
from solver import Box, Slot, Voyage, load_vessel
from solver.planning import check_voyage
from solver.planning.forewarnings import forewarnings


def test_a_witness_has_its_recorded_idle_time_and_bending():
    vessel, work = stored_liner("Rhine110-round-1").vessel, witness_work("Rhine110-round-1")
    assert measure(vessel, work).idle_s == pytest.approx(2124.0, abs=0.05)
    first_call = measure(vessel, {"Duisburg": work["Duisburg"]})
    assert first_call.bending == pytest.approx(9_444 / 10_330, abs=0.001)


def test_a_box_is_buried_only_by_one_for_another_terminal_of_its_port():
    ends = "Sea/Three", "Sea/Two", "Sea/Two", "Near"
    boxes = [Box(f"X{n}", "Home", end, 2_250 + 9_000 * n) for n, end in enumerate(ends)]
    on = [Move(box, Slot(1, 1, 2 + 2 * n), off=False) for n, box in enumerate(boxes)]
    work = {"Home": on, "Near": [on[3]._replace(off=True)], "Sea/Two": []}
    figures = measure(load_vessel("Rhine110"), work)
    assert figures.percent("over another terminal", "for terminals") == "66.7"
    assert figures.percent("laden on empty", "laden") == "100.0"


def test_the_bound_on_idle_time_counts_bays_metres_and_lengths():
    def bound(twenties, forties, kg=10_000):
        lengths = [20] * twenties + [40] * forties
        boxes = tuple(Box(f"X{n}", "A", "B", kg, ft) for n, ft in enumerate(lengths))
        return least_idle_s(Voyage(load_vessel("Rhine110"), ("A", "B"), boxes)) / 2

    assert bound(16, 0) == bound(0, 16) == 0
    assert bound(17, 0) == bound(16, 0, kg=23_000) == pytest.approx(30 + 6.13 / 0.75)
    assert bound(1, 1) == pytest.approx(30 + 3.065 / 0.75 + 30)
    assert bound(16, 16) == pytest.approx(30 + 9.195 / 0.75 + 30)
    assert 0 < least_idle_s(stored_liner("Rhine110-round-1")) < 2124


def test_generated_liners_are_sound_and_not_overbooked():
    for name in "Canal86-down", "Canal86-up", "Canal86-round":
        voyage = liner_voyage(SERVICES[name], Random(1))
        check_voyage(voyage)
        assert len(voyage.bookings) > 20 and not forewarnings(voyage)
