"""The subcommands and their options."""

from __future__ import annotations

import argparse
import math
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, get_args

from solver.cli.console import Console, Once, Parser
from solver.domain import SHIPS, Method, Rules, Segregation, Settings, Stow
from solver.domain.limits import MAX_EVENTS
from solver.domain.quay import CRANE_RANGES
from solver.domain.slot_code import BayCode
from solver.reading import NUMBERINGS
from solver.text import Message, msg

# Bounds on options, to catch a slip of the hand or a wrong unit.
_SEEDS = range(2**31)
_LONGEST_SECONDS = 1_000_000
_MOST_TOLERANCE_T = 10
_MOST_LAMBDA = 1_000
# The fields of ReadOptions that one value sets; the readers judge the values.
READ_OPTIONS = {
    "encoding": ("NAME", msg("cli.help_encoding")),
    "separator": ("CHAR", msg("cli.help_separator")),
    "header_row": ("N", msg("cli.help_header_row")),
    "weight_unit": ("kg|t|lb", msg("cli.help_weight_unit")),
    "weight_per": ("box|row", msg("cli.help_weight_per")),
    "decimal": (".|,", msg("cli.help_decimal")),
    "destination": ("PORT", msg("cli.help_destination")),
    "size_codes": ("iso|trade", msg("reading.help_size_codes")),
    "uncleared": ("hold|plan", msg("cli.help_uncleared")),
}
RISK_OPTIONS = ("risk_inspection", "risk_pending", "risk_foreign")  # fields of Settings
# The keywords of baplie_files that fill in its header.
BAPLIE_OPTIONS = {
    "voyage_number": msg("cli.help_voyage_number"),
    "ship_name": msg("cli.help_ship_name"),
    "call_sign": msg("cli.help_call_sign"),
    "eni": msg("cli.help_eni"),
    "carrier": msg("cli.help_carrier"),
    "sender": msg("cli.help_sender"),
    "recipient": msg("cli.help_recipient"),
}


def command_parser(console: Console) -> Parser:
    """Build the parser of `riverstow`, with its help in the console's language."""
    top = Parser(console, msg("cli.about"), prog="riverstow")
    top.option("--version", msg("cli.help_version"), action="store_true")
    commands = top.add_subparsers(dest="command", parser_class=Parser)
    for name, about, declare in (
        ("plan", msg("cli.about_plan"), _plan),
        ("read", msg("cli.about_read"), _read),
        ("check", msg("cli.about_check"), _check),
        ("study", msg("cli.about_study"), _study),
    ):
        declare(commands.add_parser(name, help=console.text(about), console=console, about=about))
    return top


def _plan(parser: Parser) -> None:
    parser.option("--vessel", msg("cli.help_vessel"), metavar="SHIP|FILE.toml", required=True)
    parser.option("--changes", msg("cli.help_changes"), metavar="FILE", action=Once)
    parser.option("--legs", msg("cli.help_legs"), metavar="FILE", action=Once)
    _arrival(parser, msg("cli.help_aboard"))
    _settings(parser)
    _outputs(parser)
    _reading(parser, "+", "changes", "legs", "aboard")


def _settings(parser: Parser) -> None:
    usual = Settings()
    parser.option("--restows", msg("cli.help_restows"), action="store_true")
    for name, about, kind, default in (
        ("--method", msg("cli.help_method", default=usual.method), Method, usual.method),
        ("--rules", msg("cli.help_rules", default=usual.rules), Rules, usual.rules),
        ("--stow", msg("cli.help_stow", default=usual.stow), Stow, usual.stow),
        (
            "--segregation",
            msg("cli.help_segregation", default=usual.segregation),
            Segregation,
            usual.segregation,
        ),
    ):
        parser.option(name, about, choices=get_args(kind), default=default, type=str.lower)
    parser.option(
        "--lambda",
        msg("cli.help_lambda", default=f"{usual.lambda1}:{usual.lambda2}"),
        dest="lambdas",
        metavar="L1:L2",
        type=_ratio(parser),
        default=(usual.lambda1, usual.lambda2),
    )
    for field in RISK_OPTIONS:
        about = msg(f"cli.help_{field}", default=(risk := getattr(usual, field)))
        flag = f"--{field.replace('_', '-')}"
        parser.option(flag, about, metavar="P", type=_number(parser, 0, 1), default=risk)
    for field, (low, high) in CRANE_RANGES.items():
        about = msg(f"quay.help_{field}", default=(timing := getattr(usual.crane, field)))
        flag = f"--{field.replace('_', '-')}"
        parser.option(flag, about, metavar="N", type=_number(parser, low, high), default=timing)
    _solving(parser)
    tonnes = _number(parser, 0, _MOST_TOLERANCE_T)
    parser.option("--tolerance", msg("cli.help_tolerance"), metavar="T", type=tonnes, default=0)


def _outputs(parser: Parser) -> None:
    parser.option(
        "--out", msg("cli.help_out"), metavar="FILE", type=Path, action="append", default=[]
    )
    parser.option("--baplie", msg("cli.help_baplie"), metavar="FOLDER", type=Path)
    about = msg("baplie.help_bays")
    parser.option("--baplie-bays", about, choices=get_args(BayCode), default="iso", type=str.lower)
    parser.option("--only", msg("cli.help_only"), metavar="PORT", action=Once)
    parser.whole("--since", msg("cli.help_since"), range(MAX_EVENTS + 1))
    parser.option("--port-code", msg("cli.help_port_code"), **_pairs(parser, "NAME=CODE"))
    for field, about in BAPLIE_OPTIONS.items():
        parser.option(f"--{field.replace('_', '-')}", about, metavar="TEXT")
    for name in ("departure", "arrival"):
        parser.option(
            f"--{name}", msg(f"cli.help_{name}"), **_pairs(parser, "PORT=TIME", _time(parser))
        )


