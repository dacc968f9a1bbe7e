"""The examples in docs/rules.md work as that page says."""

import re
from pathlib import Path

from hull_kit import box_ship
from voyage_kit import ashore, box, planned, ship, slots

import solver.rules
from solver.planning import stage_planner
from solver.problem import Rule
from solver.search import engine


def examples():
    page = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
    return re.findall("```python\n(.*?)```", page, re.DOTALL)


def test_a_rule_in_one_class_shapes_the_plan_and_gives_its_reason(monkeypatch):
    exec(examples()[0], names := {})
    rule = names["NoHeavyOnEmpty"]
    boxes = [box("empty", "AC", 2, empty=True, priority=1), box("heavy", "AB", 25)]
    assert planned(ship(1, 1, 2), "ABC", boxes).complete
    monkeypatch.setattr(solver.rules, "RULES", (*solver.rules.RULES, rule))
    monkeypatch.setattr(stage_planner, "TRAITS", (*stage_planner.TRAITS, rule.trait))
    assert planned(ship(2, 1, 2), "ABC", boxes).plans[0].f1 == 2
    left = ashore(planned(ship(1, 1, 2), "ABC", boxes).plans[0])
    assert str(left["heavy"]) == "Every free slot is on an empty box."


def test_a_rule_that_the_exact_models_lack_is_kept_under_the_paper_rules(monkeypatch):
    class OneTier(Rule):
        def allows(self, box):
            return box.level == 1

    boxes = [box(name, "AB", 10) for name in "ab"]
    assert planned(ship(2, 1, 2), "AB", boxes, rules="paper").plans[0].f1 == 1
    monkeypatch.setattr(solver.rules, "RULES", (*solver.rules.RULES, OneTier))
    assert planned(ship(2, 1, 2), "AB", boxes, rules="paper", time_limit=5).plans[0].f1 == 2


def test_a_goal_term_in_one_class_shapes_the_plan(monkeypatch):
    exec(examples()[1], names := {})
    boxes = [box("urgent", "AB", 20, priority=1), box("other", "AB", 15)]
    vessel = box_ship(bays=1, rows=1, tiers=2, beam=8)
    assert slots(planned(vessel, "AB", boxes).plans[0])["urgent"].level == 1
    monkeypatch.setattr(engine, "GOAL_TERMS", (*engine.GOAL_TERMS, names["UrgentOnTop"]))
    assert slots(planned(vessel, "AB", boxes).plans[0])["urgent"].level == 2
