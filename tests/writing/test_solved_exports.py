"""The exports of a voyage that the solver planned, held against each other."""

import io
import json
import re
from dataclasses import replace

import openpyxl
import pytest

import sample_data
from solver.checking import check_plans
from solver.planning import plan_voyage
from solver.reading import read_bookings
from solver.writing import baplie_files, plan_json, read_plan_json, workbook


@pytest.fixture(scope="module", params=["s1", "barge"])
def solved(request):
    """A slice of each sample, which is quick to plan."""
    voyage = sample_data.load_sample(request.param)
    if request.param == "barge":
        return plan_voyage(replace(voyage, bookings=voyage.bookings[::8], events=()))
    return plan_voyage(replace(voyage, events=voyage.events[:2]))


def test_the_plan_file_passes_its_check_again(solved):
    again = read_plan_json(plan_json(solved), "plan.json")
    assert check_plans(again) == []
    assert [plan.placements for plan in again.plans] == [plan.placements for plan in solved.plans]


def test_every_export_has_the_same_boxes_in_the_same_slots(solved):
    departures = {s["port"]: s["boxes"] for s in json.loads(plan_json(solved))["stages"]}
    book = openpyxl.load_workbook(io.BytesIO(workbook(solved)))
    loads, discharges = (list(book[name].values)[1:] for name in ("Load list", "Discharge list"))
    assert sorted(row[2:10] for row in loads) == sorted(row[2:10] for row in discharges)
    for (port, boxes), edi in zip(departures.items(), baplie_files(solved).values(), strict=True):
        own = {(b["bay"], b["row"], b["tier"], b["id"]) for b in boxes if b["origin"] == port}
        assert {row[3:7] for row in loads if row[0] == port} == own
        cells = [tuple(map(int, c)) for c in re.findall(rb"LOC\+147\+(...)(..)(..)", edi)]
        weights = (box.weight_kg for box in read_bookings(edi, "plan.edi").boxes)
        assert dict(zip(cells, weights, strict=True)) == {
            (b["bay"], b["row"], b["tier"]): b["weight_kg"] for b in boxes
        }