def _read(parser: Parser) -> None:
    parser.option("--changes", msg("cli.help_show_changes"), metavar="FILE", action=Once)
    _arrival(parser, msg("cli.help_show_aboard"))
    parser.option("--vessel", msg("cli.help_vessel_aboard"), metavar="SHIP|FILE.toml")
    _reading(parser, "*", "changes", "aboard")


def _arrival(parser: Parser, about: Message) -> None:
    parser.option("--aboard", about, metavar="FILE", action=Once)
    for axis, ways in NUMBERINGS.items():
        named = ", ".join(filter(None, ways))
        about = msg(f"cli.help_aboard_{axis}", ways=named)
        parser.option(f"--aboard-{axis}", about, metavar="WAY", default="")


def _check(parser: Parser) -> None:
    parser.option("plan", msg("cli.help_plan_file"), metavar="plan.json")


def _study(parser: Parser) -> None:
    def ships(text: str) -> tuple[str, ...]:
        names = tuple(dict.fromkeys(_names(text.upper())))
        if not names or not SHIPS.keys() >= set(names):
            raise parser.refusal(msg("cli.not_ships", value=text, ships=",".join(SHIPS)))
        return names

    parser.option("--out", msg("cli.help_study_out"), metavar="FOLDER", type=Path, default="study")
    parser.whole("--runs", msg("cli.help_runs"), range(1, 1001), default=10)
    parser.option("--ships", msg("cli.help_ships"), type=ships, default=tuple(SHIPS))
    parser.whole("--workers", msg("cli.help_workers"), range(1, 62))  # the most that Windows takes
    _solving(parser)


def _solving(parser: Parser) -> None:
    usual = Settings()
    parser.whole("--seed", msg("cli.help_seed", default=usual.seed), _SEEDS, default=usual.seed)
    parser.option(
        "--time-limit",
        msg("cli.help_time_limit", default=usual.time_limit),
        metavar="SECONDS",
        type=_number(parser, 1e-6, _LONGEST_SECONDS),
        default=usual.time_limit,
    )


def _reading(parser: Parser, lists: str, *other_files: str) -> None:
    """Declare the booking lists, and the options that say how each file is read."""
    many: dict[str, Any] = {"action": "append", "default": []}
    parser.option("bookings", msg("cli.help_bookings"), metavar="BOOKINGS", nargs=lists)
    parser.option("--replace", msg("cli.help_replace"), metavar="FILE", **many)
    parser.option("--ports", msg("cli.help_ports"), metavar="A,B,C", type=_names, default=())
    parser.option("--skip-bad-rows", msg("cli.help_skip_bad_rows"), action="store_true")
    text = parser.console.text
    group = parser.add_argument_group(text(msg("cli.overrides")), text(msg("cli.about_overrides")))

    def for_each_file(name: str, about: Message, **options: Any) -> None:
        group.add_argument(f"--{name}", help=text(about), **options)
        for file in other_files:
            group.add_argument(f"--{file}-{name}", help=argparse.SUPPRESS, **options)

    for field, (metavar, about) in READ_OPTIONS.items():
        kind = parser.whole_in(range(1, 1_000_001)) if metavar == "N" else str
        for_each_file(field.replace("_", "-"), about, metavar=metavar, type=kind)
    for name, metavar in (("sheet", "NAME"), ("origin", "PORT")):
        group.add_argument(f"--{name}", help=text(msg(f"cli.help_{name}")), metavar=metavar, **many)
        for file in other_files:
            group.add_argument(f"--{file}-{name}", help=argparse.SUPPRESS, action=Once)
    for_each_file("column", msg("cli.help_column"), **_pairs(parser, "FIELD=HEADING"))
    for_each_file("ignore-column", msg("cli.help_ignore_column"), metavar="HEADING", **many)
    memory = group.add_mutually_exclusive_group()
    memory.add_argument("--remember", help=text(msg("cli.help_remember")), action="store_true")
    memory.add_argument("--no-memory", help=text(msg("cli.help_no_memory")), action="store_true")


def _names(text: str) -> tuple[str, ...]:
    return tuple(name for part in re.split("[,，、]", text) if (name := part.strip()))


def _number(parser: Parser, low: float, high: int) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            least = f"{low:f}".rstrip("0").rstrip(".")
            raise parser.refusal(msg("cli.not_number", value=text, low=least, high=high))
        return value

    return parse


def _ratio(parser: Parser) -> Callable[[str], tuple[int, int]]:
    def parse(text: str) -> tuple[int, int]:
        found = re.fullmatch(r"(\d{1,9})[:：](\d{1,9})", text)
        first, second = map(int, found.groups()) if found else (0, 0)
        if not 0 < max(first, second) <= _MOST_LAMBDA:
            raise parser.refusal(msg("cli.not_ratio", value=text, high=_MOST_LAMBDA))
        return first, second

    return parse


def _time(parser: Parser) -> Callable[[str], datetime]:
    def parse(text: str) -> datetime:
        # A date alone would be read as midnight, which nobody said.
        if ":" in text:
            with suppress(ValueError):
                return datetime.fromisoformat(text).replace(tzinfo=None)
        raise parser.refusal(msg("cli.not_time", value=text))

    return parse


def _pairs(parser: Parser, form: str, convert: Callable[[str], object] = str) -> dict[str, Any]:
    """Return the keywords for a repeatable option that takes `form`, such as NAME=CODE."""

    def parse(text: str) -> tuple[str, object]:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise parser.refusal(msg("cli.not_pair", value=text, form=form))
        return name, convert(value)

    return {"metavar": form, "type": parse, "action": "append", "default": []}
