"""Writes a checked voyage for scripts, crews and terminals."""

from solver.writing.baplie import baplie_files, baplie_warnings, missing_port_codes
from solver.writing.csv_files import (
    bookings_template,
    boxes_csv,
    changes_template,
    csv_bytes,
    load_list_csv,
    placements_csv,
)
from solver.writing.excel import workbook
from solver.writing.plan_file import plan_json, read_plan_json
from solver.writing.port_labels import ink_on, port_colours, short_names, tint

__all__ = [
    "baplie_files",
    "baplie_warnings",
    "bookings_template",
    "boxes_csv",
    "changes_template",
    "csv_bytes",
    "ink_on",
    "load_list_csv",
    "missing_port_codes",
    "placements_csv",
    "plan_json",
    "port_colours",
    "read_plan_json",
    "short_names",
    "tint",
    "workbook",
]
