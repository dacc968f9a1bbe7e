"""The example in docs/rules.md works as that page says."""

import re
from pathlib import Path

from voyage_kit import ashore, box, planned, ship

import solver.rules
from solver.planning import stage_planner


def test_a_rule_in_one_class_shapes_the_plan_and_gives_its_reason(monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
    exec(re.search("```python\n(.*?)```", page, re.DOTALL)[1], names := {})
    rule = names["NoHeavyOnEmpty"]
    boxes = [box("empty", "AC", 2, empty=True, priority=1), box("heavy", "AB", 25)]
    assert planned(ship(1, 1, 2), "ABC", boxes).complete
    monkeypatch.setattr(solver.rules, "RULES", (*solver.rules.RULES, rule))
    monkeypatch.setattr(stage_planner, "TRAITS", (*stage_planner.TRAITS, rule.trait))
    assert planned(ship(2, 1, 2), "ABC", boxes).plans[0].f1 == 2
    left = ashore(planned(ship(1, 1, 2), "ABC", boxes).plans[0])
    assert str(left["heavy"]) == "Every free slot is on an empty box."
