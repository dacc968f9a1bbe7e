"""Choose a ship from those on offer, or from a vessel file."""

from __future__ import annotations

from dashboard.entries import Entries, entered
from dashboard.fleet import known_ships, ship_facts
from dashboard.views.upload import upload
from dashboard.widgets import plain, switch
from solver.domain import Vessel
from solver.reading import read_vessel

SHIP = "new-ship"  # the key of New voyage's choice


def choose_by_name(own: Entries, key: str, name: str | None) -> None:
    own.setdefault(key, None)
    own[f"{key}-chosen"] = name


def choose_ship(key: str, usual: Vessel | None = None) -> Vessel | None:
    """Return the chosen ship, or until one is chosen the `usual` one. None while a file is awaited.

    A choice is kept by the ship's name, so that it follows her when she is edited.
    """
    own, chosen = entered(), f"{key}-chosen"
    if key not in own:
        own.pop(chosen, None)
        own[key] = None
    ships: dict[str | None, Vessel] = {ship.name: ship for ship in known_ships()}
    usual = ships.setdefault(usual.name, usual) if usual else next(iter(ships.values()))
    names = {name: plain(ship_facts(ship)) for name, ship in ships.items()}
    names[None] = plain("screen_setup.ship_from_file")
    if (name := own.get(chosen, usual.name)) not in names:
        name = usual.name
    switch("screen_setup.ship", names, name, key, lambda new: choose_by_name(own, key, new))
    if name is None and (file := upload("screen_setup.vessel_file", "vessel-file")):
        return read_vessel(file.data, file.name)
    return ships.get(name)
