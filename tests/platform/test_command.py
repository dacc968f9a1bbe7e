import csv
import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from solver.cli import main

ROOT = Path(__file__).parents[2]
HEADER = "origin,destination,weight_class,count\n"
FILES = {
    "b.csv": HEADER + "Chongqing,Wuhan,heavy,4\nChongqing,Shanghai,light,5\nWuhan,Shanghai,light,2",
    "c.csv": "port,stage,destination,weight_class,change\n"
    "Chongqing,1,Wuhan,heavy,-2\nChongqing,1,Shanghai,light,1",
    "full.csv": HEADER + "Wuhan,Shanghai,light,100",
    "bad.csv": HEADER + "Wuhan,Shanghai,light,3\nWuhan,Shanghai,huge,1\nWuhan,Shanghai,light,x",
    "quay.csv": HEADER + "Old Quay,武汉,light,3",
    "legs.csv": "port,max_tiers\nWuhan,1",
}
PLAN = "plan b.csv --vessel S1 --changes c.csv"


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text + "\n", encoding="utf-8")


@pytest.fixture
def riverstow(capsys):
    return lambda line, *more: (main([*line.split(), *more]), *capsys.readouterr())


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr("solver.cli.plan._solve", lambda *_: pytest.fail("began to solve"))


def process(line, *flags, **options):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "ascii"}
    command = [sys.executable, *flags, "-m", "solver", *line.split()]
    return subprocess.run(command, env=environment, stderr=subprocess.PIPE, check=False, **options)


def load(name="p.json"):
    return json.loads(Path(name).read_bytes())


def test_plan_writes_every_output_and_check_accepts_it(riverstow):
    status, out, err = riverstow(f"{PLAN} --out p.json --out p.XLSX --out p.csv --baplie edi/today")
    assert status == 0
    stages = load()["stages"]
    assert [(s["port"], s["stage"], len(s["boxes"])) for s in stages] == [
        ("Chongqing", 0, 9),
        ("Chongqing", 1, 8),
        ("Wuhan", 0, 8),
    ]
    rows = out.split("\n\n")[1].splitlines()[2:]
    words = {"optimal": "Optimal", "feasible": "Within limits"}
    assert [re.split("  +", row)[:9] for row in rows] == [
        [s["port"], str(s["stage"]), words[s["status"]], boxes, boxes, tonnes, "0", "0", changed]
        for s, boxes, tonnes, changed in zip(
            stages,
            "988",
            ("119.0", "84.0", "56.0"),
            ("-", str(stages[1]["reslotted"]), "-"),
            strict=True,
        )
    ]
    assert len(Path("p.csv").read_text(encoding="utf-8").splitlines()) == 1 + 8 + 2
    assert "Heeling" in out and "Within the limits on fore-aft weight difference" in out
    assert "stability book" in out
    assert "Wrote p.json" in err
    assert openpyxl.load_workbook("p.XLSX").sheetnames
    assert sorted(os.listdir("edi/today")) == ["01_CNCQI.edi", "02_CNWHG.edi"]
    assert riverstow("check p.json")[0] == 0


def test_the_options_reach_the_voyage(riverstow):
    options = "--method spm --rules paper --lambda 2:7 --seed 9 --tolerance 1.5 --legs legs.csv"
    status, out, _ = riverstow(f"{PLAN} {options} --out p.json")
    plan = load()
    assert status == 0
    keys = ("method", "rules", "lambda1", "lambda2", "seed")
    assert [plan[key] for key in keys] == ["spm", "paper", 2, 7, 9]
    assert {box["tier"] for box in plan["stages"][-1]["boxes"]} == {2}
    assert "±1.5 t a box" in out and "errors of up to 1.5 t a box: " in out
    assert out.splitlines()[4].split()[3:6] == ["used", "Bound", "Gap"]


def test_the_settings_of_stow_segregation_and_risk(riverstow):
    settings = {"stow": "low", "segregation": "none"}
    settings |= {"risk_inspection": 1, "risk_pending": 0.2, "risk_foreign": 0}
    flags = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in settings.items())
    assert riverstow(f"{PLAN} {flags} --out p.json")[0] == 0
    assert {key: load()[key] for key in settings} == settings


