"""New voyage keeps what was entered, and plans nothing while a part of it stands refused."""

import io
import zipfile
from dataclasses import replace

import pytest

from solver.domain import Box, Leg
from solver.reading import round_trip
from tests.dashboard import working_day as day
from tests.dashboard.small_voyages import hull_voyage, slots
from tests.dashboard.test_screen_lists import ROUTE, listed
from tests.dashboard.test_screen_voyages import only

DRAUGHT = "Max draught (m)"
LIMITED = (Leg("Mainz", max_draught_m=2.4),)


@pytest.fixture
def form(visit):
    tab = visit(screen="new").pick("Ship", "Canal86").upload("mainz.csv", day.MAINZ)
    return tab.fill("text_input", DRAUGHT, "2,4")


def plans(tab, store):
    """Say whether pressing the button makes a voyage."""
    if not tab.app.button("plan-voyage").disabled:
        tab.press("plan-voyage")
    return bool(store.voyages())


def test_entries_outlive_a_wrong_file_another_list_a_detour_and_a_reload(form, visit, store):
    form.fill("text_area", ROUTE, "Mainz\nDuisburg\nRotterdam").pick("Method", "SPM")
    assert "given for Mainz → Rotterdam, and now applies only as far as Duisburg" in form.text
    form.upload("photo.png", b"\x89PNG\r\n\x1a\n\0")
    assert form.field("text_input", DRAUGHT).value == "2,4" and not plans(form, store)
    form.press("remove-bookings-file-1").press("remove-bookings-file-0")
    form.upload("duisburg.csv", day.DUISBURG).press("own-ship").press("to-new")
    again = visit(**form.app.query_params)
    assert plans(again, store)
    voyage = only(store)
    assert (voyage.vessel.name, voyage.ports) == ("Canal86", ("Mainz", "Duisburg", "Rotterdam"))
    assert (voyage.legs, voyage.settings.method, len(voyage.bookings)) == (LIMITED, "spm", 4)
    assert "Understood" not in again.press("to-new").text


def test_a_limit_that_loses_its_leg_or_its_hull_holds_the_form_back(form, store):
    assert not plans(form.fill("text_area", ROUTE, "Mianz\nRotterdam"), store)
    form.press("found-order").pick("Ship", "S1")
    assert "from Mainz: 2,4" in form.text and not plans(form, store)
    assert plans(form.pick("Ship", "Canal86"), store) and only(store).legs == LIMITED


@pytest.mark.parametrize(("answer", "draught"), [("take", 2.2), ("keep", 2.4)])
def test_a_legs_file_is_read_whole_and_overwrites_nothing_unasked(form, store, answer, draught):
    assert not plans(form.upload("legs.csv", "port,max_tiers\nMainz,many\n", -1), store)
    form.upload("legs.csv", "port,max_tiers,max_draught_m\nMainz,3,2.2\n", -1)
    assert "2,4 → 2.2" in form.text and not plans(form, store)
    assert plans(form.press(f"new-{answer}-legs"), store)
    assert only(store).legs == (Leg("Mainz", 3, max_draught_m=draught),)


def test_a_refused_box_that_is_aboard_is_named_and_mended_and_never_left_out(form, store):
    baplie = day.ARRIVAL.replace("KGM:15000", "KGM:0", 1).replace("82::", "02::")
    with zipfile.ZipFile(zipped := io.BytesIO(), "w") as archive:
        archive.writestr("01_CHBSL.edi", baplie.replace("84::", "04::"))
    form.upload("BAPLIE.zip", zipped.getvalue(), 1)
    assert f"{day.number(0)}, 0060002: " in form.text and not plans(form, store)
    assert not [tick for tick in form.app.checkbox if "without" in tick.label]
    assert plans(form.fill("text_input", "Gross (kg)", "12000"), store)
    assert [box.weight_kg for box, _ in only(store).aboard] == [12_000, 15_000, 15_000, 15_000]


@pytest.mark.parametrize(
    ("flow", "route"),
    [
        ("Rotterdam Mainz", "Mainz Rotterdam Mainz#2"),
        ("Mainz Duisburg", "Mainz Duisburg Rotterdam"),
    ],
)
def test_an_earlier_voyage_brings_its_ship_and_no_box_passes_its_port(visit, store, flow, route):
    earlier = replace(hull_voyage(), sailed=1)
    store.create("Down", earlier)
    tab = visit(screen="new").upload("up.csv", listed(("NEW", *flow.split())))
    tab.pick("What is aboard comes from", "The voyage").press("plan-voyage")
    voyage = store.open(tab.app.query_params["voyage"]).voyage
    assert (voyage.vessel, voyage.ports) == (earlier.vessel, tuple(route.split()))
    assert {box.id: slot for box, slot in voyage.aboard} == slots(earlier.departures[0])


@pytest.mark.parametrize(
    ("flow", "route"),
    [
        (("Nanjing", "Wuhan"), "Wuhan Shanghai Nanjing Wuhan"),
        (("Shanghai", "Chongqing"), "Wuhan Shanghai Chongqing"),
        (("Wuhan", "Nanjing"), ""),
    ],
)
def test_a_return_list_turns_the_ship_only_after_the_arrivals_ports(flow, route):
    aboard = [Box(port, "Chongqing", port, 9_000) for port in ("Shanghai", "Wuhan")]
    assert round_trip([Box("NEW", *flow, 9_000)], aboard) == tuple(route.split())
