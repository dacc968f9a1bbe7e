"""Other people's files, which are kept outside the project."""

from pathlib import Path

import pytest

from solver.domain import InputError
from solver.reading import read_bookings, read_file

PUBLIC = Path(__file__).parents[3] / "shared" / "public"
pytestmark = pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public files are not here")


def read(name):
    return read_bookings(read_file(PUBLIC / name), name)


def test_a_terminals_booking_report():
    result = read("westports_export_booking_list.xlsx").require_clean()
    boxes = result.boxes
    assert (len(boxes), sum(box.weight_kg for box in boxes)) == (39, 558_637)
    assert sum(box.length_ft == 40 for box in boxes) == 1
    assert sum(not box.numbered for box in boxes) == 24
    assert result.layout.header_row == 8


def test_a_barge_list_whose_last_row_has_no_destination():
    result = read("yangtze_barge_rows.csv")
    assert (len(result.boxes), sum(box.teu for box in result.boxes)) == (7, 11)
    (problem,) = result.problems
    assert 'row 9: "Discharge port" is blank' in problem.text()


def test_a_fleet_list_is_no_booking_list():
    with pytest.raises(InputError, match=r"(?s)loading port.*Discharge port.*gross weight"):
        read("cn_container_template.csv")


def test_baplie_20():
    boxes = read("baplie20_hkg_to_tag.edi").require_clean().boxes
    assert (len(boxes), sum(box.weight_kg for box in boxes)) == (1_119, 4_446_400)


def test_baplie_22_with_blank_vgms():
    boxes = read("baplie22_vgm_del_monte_rose.edi").require_clean().boxes
    assert len(boxes) == 642
    assert {box.verified for box in boxes} == {True, False}


def test_coprar_with_a_duplicate():
    result = read("coprar_d95b_vgm.edi")
    assert [(b.flow, b.length_ft, b.weight_kg) for b in result.boxes] == [
        (("AEJEA", "INNSA"), 40, 11_740)
    ]
    assert "MSTI6415664 is listed twice" in result.problems[0].text()
