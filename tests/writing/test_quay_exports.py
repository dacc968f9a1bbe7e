"""The crane's time and the cautions, in plan.json, the workbook and the command."""

import io
import json
from dataclasses import replace
from pathlib import Path

import pytest
from openpyxl import load_workbook

from solver.cli import main
from solver.domain import Box, CraneTimes, InputError, Placement, Plan, Settings, Slot, Voyage
from solver.reading import load_vessel
from solver.storage import read_voyage_file
from solver.writing import plan_json, read_plan_json, workbook
from solver.writing.excel.wording import stamp

FIXTURES = Path(__file__).with_name("fixtures")


def lopsided(**hull):
    """Rhine110, whose starboard row leaves at B and port row at C, both 12 bays and 2 tiers."""
    ship = load_vessel("Rhine110")
    ship = replace(ship, hull=replace(ship.hull, max_list_deg=15, max_trim_stern_m=1, **hull))
    aboard = tuple(
        Placement(Box(f"{to}{bay}-{tier}", "A", to, 12_000), Slot(bay, row, tier))
        for to, row in (("B", 3), ("C", 4))
        for bay in range(1, 24, 2)
        for tier in (2, 4)
    )
    plans = Plan("A", 0, "feasible", aboard, f1=24), Plan("B", 0, "feasible", aboard[24:], f1=12)
    settings = Settings(crane=CraneTimes(lift_s=100, gantry_s=20))
    return Voyage(ship, tuple("ABC"), tuple(b for b, _ in aboard), settings=settings, plans=plans)


def texts(book, sheet):
    return " ".join(str(v) for row in book[sheet].values for v in row if v is not None)


def test_plan_json_times_every_call_and_reads_the_timings_back():
    document = json.loads(written := plan_json(voyage := lopsided()))
    calls = [*(stage["quay"] for stage in document["stages"]), document["quay_at_last_call"]]
    assert [(call["lifts"], call["spreader_changes"]) for call in calls] == [
        *((48, 0), (24, 0), (24, 0))
    ]
    for call in calls:
        assert call["seconds"] == pytest.approx(100 * call["lifts"] + call["idle_s"])
        assert call["idle_s"] >= call["gantry_moves"] * (20 + 6.13 / 0.75) - 0.01 > 300
    assert document["stow"] == "blocks"
    beyond = [a["rule"] for a in document["stages"][1]["advisories"] if not a["within"]]
    assert beyond == ["list_in_port"]
    assert read_plan_json(written, "plan.json").settings == voyage.settings
    with pytest.raises(InputError, match="gantry_m_per_s is 0"):
        read_plan_json(written.replace(b'_per_s": 0.75', b'_per_s": 0'), "plan.json")


def test_the_workbook_cautions_and_keeps_its_verdict():
    book = load_workbook(io.BytesIO(workbook(lopsided())))
    summary, at_b = texts(book, "Summary"), texts(book, "2 B Condition")
    assert "Every departure is within limits" in summary
    assert "Caution. B: In port she lists" in summary and "Caution. A" not in summary
    assert "after lift D24, beyond the limit of 2°" in at_b and "Crane: 24 lifts" in at_b
    assert "Caution. C: In port she lists" in at_b  # the last call has no page of its own
    assert [row[:2] for row in book["Crane time"].values][1:4] == [("A", 48), ("B", 24), ("C", 24)]
    roomy = load_workbook(io.BytesIO(workbook(lopsided(max_list_in_port_deg=15))))
    assert "Caution" not in texts(roomy, "Summary")


def test_the_command_cautions_and_keeps_its_status(tmp_path, capsys):
    (file := tmp_path / "plan.json").write_bytes(plan_json(lopsided()))
    assert main(["check", str(file)]) == 0
    assert "Caution. B: In port she lists" in capsys.readouterr().out


def test_a_page_printed_by_an_earlier_release_keeps_its_code():
    file = Path(__file__).parents[1] / "platform" / "fixtures" / "voyage-2.json"
    voyage = read_voyage_file(file.read_bytes(), file.name)[1]
    assert "3065-816F" in stamp(voyage.plans, voyage).text()
