import csv
import io

import pytest
from worked_voyage import worked

from solver.domain import SHIPS, Box, Voyage
from solver.reading import port_order, read_bookings, read_changes
from solver.writing import bookings_template, boxes_csv, changes_template, csv_bytes


def test_excel_gets_a_byte_order_mark_and_no_formula():
    values = ["=1+1", "+A1", "-A1", "@A1", " \t=A1", "＝A1", -2, "武汉, 阳逻", None]
    data = csv_bytes(["=head"], [values])
    assert data.startswith(b"\xef\xbb\xbf")
    assert list(csv.reader(io.StringIO(data.decode("utf-8-sig")))) == [
        ["'=head"],
        ["'=1+1", "'+A1", "'-A1", "'@A1", "' \t=A1", "'＝A1", "-2", "武汉, 阳逻", ""],
    ]


def test_standard_output_starts_with_the_promised_columns(voyage):
    header, first, *rest = boxes_csv(voyage.bookings, bom=False).splitlines()
    assert header.startswith(b"container,origin,destination,length_ft,weight_kg")
    assert first.startswith(b"CSQU3054383,Chongqing,Shanghai,40,24000")
    assert len(rest) == len(voyage.bookings) - 1


@pytest.mark.parametrize("ports", [("Chongqing", "Wuhan", "Shanghai"), ("重庆", "=1+1", "@上海")])
def test_boxes_read_back_the_same(ports):
    stopped = Box("TSTU0000077", *ports[:2], 5_000, on_hold=True, foreign=False)
    boxes = (*worked(ports).bookings, stopped)
    found = read_bookings(boxes_csv(boxes), "boxes.csv")
    found.require_clean()
    assert found.boxes == boxes


def test_the_templates_plan_together_on_s1():
    from solver.planning import plan_voyage

    booked = read_bookings(bookings_template(), "bookings.csv")
    ports, boxes, _ = port_order(booked.boxes)
    changes = read_changes(changes_template(), "changes.csv", Voyage(SHIPS["S1"], ports, boxes))
    assert (*booked.problems, *changes.problems) == ()
    voyage = plan_voyage(Voyage(SHIPS["S1"], ports, boxes, changes.events))
    assert voyage.complete
    assert [len(plan.booked) for plan in voyage.plans] == [31, 32, 31, 32, 14, 13]
