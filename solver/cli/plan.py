"""`riverstow plan`."""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from solver.cli import outputs
from solver.cli.arguments import BAPLIE_OPTIONS
from solver.cli.console import FLAWED, OK, Console
from solver.cli.inputs import by_port, voyage_of
from solver.cli.report import report
from solver.domain import InputError, Voyage
from solver.jobs import Job
from solver.planning import check_voyage, plan_voyage
from solver.planning.forewarnings import forewarnings, in_words
from solver.text import msg
from solver.writing import (
    baplie_files,
    baplie_warnings,
    load_list_csv,
    missing_port_codes,
    plan_json,
    workbook,
)

_SUFFIXES = (".xlsx", ".json", ".csv")
_BAPLIE_NAMES = "[0-9][0-9]_?????.edi"
_PROGRESS_SECONDS = 0.3  # between updates of the progress line
_CANCEL_SECONDS = 5  # for the solver to stop after Ctrl-C


def execute(console: Console, chosen: Namespace) -> int:
    """Plan the voyage, write the files asked for, print the report, and return the exit status."""
    voyage = voyage_of(console, chosen)
    chosen.only = _only_call(chosen, voyage)
    _check_outputs(chosen, voyage)
    check_voyage(voyage)
    for line in in_words(forewarnings(voyage)):
        console.note(msg("forewarning.before_planning", text=line))
    voyage = _solve(console, voyage)
    if chosen.only and not any(p.port == chosen.only and p.planned for p in voyage.departures):
        console.note(msg("cli.only_unplanned", port=chosen.only))
        chosen.out, chosen.baplie = [p for p in chosen.out if p.suffix.lower() == ".json"], None
    files = {path: _contents(path, voyage, console.language, chosen) for path in chosen.out}
    if chosen.baplie:
        files |= _baplie(chosen, voyage)
        for warning in baplie_warnings(voyage, **_baplie_header(chosen, voyage)):
            console.note(msg("cli.baplie_warning", text=warning))
    # The files come first, so that a closed pipe can't lose them.
    outputs.write_files(files)
    report(console, voyage)
    for path in files:
        console.note(msg("cli.wrote", file=str(path)))
    for path in _already_in(chosen.baplie):
        if path not in files:
            console.note(msg("cli.stale_baplie", file=str(path)))
    return OK if voyage.complete else FLAWED


def _contents(path: Path, voyage: Voyage, language: str, chosen: Namespace) -> bytes:
    """Make the output that a file's suffix asks for."""
    match path.suffix.lower():
        case ".xlsx":
            return workbook(voyage, language, chosen.only, chosen.since, chosen.voyage_number or "")
        case ".json":
            return plan_json(voyage, language)
        case _:
            return load_list_csv(voyage, chosen.only)


def _only_call(chosen: Namespace, voyage: Voyage) -> str | None:
    """Return the call that --only names, if it is one that the ship sails from."""
    if chosen.only is None:
        if chosen.since is not None:
            raise InputError(msg("cli.since_needs_only"))
        return None
    (call,) = by_port([(chosen.only, None)], voyage.ports, "--only")
    if call == voyage.ports[-1]:
        raise InputError(msg("printout.last_call", call=call, calls=", ".join(voyage.ports[:-1])))
    if (chosen.since or 0) > (last := len(voyage.events_at(call))):
        raise InputError(msg("printout.no_such_stage", call=call, stage=chosen.since, last=last))
    return call


def _check_outputs(chosen: Namespace, voyage: Voyage) -> None:
    """Refuse, before a long solve, any output that could not be written after it."""
    lists = (*chosen.bookings, *chosen.replace, chosen.aboard)
    named = (*lists, chosen.changes, chosen.legs, chosen.vessel)
    inputs = [Path(name) for name in named if name and Path(name).exists()]
    for path in chosen.out:
        if path.suffix.lower() not in _SUFFIXES:
            raise outputs.refusal(msg("cli.bad_suffix"), path)
    if chosen.baplie:
        outputs.check_folder(chosen.baplie)
        try:
            # With no plans yet, this writes nothing but judges the codes and the header.
            _baplie(chosen, voyage)
        except InputError as error:
            missing = missing_port_codes(voyage)
            remedies = (msg("cli.give_port_code", port=port) for port in missing[:1])
            raise InputError(*error.problems, *remedies) from None
    for path in (*chosen.out, *_already_in(chosen.baplie)):
        outputs.check_file(path, inputs)


def _baplie(chosen: Namespace, voyage: Voyage) -> dict[Path, bytes]:
    files = baplie_files(voyage, **_baplie_header(chosen, voyage))
    return {chosen.baplie / name: data for name, data in files.items()}


def _baplie_header(chosen: Namespace, voyage: Voyage) -> dict[str, Any]:
    return {
        **{field: value for field in BAPLIE_OPTIONS if (value := getattr(chosen, field))},
        "only": chosen.only,
        "bays": chosen.baplie_bays,
        "departures": by_port(chosen.departure, voyage.ports, "--departure"),
        "arrivals": by_port(chosen.arrival, voyage.ports, "--arrival"),
    }


def _already_in(folder: Path | None) -> list[Path]:
    return sorted(folder.glob(_BAPLIE_NAMES)) if folder else []


def _solve(console: Console, voyage: Voyage) -> Voyage:
    """Plan the voyage in a thread, as Ctrl-C can't reach one in which SCIP is at work."""
    job = Job(lambda watch: plan_voyage(voyage, watch))
    line = ""
    try:
        while not job.wait(_PROGRESS_SECONDS):
            if sys.stderr.isatty():
                done, total = job.progress[0], len(voyage.stages)
                line = console.text(msg("cli.progress", stage=min(done + 1, total), total=total))
                print(line, end="\r", file=sys.stderr, flush=True)
    except KeyboardInterrupt:
        job.cancel()
        job.wait(_CANCEL_SECONDS)
        raise
    finally:
        if line:
            print(" " * 2 * len(line), end="\r", file=sys.stderr)
    return job.result()
