"""The command on a working day: a loaded ship, lists in pieces, terminals and a return leg."""

import json
from pathlib import Path

import openpyxl
import pytest

from solver.cli import main
from solver.domain import Vessel
from solver.reading import read_arrival
from solver.writing import short_names

LEAVES, OVERSTOWS, STAYS = "QZXU7001007", "QZXU7001373", "QZXU7001748"
FILES = {
    "ship.toml": "name = 'Barge'\nbays = 4\nrows = 2\ntiers = 3\nstack_weight_t = 70\n"
    "fore_aft_limit_t = 90\nport_starboard_limit_t = 90",
    "aboard.csv": "container,POL,POD,ISO,weight_kg,position\n"
    f"{LEAVES},Basel,Mainz,22G1,18400,10182\n{OVERSTOWS},Old Quay,Rotterdam,22G1,12000,10184\n"
    f"{STAYS},,Gent,45G1,15000,60282",
    "down.csv": "container,POL,POD,POD terminal,weight_kg\n"
    "TSTU0000014,Mainz,NLRTM,ECT,12000\nTSTU0000020,Mainz,NLRTM,RWG,12500",
    "up.csv": "Box,From,To,Peso\nTSTU0000035,Rotterdam RWG,Mainz,9000",
    "customs.csv": "箱号,海关状态\nTSTU0000014,查验",
}
LISTS = "down.csv --column weight=Peso up.csv"
ROUTE = "Mainz,Rotterdam/ECT,Rotterdam/RWG,Mainz"
PLAN = f"plan {LISTS} --vessel ship.toml --aboard aboard.csv --aboard-tiers 82 --ports {ROUTE}"


@pytest.fixture
def riverstow(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text + "\n", encoding="utf-8")
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_a_round_trip_from_arrival_to_the_next_voyage(riverstow):
    status, out, err = riverstow(f"{PLAN} --changes customs.csv --restows --out p.json --baplie e")
    plan = json.loads(Path("p.json").read_bytes())
    assert (status, plan["ports"][1:]) == (0, ["Rotterdam/ECT", "Rotterdam/RWG", "Mainz#2"])
    assert (plan["restows"], plan["stages"][1]["rehandled"]) == (True, [OVERSTOWS])
    assert riverstow("check p.json")[0] == 0
    held, restows = out.splitlines()[6].split()[-8:-4:3]
    assert (held, restows) == ("1", "1")
    assert "Mainz: one box is held: TSTU0000014" in out
    assert "No UN/LOCODE is known for Old Quay" in err

    first, second = (Path("e", name).read_text() for name in ("01_DEMAI.edi", "02_NLRTM.edi"))
    assert "LOC+9+:::OLD QUAY'" in first
    assert "LOC+5+NLRTM:139:6+ECT:TER:ZZZ'\nLOC+61+NLRTM:139:6+RWG:TER:ZZZ'" in second
    sailing = read_arrival(first.encode(), "f", Vessel("Barge", 4, 2, 3, 70_000)).require_clean()
    cells = {box.id: (box.destination, str(slot)) for box, slot in sailing.placements}
    assert cells[STAYS] == ("BEGNE", "060202")
    assert f"Mainz: one restow: {OVERSTOWS} 010104 → {cells[OVERSTOWS][1]}" in out

    rows = riverstow("read --aboard p.json --vessel ship.toml --ports Köln,Gent")[1].splitlines()
    assert [row.split(",")[:2] for row in rows[1:]] == [["060202", STAYS]]


def test_the_next_voyage_starts_where_its_baplie_is_bound(riverstow):
    riverstow(f"{PLAN} --baplie e")
    Path("next.csv").write_text("POL,POD,weight_kg\nRotterdam RWG,Basel,9000")
    out = riverstow("plan next.csv --vessel ship.toml --aboard e/01_DEMAI.edi")[1]
    assert out.split(" → ")[0].endswith("/ECT")


def test_only_one_call_is_exported(riverstow):
    codes = "--port-code Rotterdam=NLBOT"
    assert riverstow(f"{PLAN} --only NLRTM/rwg --out p.xlsx --out p.csv --baplie e {codes}")[0] == 0
    assert [path.name for path in Path("e").iterdir()] == ["03_NLBOT.edi"]
    lifts = Path("p.csv").read_text(encoding="utf-8-sig").splitlines()[1:]
    assert [row.split(",")[0] for row in lifts] == ["Rotterdam/RWG"]
    book = openpyxl.load_workbook("p.xlsx")
    cells = {str(cell) for sheet in book for row in sheet.values for cell in row}
    assert any("TSTU0000035" in cell for cell in cells)
    assert not any(LEAVES in cell for cell in cells)


def test_read_joins_lists_and_suggests_the_round_trip(riverstow):
    status, out, err = riverstow(f"read {LISTS}")
    assert (status, len(out.splitlines())) == (0, 4)
    assert '--ports "Mainz,NLRTM/ECT,Rotterdam RWG,Mainz"' in err
    Path("again.csv").write_text(FILES["down.csv"].replace("12000", "13000"))
    status, _, err = riverstow("read down.csv again.csv")
    assert (status, "--replace" in err) == (2, True)
    assert "13000" in riverstow("read down.csv --replace again.csv")[1]


def test_a_note_on_another_file_points_to_that_files_own_option(riverstow):
    Path("aboard.csv").write_text(FILES["aboard.csv"].replace("weight_kg", "Gross"))
    read = "read --aboard aboard.csv --aboard-tiers 82 --vessel ship.toml"
    status, _, err = riverstow(read)
    assert (status, "(--weight-unit)" in err, "put aboard- into" in err) == (0, True, True)
    assert "put aboard- into" not in riverstow(f"{read} --aboard-weight-unit kg")[2]


def test_calls_have_short_names_of_their_own():
    calls = ("Wuhan", "NLRTM/ECT", "NLRTM/RWG", "Wuhan#2")
    assert list(short_names(calls).values()) == ["WUH", "ECT", "RWG", "WUH2"]