def test_the_cranes_timings_reach_the_table_and_the_file(riverstow):
    flags = "--lift-s 600 --gantry-s 0 --gantry-m-per-s 100 --spreader-s 0"
    status, out, _ = riverstow(f"{PLAN} {flags} --stow blocks --out p.json")
    calls = [*filter(None, (stage["quay"] for stage in load()["stages"]))]
    lifts = sum(call["lifts"] for call in (*calls, load()["quay_at_last_call"]))
    assert (status, len(calls), load()["stow"]) == (0, len(load()["ports"]) - 1, "blocks")
    assert f"Crane: {lifts} lifts" in out
    assert f"estimated {lifts // 6} h {lifts % 6}0 min, of which 0 min idle" in out
    assert riverstow(f"{PLAN} --gantry-m-per-s 0")[0] == 2


def test_a_folder_that_refuses_a_file_is_tried_once(riverstow, no_solving, monkeypatch):
    tried = []

    def refuse(path, *_):
        tried.append(path)
        raise PermissionError(13, "Access is denied")

    with monkeypatch.context() as patched:
        patched.setattr(os, "open", refuse)
        status, _, err = riverstow(f"{PLAN} --out p.json")
    assert (status, len(tried), "can't be written (Access is denied)" in err) == (2, 1, True)


@pytest.mark.parametrize(
    ("rules", "said"), [("practical", "4 boxes stay ashore"), ("paper", "no plan for Wuhan")]
)
def test_a_voyage_that_falls_short_exits_1_with_its_outputs(riverstow, rules, said):
    line = f"plan full.csv --vessel S1 --rules {rules} --out p.json --out p.xlsx"
    for status, out, _ in (riverstow(line), riverstow("check p.json")):
        assert status == 1
        assert said in out
        assert "nothing left ashore" not in out
    assert Path("p.xlsx").exists()


def test_check_names_a_broken_rule_and_never_loads_the_solver(riverstow):
    riverstow(f"{PLAN} --out p.json")
    plan = load()
    plan["stages"][0]["boxes"][0]["tier"] = 20
    Path("p.json").write_text(json.dumps(plan))
    done = process("check p.json", "-X", "importtime", stdout=subprocess.PIPE)
    assert done.returncode == 1
    assert b"Chongqing, stage 0: [no_floating]" in done.stdout
    for heavy in (b"pyscipopt", b"pandas", b"streamlit"):
        assert heavy not in done.stderr


def test_check_refuses_a_plan_that_stops_early(riverstow):
    riverstow(f"{PLAN} --out p.json")
    Path("p.json").write_text(json.dumps(load() | {"stages": load()["stages"][:2]}))
    status, out, _ = riverstow("check p.json")
    assert (status, "stop before" in out) == (1, True)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (f"{PLAN} --time-limit nan", "'nan' is not a number"),
        (f"{PLAN} --time-limit 0", "'0' is not a number"),
        (f"{PLAN} --tolerance inf", "'inf' is not a number"),
        (f"{PLAN} --risk-pending 30", "not a number from 0 to 1"),
        (f"{PLAN} --out b.csv", "one of the input files"),
        (f"{PLAN} --baplie edi --departure Wuhan=2027-03-01", "not a date and time"),
        (f"{PLAN} --baplie edi --arrival Paris=2027-03-01T08:00", "--arrival names 'Paris'"),
        (f"{PLAN} --baplie edi --eni 123", "123"),
        (f"{PLAN} --changes b.csv", "--changes is given twice"),
        (f"{PLAN} --colour red", "not options of the command: --colour red"),
        (f"{PLAN} --changes-sheet A --changes-sheet B", "--changes-sheet is given twice"),
        ("read b.csv --column count=C --column count=D", "Two columns are given for count"),
        ("read b.csv --column hold=C --column hold=count", "by its capital letter"),
        ("plan b.csv ./b.csv --vessel S1", "b.csv is given twice"),
        ("read b.csv --origin A --origin B", "once for each list"),
        ("read --aboard b.csv", "--vessel SHIP"),
        (f"{PLAN} --aboard b.csv", "recognised as the position"),
        (f"{PLAN} --only Shanghai", "Chongqing, Wuhan"),
        (f"{PLAN} --only Wuhan#2", "Wuhan#2"),
        (f"{PLAN} --since 0", "Name that call with --only"),
        (f"{PLAN} --lambda 0:0", "such as 1:10"),
        (f"{PLAN} --seed 1.5", "whole number"),
        (f"{PLAN} --column weight", "FIELD=HEADING"),
        (f"{PLAN} --ports Wuhan,Shanghai", "b.csv, row 2"),
        (f"{PLAN} --changes-header-row 99", "--changes-sheet"),
        (f"{PLAN} --out p.pdf", ".xlsx or .json"),
        (f"{PLAN} --out nowhere/p.json", "no folder nowhere"),
        (f"{PLAN} --out {'x' * 300}.json", "can't be written"),
        (f"{PLAN} --baplie b.csv/edi", "folder is needed"),
        (f"{PLAN} --baplie edi --voyage-number {'9' * 18}", "17"),
        (f"{PLAN} --port-code Paris=FRPAR", "'Paris'"),
        ("plan quay.csv --vessel S1 --baplie edi", '--port-code "Old Quay=CODE"'),
        ("plan gone.csv --vessel S1", "gone.csv"),
        ("plan b.csv", "--vessel"),
        ("read c.csv", "read BOOKINGS --changes"),
        ("check b.csv", "b.csv"),
        ("study --ships S1,S9", "S1,S2,S3"),
        ("study --runs 0", "from 1"),
        ("study --out b.csv", "folder is needed"),
    ],
    ids=lambda text: text[-30:],
)
def test_bad_input_exits_2_before_solving_and_writes_nothing(riverstow, no_solving, line, said):
    status, out, err = riverstow(line)
    assert (status, out) == (2, "")
    assert said in err
    assert sorted(os.listdir()) == sorted(FILES)


