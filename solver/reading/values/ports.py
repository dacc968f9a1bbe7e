"""One port under all its spellings, with its terminals and its later calls."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from solver.reading.values.words import DATA, plain, tidy

_JOINERS = re.compile(r"[\s\-‐-―_.'’/():]")
_HARBOUR = re.compile(
    r"^(portof|havenvan|haven|hafen)|(port|haven|hafen|terminal|港区|港?码头|港|市)$"
)
_NUMBERED = re.compile(r"(.*?\S) ?[#＃] ?0*(\d{1,3})")
_SET_OFF = re.compile(r"(.+?) ?(?:[/(（:：]| [-–] ) ?(.+?)[)）]?")
_LIKE_A_TERMINAL = re.compile(r"\d|[A-Z]{2}|(?i:terminal|kaai|kade|haven|hafen)|码头|港区|期$")
_RIVERS = ("rhein", "main", "oder", "donau", "neckar", "mosel")  # as in Frankfurt (Oder)
# Ports with codes of their own that are what a list means by their town, as Yangshan is not.
_TOWN_QUAYS = ("CNWGQ", "CNCLJ", "CNXNG", "CNDAA")
_HANZI = re.compile("[一-鿿]")
_CODE = re.compile("[A-Z]{2} ?[A-Z2-9]{3}")


class KnownPort(NamedTuple):
    """A port or terminal in data/ports.csv."""

    code: str
    river: str
    position: int  # grows downstream
    codes: tuple[str, ...]  # every code that is read as it
    terminal: str  # its name, if it is one terminal of the port with that code
    names: tuple[str, ...]  # all but its codes, the usual one first


def _squeezed(name: str) -> str:
    return _JOINERS.sub("", plain(tidy(name))) or name


@cache
def _known() -> dict[str, KnownPort]:
    lines = (DATA / "ports.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.reader(line for line in lines if not line.startswith("#"))
    known = {}
    for position, (river, code, *names) in enumerate(rows):
        terminal = names[0] if code.startswith("(") else ""
        names += [] if terminal else [code]
        codes = tuple(filter(_CODE.fullmatch, names))
        words = tuple(name for name in names if name not in codes)
        port = KnownPort(code.strip("()"), river, position, codes, terminal, words)
        known.update(dict.fromkeys(map(_squeezed, names), port))
    return known


@cache
def _listed_codes() -> frozenset[str]:
    lines = (DATA / "locodes.txt").read_text(encoding="utf-8").splitlines()
    rows = (line.split() for line in lines if not line.startswith("#"))
    return frozenset(land + place for land, places in rows for place in re.findall("...", places))


def split_call(name: str) -> tuple[str, str]:
    """Return a call's port and its number, as "Wuhan" and "#2". A bare port has no number."""
    return (found[1], f"#{int(found[2])}") if (found := _NUMBERED.fullmatch(name)) else (name, "")


@lru_cache(maxsize=4096)
def known_port(name: str) -> KnownPort | None:
    """Return the port or terminal that data/ports.csv lists under this name."""
    key = _squeezed(split_call(name)[0])
    return _known().get(key) or _known().get(_HARBOUR.sub("", key))


@lru_cache(maxsize=4096)
def split_terminal(call: str) -> tuple[str, str]:
    """Return the port and the terminal of a name such as "Rotterdam/ECT" or "Antwerp K1700"."""
    name = split_call(call)[0]
    if known_port(name):
        return name, ""
    if found := _SET_OFF.fullmatch(name):
        port, terminal = found.groups()
        if "/" in name or known_port(port):
            two_ports = known_port(terminal) and not _known_terminal(port, terminal)
            return (name, "") if two_ports or plain(terminal) in _RIVERS else (port, terminal)
    for at in range(len(name) - 1, 1, -1):
        port, terminal = name[:at], name[at:].strip(" -")
        parted = name[at] in " -" or not port[-1].isascii()
        # In a name that is all capitals, capitals are no sign of a terminal's code.
        tail = terminal.lower() if name.isupper() and not _is_code(port) else terminal
        if parted and known_port(port) and _LIKE_A_TERMINAL.search(tail):
            return port.strip(" -"), terminal
    return name, ""


