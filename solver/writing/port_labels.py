"""A colour and a short name for each port, shared by the screen and the workbook."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import chain, count, takewhile

from solver.domain import call_port

# The first four are Okabe and Ito's, made for colour-blind eyes. Neighbours differ in lightness.
_PALETTE = (
    *("#E69F00", "#56B4E9", "#009E73", "#F0E442", "#7B3294", "#D7301F", "#F7B6D2"),
    *("#6B4423", "#B2DF8A", "#1F3A93", "#4D4D4D", "#999933"),
)
_FIRST_PORT = "#999999"  # nothing is bound for it
# A UN/LOCODE in one of these countries is shortened to its last three letters.
_COUNTRIES = ("CN", "NL", "BE", "DE", "FR", "CH")
_LONGEST_CODE = 4  # a terminal's code, such as WGQ4 or ECTD, is kept whole


def port_colours(ports: Sequence[str]) -> dict[str, str]:
    """Colour each port by its place in the route, so alike at every stage. Long routes repeat."""
    return {
        port: _PALETTE[(at - 1) % len(_PALETTE)] if at else _FIRST_PORT
        for at, port in enumerate(ports)
    }


def ink_on(colour: str) -> str:
    """Return black or white, whichever has more contrast with a `#RRGGBB` colour."""
    red, green, blue = ((byte / 255) ** 2.2 for byte in bytes.fromhex(colour[1:]))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18 else "#FFFFFF"


def tint(colour: str, share: float) -> str:
    """Mix a `#RRGGBB` colour with this share of white."""
    mixed = bytes(round(byte + (255 - byte) * share) for byte in bytes.fromhex(colour[1:]))
    return f"#{mixed.hex().upper()}"


def short_names(ports: Sequence[str]) -> dict[str, str]:
    """Return unique names of about three letters or two Chinese characters, with no punctuation.

    A terminal goes by its own name, and a port's second call has a 2 after the first one's.
    """
    names: dict[str, str] = {}
    terminals = _terminal_names([call_port(call) for call in ports])
    for call in ports:
        port = call_port(call)
        number = call[len(port) + 1 :]
        known = [own[port] for own in (names, terminals) if port in own]
        stems = chain(known, _candidates(port.rpartition("/")[2]))
        names[call] = next(s + number for s in stems if s + number not in names.values())
    return names


def _terminal_names(ports: Sequence[str]) -> dict[str, str]:
    """Name terminals that begin alike by one pattern: whole if short, else by where they differ."""
    alike: dict[tuple[str, str], dict[str, str]] = {}
    for port in ports:
        town, _, terminal = port.rpartition("/")
        if town:
            alike.setdefault((town, next(_candidates(terminal))), {})[port] = _letters(terminal)
    names: dict[str, str] = {}
    for (_, stem), group in alike.items():
        places = zip(*group.values(), strict=False)
        shared = len(list(takewhile(lambda letters: len(set(letters)) == 1, places)))
        if all(own.isascii() and len(own) <= _LONGEST_CODE for own in group.values()):
            names |= group
        elif len(group) > 1:
            names |= {
                port: stem[:-1] + own[shared] if own[shared:] else stem
                for port, own in group.items()
            }
    return names


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name))).upper() or "P"


def _candidates(port: str) -> Iterator[str]:
    """Yield short names for a port without end, the most natural first."""
    letters = _letters(port)
    if len(port) == len(letters) == 5 and port.isupper() and port[:2] in _COUNTRIES:
        letters = letters[2:]
    width = 2 if any(unicodedata.east_asian_width(c) == "W" for c in letters[:3]) else 3
    yield letters[:width]
    yield from (letters[: width - 1] + letter for letter in letters[width:])
    yield from (f"{letters[0]}{n}" for n in count(2))