def test_all_problems_come_at_once_and_bad_rows_can_be_skipped(riverstow):
    status, _, err = riverstow("plan bad.csv --vessel S9")
    assert status == 2
    assert all(part in err for part in ("S9", "row 3", "row 4", "--skip-bad-rows"))
    status, _, err = riverstow("plan bad.csv --vessel S1 --skip-bad-rows --out p.json")
    assert (status, len(load()["stages"][0]["boxes"])) == (0, 3)
    assert "2 bad rows were left out" in err


def test_an_input_is_never_overwritten(riverstow, no_solving):
    os.link("b.csv", "alias.xlsx")
    Path("01_CNCQI.edi").write_text(FILES["b.csv"])
    for line in (f"{PLAN} --out alias.xlsx", "plan 01_CNCQI.edi --vessel S1 --baplie ."):
        status, _, err = riverstow(line)
        assert (status, "one of the input files" in err) == (2, True)


def test_a_full_disk_leaves_the_old_outputs_as_they_were(riverstow, monkeypatch):
    def second_fails(descriptor):
        if len(list(Path().glob(".riverstow-*"))) == 2:
            raise OSError(28, "No space left on device")

    Path("p.json").write_text("old")
    monkeypatch.setattr(os, "fsync", second_fails)
    status, _, err = riverstow(f"{PLAN} --out p.json --out q.json")
    assert (status, "q.json: This can't be written (No space" in err) == (2, True)
    assert Path("p.json").read_text() == "old"
    assert sorted(os.listdir()) == sorted([*FILES, "p.json"])


def test_baplie_takes_a_port_code_and_warns_of_an_older_file(riverstow):
    Path("07_CNSHA.edi").write_text("")
    line = "plan quay.csv --vessel S1 --baplie . --voyage-number 42E --ship-name Han --port-code"
    status, _, err = riverstow(line, "old quay=cnold")
    assert status == 0
    assert re.search(r"TDT\+20\+42E\+.*:HAN'", Path("01_CNOLD.edi").read_text())
    assert "07_CNSHA.edi is left from an earlier run" in err


def test_baplie_takes_times_and_an_eni_and_warns_of_what_is_missing(riverstow):
    times = "--departure 武汉=2027-03-01T14:30 --arrival Shanghai=2027-03-04T06:00+08:00"
    status, _, err = riverstow(f"{PLAN} --baplie edi --eni 04812345 {times}")
    sent = Path("edi/02_CNWHG.edi").read_text()
    assert status == 0 and all(part in sent for part in ("04812345", "2703011430", "2703040600"))
    assert re.search("Warning for BAPLIE: .*Chongqing", err)
    assert err.index("Warning for BAPLIE") < err.index("Wrote")


