"""Which sheets of a workbook make the list, and the port that a sheet's or file's name gives."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from solver.reading.report import Report, listed, shown
from solver.reading.tables.detection import SheetSummary, summarise_sheets
from solver.reading.tables.layout import ReadOptions
from solver.reading.values.ports import known_port, port_key, split_call
from solver.reading.values.words import fold, hints, tidy
from solver.text import msg

_WORDS = re.compile(r"[^\W\d_]+(?:[#＃]\d+)?")
_LIST_WORDS = re.compile("装船|装货|卸船|卸货|装箱|订舱|清单|明细|出口|进口|[装卸到至]")
_BOUND_FOR = re.compile(r"\b(?:to|pod|disch\w*|naar|nach)\b|[卸到至]", re.IGNORECASE)


def sheet_options(
    data: bytes, options: ReadOptions, route: Sequence[str], report: Report, shared: bool
) -> list[ReadOptions]:
    """Return the options for each sheet to read: those chosen, or a sheet for each port.

    Options that are `shared` with other files may choose sheets that this one doesn't have.
    """
    sheets = summarise_sheets(data, report.name, options)
    names = {str(sheet.number): name for name, sheet in sheets.items()}
    names |= {fold(name): name for name in sheets}
    wanted = filter(None, (options.sheet, *options.sheets))
    chosen = list(dict.fromkeys(n if n in sheets else names.get(fold(n), n) for n in wanted))
    if shared and sheets and (absent := [name for name in chosen if name not in sheets]):
        report.note(msg("lists.sheets_elsewhere", sheets=listed(absent)))
        chosen = [name for name in chosen if name in sheets]
    lists = {name: sheet for name, sheet in sheets.items() if sheet.lists_boxes}
    given = _ports_by_name(lists, route, options)
    if not chosen and len(lists) > 1 and _serve_other_ports(lists, given):
        chosen = list(lists)
        report.note(msg("lists.sheets_read", sheets=listed(chosen)))
        if others := [name for name in sheets if name not in lists]:
            report.note(msg("lists.sheets_unread", sheets=listed(others)))
    parts = []
    for name in (chosen if sheets else chosen[:1]) or [""]:
        own = replace(options, sheet=name or None, sheets=())
        title = name or (next(iter(lists)) if len(lists) == 1 else "")
        end, port = given.get(title, ("", ""))
        # One port for the whole file gives way only to a sheet for each port.
        if end and (len(chosen) > 1 or not getattr(options, end)):
            own = replace(own, origin=port) if end == "origin" else replace(own, destination=port)
            report.note(msg(f"lists.{end}_by_name", name=shown(title), port=port))
        parts.append(own)
    return parts


def port_in(name: str, ports: Iterable[str] = ()) -> str:
    """Return the one port, known or in `ports`, in a name such as "2 Duisburg loading"."""
    keys = set(map(port_key, ports))

    def is_port(text: str) -> bool:
        return bool(text) and (port_key(text) in keys or bool(known_port(text)))

    if is_port(name := tidy(name)):
        return name
    words = _WORDS.findall(_LIST_WORDS.sub(" ", name))
    for length in (3, 2, 1):
        runs = (" ".join(words[at : at + length]) for at in range(len(words) - length + 1))
        if found := set(filter(is_port, runs)):
            return found.pop() if len(found) == 1 else ""
    return ""


def _ports_by_name(
    lists: Mapping[str, SheetSummary], route: Sequence[str], options: ReadOptions
) -> dict[str, tuple[str, str]]:
    """Return the end that each sheet has no column for, and the port that its name gives."""
    named = {port for sheet in lists.values() for ports in sheet.ports.values() for port in ports}
    ports = {name: port_in(name, (*route, *named)) for name in lists}
    # Beside sheets that are named after ports, a plain name is that of a port that we don't know.
    if any(ports.values()) and not route and not options.origin:
        plain = {name for name in lists if name.isalpha() and not hints("no_port", name)}
        ports = {name: port or (name if name in plain else "") for name, port in ports.items()}
    given = {}
    for name, sheet in lists.items():
        lacking = [end for end in ("origin", "destination") if end not in sheet.ports]
        if len(lacking) == 2 and not options.destination:
            lacking = ["destination"] if options.origin else []
        elsewhere = {port_key(port) for own in sheet.ports.values() for port in own}
        contradicted = lacking == ["origin"] and _BOUND_FOR.search(name)
        if ports[name] and lacking and not contradicted and port_key(ports[name]) not in elsewhere:
            given[name] = lacking[0], ports[name]
    return given


def _serve_other_ports(
    lists: Mapping[str, SheetSummary], given: Mapping[str, tuple[str, str]]
) -> bool:
    """Say whether each sheet has ports of its own, and so is no other version of the same list."""

    def keys(name: str, end: str) -> Collection[tuple[str, str]]:
        by_name = [given[name][1]] if name in given and given[name][0] == end else []
        return {(port_key(p), split_call(p)[1]) for p in lists[name].ports.get(end, by_name)}

    def differ(one: Collection[object], other: Collection[object]) -> bool:
        return bool(one and other) and set(one).isdisjoint(other)

    return all(
        any(differ(keys(one, end), keys(other, end)) for end in ("origin", "destination"))
        for one, other in combinations(lists, 2)
    )
