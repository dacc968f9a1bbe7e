"""The readers name a command-line option as a remedy. On the screen, a control does that job."""

from __future__ import annotations

import re

from solver.text import Message, msg


def _correction(label: str) -> Message:
    return msg("screen_setup.see_control", control=msg(label), place=msg("screen_setup.correct"))


_CONTROLS = {
    "encoding": _correction("screen_setup.encoding"),
    "separator": _correction("screen_setup.separator"),
    "sheet": _correction("screen_setup.sheet"),
    "header-row": _correction("screen_setup.header_row"),
    "weight-unit": _correction("screen_setup.weight_unit"),
    "weight-per": _correction("screen_setup.weight_per"),
    "decimal": _correction("screen_setup.decimal"),
    "size-codes": _correction("screen_reading.size_codes"),
    "origin": _correction("screen_setup.origin"),
    "column": msg("screen_setup.see_place", place=msg("screen_setup.correct")),
    "ignore-column": _correction("screen_setup.ignore_column"),
    "ports": msg("screen_setup.see_place", place=msg("screen_setup.port_order")),
    "aboard": msg("screen_setup.see_place", place=msg("screen_lists.arrives_loaded")),
    "changes": msg(
        "screen_setup.see_control",
        control=msg("screen_setup.step_changes"),
        place=msg("screen.new_voyage"),
    ),
}
_CONTROLS |= dict.fromkeys(
    ("aboard-bays", "aboard-rows", "aboard-tiers"),
    msg("screen_setup.see_place", place=msg("screen_lists.numbering")),
)
# Once a voyage is planned, these controls are in the More menu.
_IN_THE_MENU = {
    option: msg("screen_setup.see_control", control=msg(label), place=msg("screen.more"))
    for option, label in (("ports", "screen_calls.title"), ("aboard", "screen_lists.arrival_title"))
} | {"changes": msg("screen_setup.see_place", place=msg("screen.enter_change"))}
_NAMES = "|".join(sorted(_CONTROLS, key=len, reverse=True))
_OPTION = re.compile(rf" ?[(（]--({_NAMES})\b[^()（）]*[)）]")


def with_controls(text: str, language: str, *, offered: bool = True, planned: bool = False) -> str:
    """Each option gives way to its control, or to nothing where no control is offered."""

    def control(option: re.Match[str]) -> str:
        controls = _CONTROLS | _IN_THE_MENU if planned else _CONTROLS
        return controls[option[1]].text(language) if offered else ""

    return _OPTION.sub(control, text)