def test_a_choice_is_remembered_only_when_asked(riverstow):
    Path("w.csv").write_text("origin,destination,weight_kg,Mass\nWuhan,Shanghai,9000,12000\n")

    def weight(options=""):
        return riverstow(f"read w.csv {options}")[1].splitlines()[1].split(",")[4]

    assert weight("--ignore-column Mass") == "9000"
    assert weight("--column weight=Mass --ignore-column C --remember") == weight() == "12000"
    assert weight("--ignore-column Mass --no-memory") == "9000"


def test_a_mark_is_read_from_every_column_given_for_it(riverstow):
    rows = "".join(f"Wuhan,Shanghai,9000,{marks}\n" for marks in ("yes,", ",yes", ","))
    Path("h.csv").write_text(f"origin,destination,weight_kg,X1,X2\n{rows}")
    _, out, err = riverstow("read h.csv --column hold=X1 --column hold=E")
    assert [row["hold"] for row in csv.DictReader(io.StringIO(out))] == ["yes", "yes", ""]
    assert 'hold="X1", hold="X2"' in err


def test_the_notes_on_a_ship_are_given(riverstow):
    limits = "stack_weight_t=60\nfore_aft_limit_t=90\nport_starboard_limit_t=90\n"
    stacks = "".join(f"[[stack]]\nbay={bay}\nrow=1\nallows_45=true\n" for bay in (3, 5))
    Path("v.toml").write_text(f"bays=4\nrows=2\ntiers=3\n{limits}{stacks}")
    assert "not a pair" in riverstow("plan b.csv --vessel v.toml")[2]


def test_read_takes_the_overrides_and_keeps_notes_off_standard_output(riverstow):
    Path("odd.txt").write_bytes("去向|Mass\n上海|21,5\n".encode("gbk"))
    options = "--encoding gbk --separator | --decimal , --weight-unit t --origin Wuhan"
    status, out, err = riverstow(
        f"read odd.txt {options} --column weight=Mass --column destination=A"
    )
    assert status == 0
    assert [row[:5] for row in csv.reader(io.StringIO(out))] == [
        ["container", "origin", "destination", "length_ft", "weight_kg"],
        ["BOX-0001", "Wuhan", "上海", "20", "21500"],
    ]
    assert "Wuhan → 上海: 1 box, 1 TEU, 21.5 t" in err


def test_read_shows_changes_beside_their_bookings(riverstow):
    status, out, _ = riverstow("read b.csv --changes c.csv")
    assert status == 0
    assert out.splitlines()[1:] == [
        "Chongqing,1,hold,2,,Wuhan,,,heavy",
        "Chongqing,1,add,1,,Shanghai,20,7000,",
    ]


def test_read_shows_the_boxes_that_a_message_cancels(riverstow):
    Path("n.csv").write_text(
        "container,origin,destination,weight_kg\nQZXU1000008,Wuhan,Shanghai,9000\n"
    )
    Path("x.edi").write_text("UNH+1+COPRAR:D:95B:UN'BGM+45+1+3'EQD+CN+QZXU1000008+22G1'UNT+4+1'")
    _, out, _ = riverstow("read n.csv --changes x.edi")
    assert out.splitlines()[1:] == ["Wuhan,1,cancel,1,QZXU1000008,Shanghai,20,9000,"]


def test_output_is_utf8_whatever_the_console():
    done = process("plan quay.csv --vessel S1 --language zh", stdout=subprocess.PIPE)
    assert done.returncode == 0
    assert "Old Quay → 武汉" in done.stdout.decode()
    assert "稳性" in done.stdout.decode()


def test_a_name_cannot_send_escape_codes_to_the_terminal(riverstow):
    assert "\x1b" not in riverstow("read \x1b[2J.csv")[2]


