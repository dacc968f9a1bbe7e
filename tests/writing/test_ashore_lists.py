"""The printed list of the boxes left ashore."""

from dataclasses import replace

from workbook_pages import opened

from solver import plan_voyage
from solver.domain import Ashore, Box, Event, Land, Leg, Vessel, Voyage
from solver.text import msg

SHIP = Vessel("Small", 2, 2, 2, 90_000, 90_000, 90_000)
WAITING = tuple(Box(f"WAITS{t}", "Mainz", "Emmerich", 1000 * t) for t in (9, 12, 20))
VOYAGE = Voyage(
    SHIP,
    ("Basel", "Mainz", "Emmerich"),
    (Box("THROUGH", "Basel", "Emmerich", 4_000), *WAITING),
    (Event("Mainz", (Land(("THROUGH",)),)),),
    legs=(Leg("Mainz", max_cargo_kg=5_000),),
)


def ashore_rows(voyage):
    (sheet,) = (sheet for sheet in opened(voyage, only="Mainz") if sheet.title.endswith("Lifts"))
    rows = [" ".join(str(value) for value in row if value) for row in sheet.values]
    return rows[next(at for at, row in enumerate(rows) if row.startswith("Left ashore")) :]


def test_a_shared_reason_is_given_once_and_landed_boxes_stand_apart():
    rows = ashore_rows(plan_voyage(VOYAGE))
    assert rows[0] == "Left ashore, taken off the ship: 1 box"
    assert rows[2].startswith("THROUGH")
    assert rows[3] == "Left ashore, never loaded: 3 boxes"
    assert "It could sail with 4–15 t less aboard" in rows[4]
    assert "WAITS12 12.0 20′ EMM 7" in " ".join(rows[5:])


def test_figures_in_metres_are_grouped_too_and_another_limit_is_not():
    voyage = plan_voyage(VOYAGE)
    reasons = [msg("ashore.air_draught", port="Mainz", over=over) for over in (0.4, 0.1)]
    reasons.append(msg("ashore.air_draught", port="Emmerich", over=0.2))
    landed = (entry for entry in voyage.plans[-1].ashore if entry.box not in WAITING)
    last = replace(voyage.plans[-1], ashore=(*landed, *map(Ashore, WAITING, reasons)))
    text = " ".join(ashore_rows(replace(voyage, plans=(*voyage.plans[:-1], last))))
    assert "0.10–0.40 m too high for the bridge on the leg from Mainz" in text
    assert "0.20 m too high for the bridge on the leg from Emmerich" in text
