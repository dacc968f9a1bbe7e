"""A ship in the making. What is switched off or falls outside it is kept, and only left out."""

from __future__ import annotations

import secrets
from dataclasses import dataclass, field, fields
from typing import Any, Self

from solver.domain import CargoHold, Hull, InputError, Vessel
from solver.domain.hull_estimate import Particulars, estimate_hull
from solver.domain.hydrostatic_checks import Dimensions
from solver.reading import vessel_from_dict, vessel_to_dict
from solver.reading.ships.hulls import hull_to_dict

Table = dict[str, Any]
_USUAL_HULL = {
    f.name: f.default for f in fields(Hull) if isinstance(f.default, float) and f.default
}
_ALWAYS_ESTIMATED = ("hydrostatics", "light_t", "light_lcg_m", "light_kg_m")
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
    last_estimate: Table = field(default_factory=dict)  # figures that are not the planner's own
    key: str = field(default_factory=_new_key)  # of the widgets

    @classmethod
    def of(cls, vessel: Vessel) -> Self:
        table = vessel_to_dict(vessel)
        table.pop("hold", None)
        hull = table.pop("hull", dict(_USUAL_HULL))
        holds = {hold.first_bay: hold.name for hold in vessel.holds}
        sketch = cls(vessel, table, hull, vessel.hull is not None, holds)
        if hull.get("estimated") and not hull.get("table_from_book"):
            sketch.estimated_for = sketch._outline
        return sketch

    @property
    def edited(self) -> bool:
        """Whether anything would be lost by starting again from its source."""
        try:
            return self.vessel("") != self.source
        except InputError:
            return True

    @property
    def origin(self) -> str:
        """Where the hull's figures come from: "book", "estimated" or "invented"."""
        return next((flag for flag in ("invented", "estimated") if self.hull.get(flag)), "book")

    def set_origin(self, origin: str) -> None:
        self.hull |= {flag: flag == origin for flag in ("invented", "estimated")}
        if origin == "book":
            self.hull["table_from_book"], self.estimated_for, self.last_estimate = False, None, {}

    def take_table(self, rows: list[Table]) -> None:
        """Put in a hydrostatic table from the ship's book."""
        if rows != self.hull.get("hydrostatics"):
            self.hull |= {"hydrostatics": rows, "table_from_book": self.origin != "book"}
            self.estimated_for = None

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

    def estimate(self, name: str) -> Table:
        """Return the figures that an estimate gives: the light ship, the table, and blank ones."""
        assert self.size is not None
        given = {key: value for key, value in self.particulars.items() if value is not None}
        draught = self.hull.get("max_draught_m") if self._is_own("max_draught_m") else None
        hull = estimate_hull(self.stacks_alone(name), Particulars(*self.size, draught, **given))
        replaced = _ALWAYS_ESTIMATED + (_PLACED_BY_ESTIMATE if self.estimated_for else ())
        return {
            key: value
            for key, value in hull_to_dict(hull).items()
            if key != "estimated" and (key in replaced or self.hull.get(key) is None)
        }

    def overwritten_by(self, estimate: Table) -> list[str]:
        """Name the figures that may be the planner's own, and that an estimate would change."""
        return [key for key, new in estimate.items() if self._is_own(key) and self.hull[key] != new]

    def take_estimate(self, estimate: Table) -> None:
        self.last_estimate |= {k: v for k, v in estimate.items() if self.hull.get(k) != v}
        self.hull |= estimate
        if "hydrostatics" in estimate:
            self.hull["table_from_book"], self.estimated_for = False, self._outline
            self.set_origin("estimated")
        elif estimate and self.origin == "book":
            self.hull |= {"estimated": True, "table_from_book": True}
        self.redraw()

    def _is_own(self, key: str) -> bool:
        return self.hull.get(key) not in (None, self.last_estimate.get(key))

    @property
    def estimate_is_outdated(self) -> bool:
        return self.estimated_for not in (None, self._outline)

    @property
    def _outline(self) -> tuple[object, ...]:
        return self.size, self.table["bays"], self.table["rows"], self.table["tiers"]
