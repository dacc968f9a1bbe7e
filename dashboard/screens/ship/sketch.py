"""A ship in the making. What is switched off or falls outside it is kept, and only left out."""

from __future__ import annotations

import secrets
from dataclasses import dataclass, field, fields
from typing import Any, Self

from solver.domain import CargoHold, Hull, Vessel
from solver.domain.hull_estimate import Particulars, estimate_hull
from solver.domain.hydrostatic_checks import Dimensions
from solver.reading import vessel_from_dict, vessel_to_dict
from solver.reading.ships.hulls import hull_to_dict

Table = dict[str, Any]
_USUAL_HULL = {f.name: f.default for f in fields(Hull) if isinstance(f.default, float)}
_ALWAYS_ESTIMATED = ("hydrostatics", "light_t", "light_lcg_m", "light_kg_m", "estimated")
_PLACED_BY_ESTIMATE = ("hold_floor_m", "first_bay_x_m", "max_draught_m")


def _new_key() -> str:
    return secrets.token_hex(4)


@dataclass
class Sketch:
    """The keys of a vessel file, with the hull and the holds apart."""

    source: Vessel
    table: Table
    hull: Table
    has_hull: bool
    holds: dict[int, str]  # each hold's name, by its first bay
    particulars: Table = field(default_factory=dict)  # what only the estimate asks for
    estimated_for: tuple[object, ...] | None = None  # the outline that the table was estimated for
    key: str = field(default_factory=_new_key)  # of the widgets

    @classmethod
    def of(cls, vessel: Vessel) -> Self:
        table = vessel_to_dict(vessel)
        table.pop("hold", None)
        hull = table.pop("hull", dict(_USUAL_HULL))
        holds = {hold.first_bay: hold.name for hold in vessel.holds}
        sketch = cls(vessel, table, hull, vessel.hull is not None, holds)
        sketch.estimated_for = sketch._outline if hull.get("estimated") else None
        return sketch

    def redraw(self) -> None:
        """Give the widgets new keys, so that they show what was changed behind their backs."""
        self.key = _new_key()

    @property
    def frame(self) -> Vessel:
        """The bays, rows, tiers and pairs alone, which can't be at fault."""
        bays, pairs = self.table["bays"], self.table.get("forty_bays")
        pairs = None if pairs is None else tuple(bay for bay in pairs if bay < 2 * bays)
        return Vessel("", bays, self.table["rows"], self.table["tiers"], 0, forty_bays=pairs)

    @property
    def size(self) -> Dimensions | None:
        """The main dimensions, once all three are given."""
        figures: list[Any] = [self.hull.get(name) for name in Dimensions._fields]
        return None if None in figures else Dimensions(*figures)

    @property
    def cargo_holds(self) -> list[CargoHold]:
        """Each hold runs up to the next one, and the last to the stern."""
        end = 2 * self.table["bays"] + 1
        starts = sorted(bay for bay in self.holds if bay < end)
        ends = [*starts[1:], end]
        return [CargoHold(self.holds[a], a, b - 2) for a, b in zip(starts, ends, strict=False)]

    def vessel(self, name: str) -> Vessel:
        """Build the ship, or raise InputError. `name` is for its messages."""
        frame = self.frame
        holds = [
            {"name": hold.name, "first_bay": hold.first_bay, "last_bay": hold.last_bay}
            for hold in self.cargo_holds
        ]
        parts = {
            "stack": self._stacks(self.has_hull),
            "forty_bays": frame.forty_bays,
            "hold": holds,
        }
        hull = dict(self.hull)
        if hull.get("bay_x_m"):
            hull["first_bay_x_m"] = hull["bay_x_m"][0]
        return vessel_from_dict(
            self.table | parts | {"hull": hull if self.has_hull else None}, name
        )

    def stacks_alone(self, name: str) -> Vessel:
        """Build the ship as far as its stacks, to draw while the rest is unfinished."""
        limits = {"fore_aft_limit_t": 0, "port_starboard_limit_t": 0}
        rest = {"name": name, "stack": self._stacks(floors=False), "forty_bays": None}
        return vessel_from_dict(self.table | limits | rest, name)

    def _stacks(self, floors: bool) -> list[Table]:
        inside = self.frame.stacks
        stacks = [
            {key: value for key, value in stack.items() if floors or key != "floor_m"}
            for stack in self.table["stack"]
            if (stack["bay"], stack["row"]) in inside
        ]
        return [stack for stack in stacks if len(stack) > 2]

    def set_stacks(self, bays: list[int], rows: list[int], own: Table) -> None:
        """Change these keys of these stacks, and keep their others. None removes a key."""
        stacks = {(stack["bay"], stack["row"]): stack for stack in self.table["stack"]}
        for bay in bays:
            for row in rows:
                stack = stacks.get((bay, row), {"bay": bay, "row": row}) | own
                stacks[bay, row] = {key: value for key, value in stack.items() if value is not None}
        self.table["stack"] = [stack for stack in stacks.values() if len(stack) > 2]

    def estimate(self, name: str) -> None:
        """Replace the table and the light ship with an estimate, and fill in what is blank."""
        assert self.size is not None
        given = {key: value for key, value in self.particulars.items() if value is not None}
        particulars = Particulars(*self.size, self.hull.get("max_draught_m"), **given)
        estimate = hull_to_dict(estimate_hull(self.stacks_alone(name), particulars))
        replaced = _ALWAYS_ESTIMATED + (_PLACED_BY_ESTIMATE if self.estimated_for else ())
        for key, value in estimate.items():
            if key in replaced or self.hull.get(key) is None:
                self.hull[key] = value
        self.estimated_for = self._outline
        self.redraw()

    @property
    def estimate_is_outdated(self) -> bool:
        return self.estimated_for not in (None, self._outline)

    @property
    def _outline(self) -> tuple[object, ...]:
        return self.size, self.table["bays"], self.table["rows"], self.table["tiers"]
