"""Choose a ship from those on offer, or from a vessel file."""

from __future__ import annotations

from dashboard.fleet import known_ships, ship_facts
from dashboard.views.upload import upload
from dashboard.widgets import choose, plain
from solver.domain import Vessel
from solver.reading import read_vessel


def choose_ship(key: str, name: str | None = None) -> Vessel | None:
    """Return the chosen ship, at first the one of this name. None while its file is awaited."""
    ships = known_ships()
    names: dict[Vessel | None, str] = {ship: plain(ship_facts(ship)) for ship in ships}
    names[None] = plain("screen_setup.ship_from_file")
    first = next((ship for ship in ships if ship.name == name), None if name else ships[0])
    vessel = choose("screen_setup.ship", names, first, key)
    if vessel is None and (file := upload("screen_setup.vessel_file", "vessel-file")):
        return read_vessel(file.data, file.name)
    return vessel
