import json
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from worked_voyage import worked

from solver.checking import check_plans
from solver.domain import Action, InputError
from solver.lifts import crane_time, lift_order
from solver.writing import baplie_files, plan_json, read_plan_json, workbook
from solver.writing.plan_file.write import ACTIONS

FIXTURE = Path(__file__).parent / "fixtures" / "plan-format-1.json"
BOX = ("id", "origin", "destination", "length_ft", "weight_kg")
STAGE = ("port", "stage", "status", "seconds", "f1", "f2", "moved")


def stored():
    return json.loads(FIXTURE.read_bytes())


def stored_with_a_hull():
    return json.loads(FIXTURE.with_name("plan-format-2.json").read_bytes())


def bare():
    """Only the fields that a script is promised."""
    full = stored()
    stages = [
        {key: stage[key] for key in STAGE}
        | {"boxes": [{k: b[k] for k in (*BOX, "bay", "row", "tier")} for b in stage["boxes"]]}
        | {"ashore": [{k: b[k] for k in (*BOX, "reason")} for b in stage["ashore"]]}
        for stage in full["stages"]
    ]
    top = {key: full[key] for key in ("format", "vessel", "ports", "rules", "method")}
    return top | {"stages": stages}


def read(document):
    return read_plan_json(json.dumps(document).encode(), "plan.json")


def rules(document):
    return {found.rule for _, found in check_plans(read(document))}


def test_a_plan_reads_back_whole(voyage):
    assert read_plan_json(plan_json(voyage), "plan.json") == voyage


def test_format_1_still_opens_as_edition_1_with_its_slot_changes_counted(voyage):
    plans = tuple(replace(plan, edition=1) for plan in voyage.plans)
    assert [plan.reslotted for plan in plans] == [0, 0, 1, 1, 0]
    assert read_plan_json(FIXTURE.read_bytes(), FIXTURE.name) == replace(voyage, plans=plans)


def test_the_promised_fields(voyage):
    document = json.loads(plan_json(voyage))
    assert (document["format"], document["rules"], document["method"]) == (
        3,
        "practical",
        "ma-fixed",
    )
    assert (document["vessel"]["stack_weight_t"], document["ports"][1]) == (60, "Wuhan")
    assert [[stage[key] for key in STAGE] for stage in document["stages"][3:]] == [
        ["Chongqing", 3, "optimal", 0.25, 4, 2, 1],
        ["Wuhan", 0, "optimal", 0.25, 4, 0, 0],
    ]
    last = document["stages"][-1]
    through = [last["boxes"][0][key] for key in (*BOX, "bay", "row", "tier")]
    assert through == ["CSQU3054383", "Chongqing", "Shanghai", 40, 24_000, 2, 1, 2]
    assert last["ashore"][0]["reason"] == "Heavier than any stack allows."
    assert "stability book" in document["notes"][0] and "class alone" in document["notes"][-1]


def test_out_of_limits_comes_with_its_excess():
    last = json.loads(plan_json(worked(across_kg=10_000)))["stages"][-1]
    assert last["status"] == "out-of-limits"
    assert last["excess_kg"] == {"fore_aft": 0, "port_starboard": 11_000}


def test_every_action_has_a_name():
    assert set(ACTIONS.values()) == set(get_args(Action))


@pytest.mark.parametrize("export", [plan_json, workbook, baplie_files])
def test_no_export_takes_an_unchecked_plan(voyage, export):
    lossy = replace(voyage.plans[-1], placements=voyage.plans[-1].placements[1:])
    with pytest.raises(InputError, match="fails its check"):
        export(replace(voyage, plans=(*voyage.plans[:-1], lossy)))


def test_the_promised_fields_alone_are_enough():
    assert rules(bare()) == set()


def test_the_example_in_the_docs_passes():
    docs = (Path(__file__).parents[2] / "docs" / "outputs.md").read_text(encoding="utf-8")
    assert rules(json.loads(re.search("```json(.*?)```", docs, re.S)[1])) == set()


@pytest.mark.parametrize("document", [stored, bare])
@pytest.mark.parametrize(
    ("tamper", "rule"),
    [
        (lambda s: s[4]["boxes"].pop(0), "through_cargo_stays"),
        (lambda s: s[4]["boxes"][1].update(row=1), "through_cargo_stays"),
        (lambda s: s[4]["boxes"].append(s[3]["boxes"][1]), "every_box_loaded"),
        (lambda s: s[0]["boxes"].append(s[0]["boxes"][4] | {"row": 2}), "every_box_loaded"),
        (lambda s: s[0]["boxes"][4].update(destination="Atlantis"), "every_box_loaded"),
        (lambda s: s[0]["boxes"][4].update(origin="Wuhan"), "every_box_loaded"),
        (lambda s: s[0]["boxes"][4].update(bay=-1), "slot_exists"),
        (lambda s: s[0]["boxes"][4].update(tier=6), "no_floating"),
        (lambda s: s[0]["boxes"][4].update(weight_kg=999_999), "stack_weight"),
        (lambda s: s[2].update(f2=77), "reported_figures"),
        (lambda s: s[4].update(status="timeout"), "reported_figures"),
    ],
)
def test_tampering_shows_as_a_broken_rule(document, tamper, rule):
    edited = document()
    tamper(edited["stages"])
    assert rule in rules(edited)