@lru_cache(maxsize=4096)
def _known_terminal(port: str, terminal: str) -> KnownPort | None:
    """Return the entry for a port's terminal, in whichever spelling of the port."""
    if not (own := known_port(port)):
        return None
    found = known_port(terminal)
    if found and found.code == own.code:
        return found if found.terminal else own
    spellings = (name for name, other in _known().items() if other == own)
    return next(filter(None, (known_port(name + terminal) for name in spellings)), None)


def nearest_known(call: str) -> KnownPort | None:
    """Return the entry of data/ports.csv for a call's terminal, or else for its port."""
    port, terminal = split_terminal(call)
    return (_known_terminal(port, terminal) if terminal else None) or known_port(port)


@lru_cache(maxsize=4096)
def port_key(name: str) -> str:
    """Return a key that is equal for two spellings of one port or terminal, and for its calls."""
    port, terminal = split_terminal(name)
    if known := _known_terminal(port, terminal) if terminal else known_port(port):
        return known.terminal or known.code
    if not terminal or _squeezed(terminal) == _squeezed(port):
        return _squeezed(port)
    return f"{port_key(port)}/{_squeezed(terminal)}"


@lru_cache(maxsize=4096)
def town_key(name: str) -> str:
    """Return the `port_key` of the town that a terminal lies in: Wuhan's for 阳逻 or 武汉金口."""
    port = split_terminal(name)[0]
    if known := known_port(port):
        own = f" {known.names[0]}"
        towns = (known_port(n.removesuffix(own)) for n in known.names if n.endswith(own))
        return (next(towns, None) or known).code
    town, rest = _town_and_rest(port)
    return town_key(town) if town and not known_port(rest) else port_key(port)


def _town_and_rest(name: str) -> tuple[str, str]:
    """Split a Chinese name after the known port that it starts with, if there is one."""
    ends = range(len(name) - 1, 1, -1) if name.isalnum() and not name[:2].isascii() else ()
    at = next((at for at in ends if _HANZI.match(name[at - 1]) and known_port(name[:at])), 0)
    return name[:at], name[at:]


def stands_for_town(name: str) -> bool:
    """Say whether a name is surely a terminal that a list may call by its town's name alone."""
    port, terminal = split_terminal(name)
    known = nearest_known(name)
    if known and known.code != town_key(name):
        return known.code in _TOWN_QUAYS
    return bool(terminal or (known and known.terminal)) and port_key(name) != town_key(port)


def named_terminal(name: str) -> str:
    """Return the terminal that a name gives within its town, or "" for the town itself."""
    if port_key(name) == town_key(name):
        return ""
    known = known_port(name)
    return terminal_name(name) or (known.names[0] if known else _town_and_rest(name)[1])


def spelt_out(call: str, language: str) -> str:
    """Put a port's name in place of its code, unless that would change the code that is written."""
    port = split_terminal(call)[0]
    known = known_port(port)
    if not known or port != known.code:
        return call
    chinese = (name for name in known.names if language == "zh" and _HANZI.match(name))
    return call.replace(port, next(chinese, known.names[0]), 1)


def _is_code(name: str) -> bool:
    code, known = _squeezed(name).upper(), known_port(name)
    return code in known.codes if known else bool(_CODE.fullmatch(name)) and code in _listed_codes()


def locode(port: str) -> str | None:
    """Return the UN/LOCODE that a call is named by, or else the known one for its port."""
    name, known = split_terminal(port)[0], nearest_known(port)
    own = known_port(name)
    if _is_code(name) and (own and own.code) == (known and known.code):
        return _squeezed(name).upper()
    return known.code if known else None


def terminal_name(call: str) -> str:
    """Return the terminal that a call is named by: in Latin letters, if it is a known one."""
    port, terminal = split_terminal(call)
    known = _known_terminal(port, terminal) if terminal else port and known_port(port)
    return known.terminal if known else terminal


def match_port(text: str, ports: Iterable[str]) -> str | None:
    """Return the call that the text names. A bare port is its first call among `ports`."""
    number = split_call(text)[1]
    calls = [port for port in ports if port_key(port) == port_key(text)]
    return next((c for c in calls if number in ("", split_call(c)[1] or "#1")), None)


def may_mean_call(text: str, call: str) -> bool:
    """Say whether a text may mean a call: as that call, or as its port with no more said."""
    town = not split_terminal(text)[1] and port_key(text) == port_key(split_terminal(call)[0])
    numbered = split_call(text)[1] in ("", split_call(call)[1] or "#1")
    return numbered and (town or port_key(text) == port_key(call))
