"""45s, 30s, wide boxes and ADN's reefers, from a list to a plan that can be loaded."""

from dataclasses import replace
from itertools import combinations

import pytest

from solver import load_vessel, plan_voyage
from solver.checking import disclaimers
from solver.domain import (
    SHIPS,
    Event,
    Hold,
    Settings,
    Voyage,
)
from solver.reading import read_bookings
from solver.writing import baplie_files, plan_json, read_plan_json

PORTS = ("Mainz", "Duisburg", "Rotterdam")
SHIP = replace(load_vessel("Rhine110"), allows_45=True, plugs=4, exceptions=())


def planned(rows, ship=SHIP, **settings):
    text = "size_type,count,destination,reefer,dangerous,origin,weight_kg\n"
    text += "".join(f"{row}{',' * (5 - row.count(',') - 1)},Mainz,15000\n" for row in rows)
    boxes = read_bookings(text.encode(), "f").require_clean().boxes
    return plan_voyage(Voyage(ship, PORTS, boxes, settings=Settings(**settings)))


def test_a_mixed_list_sails_whole_and_is_written_at_its_true_sizes():
    rows = ["LEG1,8,Rotterdam", "30,5,Duisburg", "4NG1,12,Rotterdam", "45G1,10,Duisburg"]
    rows += ["45R1,4,Rotterdam,yes", "22T1,4,Duisburg,,3 UN1203 PG II", "22G1,2,Duisburg,,5.1"]
    voyage = planned(rows, segregation="adn")
    voyage = plan_voyage(voyage.with_event(Event("Mainz", (Hold(("BOX-0001", "BOX-0009")),))))
    last = voyage.last_plan("Mainz")
    assert voyage.complete and len(last.placements) == 43
    for (a, here), (b, there) in combinations(last.placements, 2):
        if here.row == there.row and here.tier == there.tier and abs(here.bay - there.bay) == 4:
            assert 45 not in (a.length_ft, b.length_ft)
    assert all(slot.bay % 4 == 2 for box, slot in last.placements if box.length_ft == 30)
    assert "adn.scope" in [note.key for note in disclaimers(voyage)]
    assert read_plan_json(plan_json(voyage), "f").settings.segregation == "adn"
    again = read_bookings(next(iter(baplie_files(voyage).values())), "f").boxes
    sizes = [
        sorted((b.length_ft, b.width_mm) for b in own)
        for own in (again, [b for b, _ in last.placements])
    ]
    assert sizes[0] == sizes[1]


@pytest.mark.parametrize(
    ("bays", "rows", "cause"),
    [
        (2, ["30,1,Rotterdam", "40,1,Rotterdam"], "30 ft box"),
        (4, ["45,2,Rotterdam", "40,2,Rotterdam"], "45 ft box"),
        (2, ["20,1,Rotterdam,yes", "20,1,Rotterdam,,2.1"], "ADN"),
    ],
)
def test_a_box_that_stays_ashore_is_told_the_rule(bays, rows, cause):
    ship = replace(SHIPS["S1"], bays=bays, rows=1, tiers=2, plugs=2, allows_45=True)
    ship = replace(ship, fore_aft_limit_kg=90_000)
    ashore = planned(rows, ship, segregation="adn").plans[0].ashore
    assert ashore and all(cause in reason.text() for _, reason in ashore)