def test_the_bookings_reveal_a_box_that_was_made_lighter():
    edited = stored()
    edited["stages"][4]["boxes"][2]["weight_kg"] = 8_000
    assert rules(edited) == {"every_box_loaded"}


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"", "row 1: This is not valid JSON"),
        (b'{"format": 1,\n"ports": [}', "row 2: This is not valid JSON"),
        (b"\x89PNG\r\n", "not a plan file"),
        (b"[]", "not a plan file"),
        pytest.param(b"[" * 100_000, "not a plan file", id="nested too deeply"),
        (b'{"format": true}', "not a plan file"),
        (b'{"format": 4}', "format 4.*Update"),
        (b'{"format": 1}', "vessel is missing.*\n.*ports is missing.*\n.*stages is missing"),
    ],
)
def test_a_file_that_is_no_plan(data, says):
    with pytest.raises(InputError, match=f"^plan.json.*{says}"):
        read_plan_json(data, "plan.json")


@pytest.mark.parametrize(
    ("damage", "says"),
    [
        (
            lambda d: d["stages"][1]["boxes"][2].update(bay="x"),
            r'stages\[1\].boxes\[2\].bay is "x"',
        ),
        (lambda d: d["stages"][0]["boxes"][0].update(weight_kg=float("nan")), "weight_kg is NaN"),
        (lambda d: d["stages"][0]["boxes"][0].update(weight_kg=-5), "weight_kg is -5"),
        (lambda d: d["stages"][0]["boxes"][0].update(length_ft=35), "one of: 20, 30, 40, 45"),
        (lambda d: d["stages"][0]["boxes"][0].update(id="\ud800"), "id is"),
        (lambda d: d["stages"].pop(1), "Chongqing, stage 2, which is out of turn"),
        (lambda d: d["stages"][3].update(status="infeasible"), "Wuhan, stage 0, which is out of"),
        (lambda d: d["stages"].clear(), '"stages" must list'),
        (lambda d: d["ports"].append("Wuhan"), "each once"),
        (lambda d: d["vessel"].pop("bays"), "bays"),
        (lambda d: d["stages"][0]["boxes"].extend([{}] * 99), "643 more faults"),
    ],
)
def test_a_malformed_plan_names_the_field(damage, says):
    document = stored()
    damage(document)
    with pytest.raises(InputError, match=says):
        read(document)


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(
    st.sampled_from([stored, bare, stored_with_a_hull]),
    st.randoms(use_true_random=False),
    st.sampled_from([None, True, -1, 0, 3, 2.5, 1e308, 10**40, "", "Wuhan", [], [1], {}, [{}]]),
)
def test_any_edit_gives_a_verdict_or_an_input_error(document, random, value):
    def places(node):
        keys = node if isinstance(node, dict) else range(len(node))
        for key in keys:
            yield node, key
            if isinstance(node[key], dict | list):
                yield from places(node[key])

    edited = document()
    parent, key = random.choice(list(places(edited)))
    parent[key] = value
    with suppress(InputError):
        assert all(found.message.text("zh") for _, found in check_plans(read(edited)))


def test_format_2_with_arrival_calls_and_facts():
    voyage = read_plan_json(FIXTURE.with_name("plan-format-2-day.json").read_bytes(), "day.json")
    assert (len(voyage.aboard), voyage.plans[0].rehandled) == (3, ("OVER",))
    assert [box.origin for box in voyage.bookings if box.id == "EARLY"] == ["Wuhan"]
    assert [fact.id for fact in voyage.events[1].facts if fact.state == "loaded"] == ["A"]
    assert check_plans(voyage) == []


def test_format_3_with_the_cranes_timings_and_its_lifts():
    file = FIXTURE.with_name("plan-format-3.json")
    voyage = read_plan_json(file.read_bytes(), file.name)
    assert (voyage.settings.crane.lift_s, voyage.settings.stow) == (150, "auto")
    assert (voyage.vessel.hull.max_sagging_tm, check_plans(voyage)) == (9000, [])
    lifts = [(x.box.id, x.off, x.loaded) for x in lift_order(voyage, voyage.last_plan("Basel"))]
    assert lifts[2:5] == [("BM0", False, True), ("BM0", True, False), ("BR0", False, False)]
    stated = json.loads(file.read_bytes())["stages"][2]["quay"]
    assert crane_time(voyage, "Basel")._asdict() == pytest.approx(stated, abs=0.001)
