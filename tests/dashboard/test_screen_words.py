"""The screen's share of the catalogue, escaping, and the draft of a change."""

import ast
import re
from string import Formatter

from dashboard.draft import Draft
from dashboard.escaping import for_markdown, for_plotly
from dashboard.remedies import with_controls
from dashboard.views.banner import banner
from solver.domain import SHIPS, Add, Box, Event, Hold, Leg, Pin, Release, Remove, Voyage
from solver.planning import plan_voyage
from solver.text import catalogue, msg
from tests.dashboard.browser_driver import ROOT
from tests.dashboard.small_voyages import numbered_voyage

READERS = ("reading.", "arrival.", "lists.", "calls.", "pasted.", "flat_file.", "orders.")
NODES = [
    node
    for path in (ROOT / "dashboard").rglob("*.py")
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
]


def key_in(node):
    text = node.value if isinstance(node, ast.Constant) else None
    return text if isinstance(text, str) and re.fullmatch(r"screen\w*\.\w+", text) else None


def test_every_key_has_an_entry_and_every_entry_a_use():
    used = {key for node in NODES if (key := key_in(node))}
    assert used == {key for key in catalogue() if key.startswith("screen")}


def test_every_value_that_a_sentence_needs_is_given():
    calls = [node for node in NODES if isinstance(node, ast.Call) and node.args]
    for call in calls:
        given = {keyword.arg for keyword in call.keywords}
        if (key := key_in(call.args[0])) and None not in given:
            for template in catalogue()[key].values():
                assert {name for _, name, *_ in Formatter().parse(template) if name} <= given, key


def test_no_reader_names_a_command_line_option_on_the_screen():
    for key, templates in catalogue().items():
        for language, template in templates.items() if key.startswith(READERS) else ():
            assert not re.search(r"--\w", with_controls(template, language[:2])), key


def test_escaping_leaves_plain_words_alone():
    assert for_markdown("Stacks used (f1): 12.5 t") == "Stacks used (f1): 12.5 t"
    assert for_markdown("![a](b)\n\n# $c$") == r"!\[a\](b) \# \$c\$"
    assert for_plotly("<a href='x'>R&D</a>") == "&lt;a href='x'&gt;R&amp;D&lt;/a&gt;"


def test_an_event_that_is_opened_for_editing_keeps_all_its_actions():
    voyage, port = numbered_voyage(), "Chongqing"
    actions = (
        Pin(("LONG0000000",)),
        Remove("Wuhan", 1, weight_kg=7_000),
        Hold(("NEAR0000001", "NEAR0000002")),
        Release(("NEAR0000005",)),
        Add((Box("CSQU3054383", port, "Wuhan", 9_100, 40, size_type="45R1", priority=2),)),
        Remove("Wuhan", 2, "light"),
        Add((Box("BOX-0004", port, "Wuhan", 14_000, numbered=False),)),
    )
    event = Event(port, actions, "spm")
    assert Draft.of(event).event(voyage, voyage.plans[1]) == event


def test_boxes_ashore_for_one_cause_are_counted_together():
    ports = "Basel", "Mainz"
    boxes = tuple(Box(f"BOX{n}", *ports, 5_000 + 1_000 * n) for n in range(4))
    voyage = plan_voyage(Voyage(SHIPS["S1"], ports, boxes, legs=(Leg("Basel", None, 4_000),)))
    text = banner(voyage, voyage.plans[0], msg("screen.first_plan"))
    assert "4 boxes (26 t) for one cause. For the lightest: " in text
    assert "with 1 t less aboard" in text
