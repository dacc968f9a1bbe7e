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
    "origin": _correction("screen_setup.origin"),
    "column": msg("screen_setup.see_place", place=msg("screen_setup.correct")),
    "ignore-column": _correction("screen_setup.ignore_column"),
    "ports": msg("screen_setup.see_place", place=msg("screen_setup.port_order")),
    "changes": msg(
        "screen_setup.see_control",
        control=msg("screen_setup.step_changes"),
        place=msg("screen.new_voyage"),
    ),
}
_OPTION = re.compile(rf" ?[(（]--({'|'.join(_CONTROLS)})\b[^()（）]*[)）]")


def with_controls(text: str, language: str, *, offered: bool = True) -> str:
    """Each option gives way to its control, or to nothing where no control is offered."""

    def control(option: re.Match[str]) -> str:
        return _CONTROLS[option[1]].text(language) if offered else ""

    return _OPTION.sub(control, text)
