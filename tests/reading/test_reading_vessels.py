import tomllib
from pathlib import Path

import pytest

from solver.domain import SHIPS, InputError, StackException, Vessel
from solver.reading import load_vessel, read_vessel, vessel_from_dict, vessel_to_dict, vessel_toml

FIXTURE = Path(__file__).with_name("fixtures") / "vessel_format_1.toml"
TEXT = FIXTURE.read_text(encoding="utf-8")
STACKS = (StackException(1, 4, 0), StackException(3, 1, None, 30_000, 0, False))
SHIP = Vessel('长江 "1"', 8, 4, 3, 45_500, 30_000, 25_000, STACKS, 1, True)


def test_format_1_opens_and_is_written_back_the_same():
    assert load_vessel(FIXTURE) == SHIP
    assert vessel_toml(SHIP) == TEXT
    assert vessel_to_dict(SHIP) == tomllib.loads(TEXT)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_as_editors_save_it(encoding):
    text = TEXT.replace("\n", "\r\n").replace(" =", "\u3000=")
    assert read_vessel(text.encode(encoding), "ship.toml") == SHIP


def test_a_table_editor_may_give_floats_and_blanks():
    table = vessel_to_dict(SHIP) | {"bays": 8.0}
    table["stack"][0]["plugs"] = None
    assert vessel_from_dict(table, "editor") == SHIP


def test_built_in_ships_and_missing_files(tmp_path):
    assert load_vessel("s2") == SHIPS["S2"]
    with pytest.raises(InputError, match="S1, S2, S3"):
        load_vessel("S4")
    with pytest.raises(InputError, match="no such file"):
        load_vessel(tmp_path / "ship.toml")
    with pytest.raises(InputError, match="can't be opened"):
        load_vessel(tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 4\nhull = 1", "format 4.*Update"),
        ("tiers = 3", "teirs = 3", "Did you mean tiers"),
        ("bay = 3", "bay = 3\ncolour = 1", 'Stack entry 2: "colour"'),
        ("bays = 8\n", "", "bays is missing"),
        ("bays = 8", "bays = true", "bays = true"),
        ("bays = 8", 'bays = "8"', "without quotes"),
        ("bays = 8", "bays = 8.5", "whole number"),
        ("bays = 8", "bays = 1000000000", "1 to 200"),
        ("bays = 8\nrows = 4\ntiers = 3", "bays = 200\nrows = 30\ntiers = 9", "20,000"),
        ("45.5", "nan", "stack_weight_t = nan"),
        ("45.5", "inf", "stack_weight_t = inf"),
        ("45.5", "45,5", "row 6: .*45,5"),
        ("= 25", "= -1", "port_starboard_limit_t = -1"),
        ("allows_45 = true", "allows_45 = 1", "true or false"),
        ("bay = 3", "bay = 2", "no stack at bay 2, row 1"),
        ("row = 4", "row = 0", "rows are 4, 2, 1, 3"),
        ("bay = 3\nrow = 1", "bay = 1\nrow = 4", "earlier entry"),
        ("plugs = 1", "plugs = " + "[" * 5_000, "not valid TOML"),
        ("plugs = 1", "plugs = 0x" + "f" * 5_000, "whole number"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_vessel(TEXT.replace(old, new).encode(), "ship.toml")


def test_all_faults_come_at_once():
    with pytest.raises(InputError) as caught:
        vessel_from_dict(vessel_to_dict(SHIP) | {"tiers": 0, "name": 7, "stack": 1}, "editor")
    assert len(caught.value.problems) == 3
