"""The plain model of one departure: a binary for each box and slot. It shares no search code.

It covers dry boxes on a ship with a hull and no tanks. It sees one departure alone, and so has an
easier task than the engine, which also stows the later ports.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from solver.domain import Box, Placement, Slot, StackId, Voyage
from solver.mip import Program, Terms, ones, total

Cell = tuple[StackId, int]  # a stack and a level


class SlotModel:
    """Stow `boxes` on `fixed` cargo, within the limits on leaving `port`."""

    def __init__(
        self, voyage: Voyage, port: str, boxes: Sequence[Box], fixed: Sequence[Placement] = ()
    ) -> None:
        self.voyage, self.vessel, self.leg = voyage, voyage.vessel, voyage.leg(port)
        assert self.vessel.hull is not None
        self.hull, self.program = self.vessel.hull, Program()
        self.x: dict[Placement, int] = {}
        self.inside: dict[Cell, dict[int, Box]] = {
            (key, level): {}
            for key, s in self.vessel.stacks.items()
            for level in range(1, s.tiers + 1)
        }
        slots = {teu: self._slots(teu) for teu in (1, 2)}
        for box, choices in [*((b, slots[b.teu]) for b in boxes), *((b, [s]) for b, s in fixed)]:
            own = [self._variable(box, slot) for slot in choices]
            self.program.add("every_box_loaded", ones(own), 1, 1)
        self._stacking()
        self._limits([*boxes, *(box for box, _ in fixed)])

    def _slots(self, teu: int) -> list[Slot]:
        bay = self.vessel.forty_bay if teu == 2 else lambda bay: bay
        slots = {Slot(bay(b) or 0, row, 2 * level) for (b, row), level in self.inside}
        return sorted(s for s in slots if all((key, s.level) in self.inside for key in s.stacks))

    def _variable(self, box: Box, slot: Slot) -> int:
        v = self.x[Placement(box, slot)] = self.program.variable(1)
        for key in slot.stacks:
            self.inside[key, slot.level][v] = box
        return v

    def _heights(self, key: StackId, below: int) -> Terms:
        own = (self.inside[key, level] for level in range(1, below))
        return {v: box.height_mm / 1000 for cell in own for v, box in cell.items()}

    def _stacking(self) -> None:
        add, order = self.program.add, {port: at for at, port in enumerate(self.voyage.ports)}
        for (key, level), cell in self.inside.items():
            add("one_box_per_slot", ones(cell), high=1)
            if under := self.inside.get((key, level - 1)):
                add("no_floating", total((1, ones(cell)), (-1, ones(under))), high=0)
                ends = [
                    {v: float(order[b.destination]) for v, b in c.items()} for c in (cell, under)
                ]
                add("no_rehandle", total((1, ends[0]), (-1, ends[1])), high=0)
                shorts = [ones(v for v, b in c.items() if b.teu == 1) for c in (cell, under)]
                add("twenty_not_on_forty", total((1, shorts[0]), (-1, shorts[1])), high=0)
        for key, stack in self.vessel.stacks.items():
            cells = (self.inside[key, level] for level in range(1, stack.tiers + 1))
            tonnes = {v: b.weight_kg / b.teu / 1000 for cell in cells for v, b in cell.items()}
            add("stack_weight", tonnes, high=stack.weight_kg / 1000)
        for slot in self._slots(2):
            fore, aft = slot.stacks
            longs = ones(v for v, box in self.inside[fore, slot.level].items() if box.teu == 2)
            step = total((1, self._heights(fore, slot.level)), (-1, self._heights(aft, slot.level)))
            for sign in 1, -1:
                most = 3.0 * slot.level
                add("level_stacks", total((sign, step), (most, longs)), high=0.05 + most)

    def _vertical_moment(self, boxes: Sequence[Box]) -> Terms:
        """Bound Σ weight × height from above: a taller box lifts all that stands on it."""
        hull, lowest = self.hull, min(box.height_mm for box in boxes)
        moment: Terms = {
            v: box.weight_kg
            / 1000
            * (hull.hold_floor_m + (lowest * (slot.level - 1) + hull.box_cg * box.height_mm) / 1000)
            for (box, slot), v in self.x.items()
        }
        for (key, level), cell in self.inside.items():
            stack = self.vessel.stacks[key]
            upper = (self.inside[key, at] for at in range(level + 1, stack.tiers + 1))
            above = {v: box.weight_kg / box.teu / 1000 for own in upper for v, box in own.items()}
            for height in (
                sorted({box.height_mm for box in cell.values()} - {lowest}) if above else ()
            ):
                lifted, most = self.program.variable(whole=False), stack.weight_kg / 1000
                tall = ones(v for v, box in cell.items() if box.height_mm == height)
                self.program.add(
                    "lifted", total((1, above), (most, tall), (-1, {lifted: 1})), high=most
                )
                moment[lifted] = (height - lowest) / 1000
        return moment

    def _limits(self, boxes: Sequence[Box]) -> None:
        hull, add = self.hull, self.program.add
        weight = hull.light_t + sum(box.weight_kg for box in boxes) / 1000
        book, length = hull.at(weight), hull.length_m
        assert book.kml_m is not None
        assert book.max_kg_m is not None
        kg = self.program.variable(book.max_kg_m, whole=False)
        add(
            "kg",
            total((1 / weight, self._vertical_moment(boxes))) | {kg: -1},
            high=-hull.light_t * hull.light_kg_m / weight,
        )
        tonnes = {v: (box.weight_kg / 1000 / weight, slot) for (box, slot), v in self.x.items()}
        tcg = {v: share * self.vessel.row_y(slot.row) for v, (share, slot) in tonnes.items()}
        slope = math.tan(math.radians(hull.max_list_deg or 90))
        for sign in 1, -1:
            add("list", total((sign, tcg)) | {kg: slope}, high=slope * book.km_m)
        # KML is a hundred times KG, so that trim hardly depends on it.
        stern, per_metre = hull.max_trim_stern_m or 9, length / (book.kml_m - book.max_kg_m)
        above_stern = self.program.variable(stern + (hull.max_trim_bow_m or 0), whole=False)
        trim = {v: share * hull.bay_x(slot.bay) * per_metre for v, (share, slot) in tonnes.items()}
        level = (book.lcb_m - hull.light_t * hull.light_lcg_m / weight) * per_metre - stern
        add("trim", trim | {above_stern: -1}, level, level)

        def under_water_at(rule: str, terms: Terms, x: float, share: float, high: float) -> None:
            """Add `terms - share × the draught at x <= high`."""
            arm = share * (x - book.lcf_m) / length
            add(rule, terms | {above_stern: -arm}, high=high + share * book.draught_m - arm * stern)

        deepest = min(hull.max_draught_m or 99, self.leg.max_draught_m or 99)
        for x in 0, length:
            under_water_at("draught", {}, x, -1, deepest)
        for (bay, row), stack in self.vessel.stacks.items():
            tops, x = self._heights((bay, row), stack.tiers + 1), hull.bay_x(bay)
            if self.leg.max_air_draught_m:
                under_water_at(
                    "air_draught", tops, x, 1, self.leg.max_air_draught_m - stack.floor_m
                )
            if hull.max_blind_m and hull.eye_x_m and hull.eye_z_m:
                far = length + hull.max_blind_m
                share = (x + hull.bay_pitch_m / 2 - hull.eye_x_m) / (far - hull.eye_x_m)
                under_water_at(
                    "blind_zone", tops, far, share, (1 - share) * hull.eye_z_m - stack.floor_m
                )

    def slot_changes(self, before: Sequence[Placement]) -> tuple[Terms, int]:
        """Return the slot changes since an earlier plan, as terms and a constant."""
        was = {box.id: slot for box, slot in before}
        stays = {v: -1.0 for (box, slot), v in self.x.items() if was.get(box.id) == slot}
        return stays, len({box.id for box, _ in self.x} & was.keys())

    def placements(self, values: Sequence[float]) -> tuple[Placement, ...]:
        return tuple(placement for placement, v in self.x.items() if values[v] > 0.5)
