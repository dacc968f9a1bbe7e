"""One port under all its spellings."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from solver.domain import InputError
from solver.reading.report import listed, shown
from solver.reading.values.words import DATA, plain, tidy
from solver.text import msg

MAX_NAME = 60
_JOINERS = re.compile(r"[\s\-‐-―_.'’]")
_HARBOUR = re.compile(
    r"^(portof|havenvan|haven|hafen)|(port|haven|hafen|terminal|港区|港?码头|港|市)$"
)
_NO_PORT = re.compile(
    r'[-‐-―/?."〃”]+|#?n/a|#[a-z/0]+[!?]|tb[acdn]|待定|未知|同上|ditt?o|idem', re.IGNORECASE
)
_CODE = re.compile("[A-Z]{2} ?[A-Z2-9]{3}")


class KnownPort(NamedTuple):
    code: str
    river: str
    position: int  # grows downstream
    codes: tuple[str, ...]  # every code that is read as it
    terminal: str  # its name, if it is one terminal of the port with that code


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
        port = KnownPort(code.strip("()"), river, position, codes, terminal)
        known.update(dict.fromkeys(map(_squeezed, names), port))
    return known


@cache
def _listed_codes() -> frozenset[str]:
    lines = (DATA / "locodes.txt").read_text(encoding="utf-8").splitlines()
    rows = (line.split() for line in lines if not line.startswith("#"))
    return frozenset(land + place for land, places in rows for place in re.findall("...", places))


@lru_cache(maxsize=4096)
def known_port(name: str) -> KnownPort | None:
    key = _squeezed(name)
    return _known().get(key) or _known().get(_HARBOUR.sub("", key))


@lru_cache(maxsize=4096)
def port_key(name: str) -> str:
    """Return a key that is equal for two spellings of one port."""
    return (known.terminal or known.code) if (known := known_port(name)) else _squeezed(name)


def locode(port: str) -> str | None:
    """Return the name itself where it is a UN/LOCODE, else the code that we ship for the port."""
    code = _squeezed(port).upper()
    if known := known_port(port):
        return code if code in known.codes else known.code
    return code if _CODE.fullmatch(port) and code in _listed_codes() else None


def terminal_name(port: str) -> str:
    """Return the Latin name of a terminal that shares its port's code, or "" for any other call."""
    return known.terminal if port and (known := known_port(port)) else ""


def match_port(text: str, ports: Iterable[str]) -> str | None:
    """The one of `ports` that the text names."""
    return next((port for port in ports if port_key(port) == port_key(text)), None)


class PortNames:
    """Gives each port one spelling: the route's if there is a route, else the first seen."""

    def __init__(self, route: Sequence[str] = ()) -> None:
        self.route = tuple(route)
        self.spellings = {port_key(port): port for port in route}

    def __call__(self, text: str) -> str:
        if len(text) > MAX_NAME:
            raise InputError(msg("reading.port_too_long", value=shown(text), limit=MAX_NAME))
        if _NO_PORT.fullmatch(text):
            raise InputError(msg("reading.not_a_port", value=text))
        if self.route and port_key(text) not in self.spellings:
            raise InputError(msg("reading.port_off_route", port=text, ports=listed(self.route)))
        return self.spellings.setdefault(port_key(text), text)

    def loading(self, text: str) -> str:
        port = self(text)
        if self.route and port == self.route[-1]:
            raise InputError(msg("reading.last_port", port=port))
        return port

    def flow(self, origin: str, destination: str) -> tuple[str, str]:
        origin, destination = self(origin), self(destination)
        if origin == destination:
            raise InputError(msg("reading.same_port", port=origin))
        if self.route and self.route.index(origin) > self.route.index(destination):
            raise InputError(msg("reading.backwards", origin=origin, destination=destination))
        return origin, destination
