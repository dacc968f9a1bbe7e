"""Invented lists that were once misread, each with its right result."""

from pathlib import Path

import pytest

from solver.domain import InputError, Overhang
from solver.reading import port_order, read_bookings

FOLDER = Path(__file__).with_name("fixtures") / "faults"


def read(start):
    (path,) = FOLDER.glob(f"{start}*")
    return read_bookings(path.read_bytes(), path.name)


@pytest.mark.parametrize(
    ("name", "attribute", "values"),
    [
        ("a1", "length_ft", [20, 40]),
        ("30ft", "length_ft", [30, 40]),
        ("b1", "weight_kg", [18_400]),
        ("b4", "weight_kg", [24_200, 27_900]),
        ("c1", "overhang", [Overhang(90, right_cm=40), None]),
        ("d1", "id", ["QZXU7001007", "QZXU7001748"]),
        ("d4", "dangerous", ["UN1170", "3 UN1263"]),
        ("d5", "reefer", [True]),
        ("h2", "destination_terminal", ["ECTD", "RWG"]),
        ("i1", "weight_kg", [18_400]),
        ("j2", "weight_kg", [18_400, 3_900, 2_200]),
        ("j3", "weight_kg", [18_400]),
        ("dgs_two", "hazard_classes", [("9", "3", "5.1")]),
        ("dg_write", "hazard_classes", [(), (), (), ("4.1",), (), ()]),
        ("dim_out", "no_overstow", [True, False, False]),
        ("eqn", "numbered", [False] * 20),
        ("holds", "on_hold", [True, True, False, True, True, True]),
        ("holds", "customs", ["", "", "released", "", "inspection", ""]),
        ("iso_type", "size_type", "22TG 22TN 42UT 42PF 22RT 25GP LEGB LEG1 4EG1"),
        ("reefer_rng", "reefer", [True, True]),
        ("replace", "id", ["TSTU0000035"]),
        ("size_in", "size_type", ["45G1"]),
        ("taicang", "destination", ["CNTAG", "CNTAG"]),
    ],
)
def test_the_boxes(name, attribute, values):
    found = [getattr(box, attribute) for box in read(name).require_clean().boxes]
    assert found == (values.split() if isinstance(values, str) else values)


@pytest.mark.parametrize(
    ("name", "words", "rows"),
    [
        ("d1", "struck through", [3]),
        ("d2", "read as booked", [3, 4, 5]),
        ("e1", "says 5 boxes, 104.3 t, but the rows that were read come to 2 boxes, 42.5 t", [4]),
        ("g1", "positions were ignored", [None]),
        ("j2", "standard tare", [3, 4]),
        ("eqa", "attached units", [9]),
        ("replace", "replaces", [16]),
    ],
)
def test_the_notes(name, words, rows):
    assert [note.source.row for note in read(name).notes if words in note.text()] == rows


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("b5", "row 4: Another table"),
        ("k2", "lost its start"),
        ("baplie_delete", "cancels or deletes"),
        ("error_cells", "(?s)reefer.*#REF!.*Dangerous.*#REF!.*hold.*#REF!"),
        ("size_9999", "unknown"),
    ],
)
def test_the_refusals(name, cause):
    with pytest.raises(InputError, match=cause):
        read(name).require_clean()


def test_terminals_go_in_river_order():
    assert port_order(read("h1").boxes)[0] == ("武汉", "南京港", "上海外高桥", "上海洋山")
