"""What docs/api.md promises."""

import re
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import solver

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")


def test_the_example_runs(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "sample_data" / "s2", tmp_path / "sample_data" / "s2")
    monkeypatch.chdir(tmp_path)
    exec("".join(re.findall("```python\n(.*?)```", MANUAL, re.DOTALL)), {})
    assert capsys.readouterr().out.split()[0] in ("optimal", "feasible")
    assert (tmp_path / "plan.xlsx").read_bytes().startswith(b"PK")


def test_every_public_name_exists_and_is_in_the_manual():
    assert [name for name in solver.__all__ if not hasattr(solver, name)] == []
    assert [name for name in solver.__all__ if not re.search(rf"`{name}\b", MANUAL)] == []


def test_the_names_offered_in_sub_packages_are_at_their_paths():
    offered = re.findall(r"`from (solver\.\w+) import (\w+)`", MANUAL)
    assert len(offered) == 8
    assert all(hasattr(import_module(module), name) for module, name in offered)


def test_a_program_that_makes_its_own_plans_need_not_count_slot_changes():
    a, b = (solver.Box(name, "A", "B", 9_000) for name in "ab")
    low, high = solver.Slot(1, 1, 2), solver.Slot(1, 1, 4)
    plans = tuple(
        solver.Plan("A", stage, "feasible", (*map(solver.Placement, boxes, (low, high)),), f1=1)
        for stage, boxes in enumerate([(a, b), (b, a)])
    )
    events = (solver.Event("A", ()),)
    voyage = solver.Voyage(solver.SHIPS["S1"], ("A", "B"), (a, b), events, plans=plans)
    assert ([plan.reslotted for plan in voyage.plans], solver.check_plans(voyage)) == ([0, 2], [])


def test_an_arrival_cannot_take_the_slot_of_a_loaded_box():
    booked = solver.Voyage(solver.SHIPS["S1"], ("A", "B"), (solver.Box("a", "A", "B", 9_000),))
    voyage = solver.plan_voyage(booked)
    voyage = solver.plan_voyage(voyage.with_event(solver.loaded_up_to(voyage, "A", 1)))
    [(_, slot)] = voyage.last_plan("A").placements
    leaves, stays = ([solver.Placement(solver.Box("z", "", to, 9_000), slot)] for to in "AB")
    assert solver.plan_voyage(voyage.with_arrival(leaves)).last_plan("A").loaded == {"a"}
    with pytest.raises(solver.InputError, match=f"z is at {slot}, where a is already"):
        voyage.with_arrival(stays)


def test_cargo_that_reaches_beyond_the_next_row_is_refused():
    wide = solver.Box("a", "A", "B", 9_000, overhang=solver.domain.Overhang(left_cm=251))
    with pytest.raises(solver.InputError, match="left_cm"):
        solver.plan_voyage(solver.Voyage(solver.SHIPS["S1"], ("A", "B"), (wide,)))