@pytest.mark.skipif(os.name == "nt", reason="a closed pipe is another error on Windows")
def test_a_closed_pipe_is_quiet_and_loses_no_file():
    reader, writer = os.pipe()
    os.close(reader)
    done = process(f"{PLAN} --out p.json", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
    assert len(load()["stages"]) == 3


@pytest.mark.parametrize(
    ("error", "status", "said"),
    [(KeyboardInterrupt(), 130, "Stopped."), (KeyError("x"), 3, "fault of its own")],
)
def test_no_traceback(riverstow, monkeypatch, error, status, said):
    def failing(*arguments):
        raise error

    monkeypatch.delenv("RIVERSTOW_DEBUG", raising=False)
    monkeypatch.setattr("solver.cli.plan.plan_voyage", failing)
    got, out, err = riverstow(f"{PLAN} --out p.json")
    assert (got, out, said in err, err.count("\n")) == (status, "", True, 1)
    assert not Path("p.json").exists()


def test_study_passes_its_options_on(riverstow, monkeypatch):
    calls = []
    monkeypatch.setattr("solver.cli.study.run_study", lambda out, **k: calls.append((out, k)) or "")
    line = "study --out here --seed 3 --runs 2 --ships s2,S1 --workers 1 --time-limit 5"
    assert riverstow(line)[0] == 0
    options = {"seed": 3, "runs": 2, "ships": ("S2", "S1"), "workers": 1, "time_limit": 5}
    assert calls == [(Path("here"), options | {"language": "en"})]


def test_version_and_help(riverstow):
    assert riverstow("--version")[1].startswith("riverstow 1.")
    assert "订舱清单" in riverstow("--language=zh plan --help")[1]
    assert riverstow("")[0] == 2


@pytest.mark.parametrize("command", ["plan", "read", "study"])
def test_the_manual_names_every_option(riverstow, command):
    pages = (ROOT / "docs" / name for name in ("commands.md", "formats.md"))
    manual = "".join(page.read_text(encoding="utf-8") for page in pages)
    lines = riverstow(f"{command} --help")[1].splitlines()
    options = [line.split()[0] for line in lines if line.startswith("  --")]
    assert len(options) > 5
    assert [option for option in options if f"`{option}" not in manual] == []


def test_a_legs_error_names_options_that_work(riverstow):
    Path("l.csv").write_text("quay,max_cargo_t,bridge\nWuhan,45.000,2\n")
    line = f"{PLAN} --legs l.csv --out p.json"
    status, _, err = riverstow(line)
    assert (status, "--legs-column" in err) == (2, True)
    status, _, err = riverstow(f"{line} --legs-column port=quay")
    assert (status, "--decimal" in err, "put legs-" in err) == (2, True, True)
    status, _, err = riverstow(f"{line} --legs-column port=quay --legs-decimal .")
    assert (status, load()["legs"][0]["max_cargo_kg"]) == (1, 45_000)  # 56 t are booked
    assert "not read: bridge" in err


def test_ship_limits_in_kilograms_are_doubted(riverstow):
    limits = ("stack_weight_t", "fore_aft_limit_t", "port_starboard_limit_t")
    Path("v.toml").write_text("bays=4\nrows=2\ntiers=3\n" + "".join(f"{k}=45000\n" for k in limits))
    assert "45,000 t" in riverstow("plan b.csv --vessel v.toml")[2]


def test_a_bad_option_is_not_buried_in_usage(riverstow):
    fault, remedy = riverstow(f"{PLAN} --seed x")[2].splitlines()
    assert "--seed" in fault
    assert remedy.endswith("riverstow plan --help")


def test_a_hull_gets_its_condition_and_ballast_advice_that_works(riverstow):
    Path("l.csv").write_text("port,tank Fore peak\nOld Quay,full\n")
    ship = str(ROOT / "sample_data" / "vessels" / "yangtze.toml")
    status, out, _ = riverstow("plan quay.csv --out p.json --vessel", ship)
    condition = load()["stages"][0]["condition"]
    row = out.split("Loading condition")[1].splitlines()[3].split()
    assert [float(cell.replace(",", "")) for cell in row[2:-1]] == pytest.approx(
        list(condition.values())[:-1], abs=0.006
    )
    assert (status, out.count("fill Fore peak (150 t)")) == (1, 1)
    status, out, _ = riverstow("plan quay.csv --legs l.csv --vessel", ship)
    assert (status, "Within the limits on draught, trim, list, KG" in out) == (0, True)
