"""The ships on offer: the planner's own, then those that come with Riverstow."""

from __future__ import annotations

from functools import cache

from dashboard.session import desk
from sample_data import FOLDER
from solver.domain import Vessel
from solver.reading import built_in_vessels, load_vessel
from solver.text import Message, msg


@cache
def built_in_ships() -> dict[str, Vessel]:
    samples = map(load_vessel, sorted((FOLDER / "vessels").glob("*.toml")))
    return built_in_vessels() | {ship.name: ship for ship in samples}


def known_ships() -> list[Vessel]:
    return [*desk().store.vessels(), *built_in_ships().values()]


def ship_facts(ship: Vessel) -> Message:
    size = {"bays": ship.bays, "rows": ship.rows, "tiers": ship.tiers}
    return msg("screen_ship.facts", name=ship.name, teu=ship.teu, **size)
