"""The crane's time, the limits in port and the bending band, against figures worked by hand."""

from dataclasses import replace

import pytest

from solver.domain import SHIPS, CraneTimes, Leg, Settings, Tank, TankContent, Voyage
from solver.domain.quay import bending_arm, bending_band, crane_work, idle_seconds, port_limits
from solver.reading import load_vessel

RHINE = load_vessel("Rhine110")


@pytest.mark.parametrize(
    ("last", "following", "seconds"),
    [
        ((2, 40), (2, 40), 0),
        ((2, 40), (2, 45), 30),
        ((1, 20), (2, 40), 60 + 3.065 / 0.75),
        ((7, 20), (1, 20), 30 + 3 * 6.13 / 0.75),
    ],
)
def test_idle_seconds(last, following, seconds):
    for ship in RHINE, SHIPS["S1"]:
        assert idle_seconds(ship, CraneTimes(), last, following) == pytest.approx(seconds)


def test_a_call_is_counted_and_timed():
    times = CraneTimes(lift_s=100, gantry_s=10, gantry_m_per_s=6.13, spreader_s=5)
    work = crane_work(RHINE, times, [(1, 20), (1, 20), (3, 20), (2, 40)])
    assert work == pytest.approx((4, 2, 1, 26.5, 426.5))
    assert crane_work(RHINE, times, []) == (0, 0, 0, 0, 0)


def test_limits_in_port():
    assert port_limits(RHINE.hull) == pytest.approx((2, 1.65))
    own = replace(RHINE.hull, max_list_in_port_deg=1, max_trim_in_port_m=0.8)
    assert port_limits(own) == (1, 0.8)


def test_bunched_cargo_bends_the_hull_more():
    for metres, moment in (40, 8750), (80, 3750):
        points = [55 - metres / 2 + metres * (n + 0.5) / 1000 for n in range(1000)]
        assert sum(bending_arm(RHINE.hull, x) for x in points) == pytest.approx(moment)


def test_the_guard_holds_on_each_side_that_the_book_leaves_open():
    assert bending_band(RHINE, Leg("A")) == pytest.approx((-2582.5, 10330, False, False), abs=0.1)
    peak = Tank("Peak", 100, 105, 1, content_t=20)
    hull = replace(RHINE.hull, max_sagging_tm=8000, light_bending_tm=-1000, tanks=(peak,))
    leg = Leg("A", tanks=(TankContent("Peak", 60),))  # 40 t more, at -11.25 t·m a tonne
    band = bending_band(replace(RHINE, hull=hull), leg)
    assert band == pytest.approx((-2582.5, 9450, False, True), abs=0.1)
    band = bending_band(replace(RHINE, hull=replace(hull, max_hogging_tm=5000)), leg)
    assert band == pytest.approx((-3550, 9450, True, True))


@pytest.mark.parametrize(
    ("asked", "with_hull", "without"),
    [
        (Settings(), "blocks", "compact"),
        (Settings(stow="blocks"), "blocks", "blocks"),
        (Settings(stow="low"), "low", "low"),
        (Settings(stow="compact"), "low", "compact"),
        (Settings(stow="blocks", rules="paper"), "compact", "compact"),
    ],
)
def test_the_stow_that_applies(asked, with_hull, without):
    stows = [Voyage(ship, ("A", "B"), (), settings=asked).stow for ship in (RHINE, SHIPS["S1"])]
    assert stows == [with_hull, without]
