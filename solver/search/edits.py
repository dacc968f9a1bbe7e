"""Write a move down as the boxes that its cells should hold."""

from __future__ import annotations

from collections.abc import Sequence

from solver.problem import Changes, Entry, Kind, Spot, Stowage, Stowed
from solver.search.move_tables import Unit


class Edit:
    """One change in the making. A method gives None if its box has left the slot meanwhile."""

    def __init__(self, stowage: Stowage, gaps: bool = False) -> None:
        """With `gaps`, a box that is taken leaves a gap, so that those above keep their slots."""
        self.stowage, self.gaps = stowage, gaps
        self._cells: dict[int, list[list[Entry]]] = {}  # for each old box, what takes its place

    def _places(self, cell: int) -> list[list[Entry]]:
        if cell not in self._cells:
            self._cells[cell] = [[entry] for entry in self.stowage.piles[cell].entries()]
        return self._cells[cell]

    def changes(self) -> Changes:
        """Return the boxes that each edited cell should hold."""
        return {cell: [e for place in own for e in place] for cell, own in self._cells.items()}

    def _entries(self, kinds: Sequence[Kind], spot: Spot) -> list[Entry]:
        """Put one box in a spot, or two 20s in a bay pair."""
        spots = [spot] if len(kinds) == 1 else self.stowage.stage.cells[spot.cell]
        return [Entry(kind, own) for kind, own in zip(kinds, spots, strict=False)]

    def replace(self, unit: Unit, kinds: Sequence[Kind]) -> bool:
        """Give a unit's slot to other boxes, or to none."""
        cell = unit[0].spot.cell
        found = [self.stowage.piles[cell].find(box) for box in unit]
        places = sorted(at for at in found if at is not None)
        if len(places) < len(unit):
            return False
        spot = unit[0].spot if len(unit) == 1 else self.stowage.stage.cells[cell][-1]
        entries, own = self._entries(kinds, spot), self._places(cell)
        for at in places:
            old = own[at][0]
            own[at] = [entry for entry in entries if entry.spot is old.spot]
            entries = [entry for entry in entries if entry.spot is not old.spot]
        own[places[-1]] += entries
        return True

    def take(self, unit: Unit) -> bool:
        """Take a unit out."""
        return all(self.replace((box,), [box.kind.gap()] * self.gaps) for box in unit)

    def add(self, kinds: Sequence[Kind], spot: Spot) -> None:
        """Put boxes on top of their layer, in a gap if only later ports' boxes cover one."""
        pile, places = self.stowage.piles[spot.cell], self._places(spot.cell)
        for entry in self._entries(kinds, spot):
            if gap := self._open_gap(entry) if pile.gaps else None:
                places[pile.loose.index(gap)] = []
            places.append([entry])

    def _open_gap(self, entry: Entry) -> Stowed | None:
        pile, start = self.stowage.piles[entry.spot.cell], entry.kind.start
        covered = self.stowage.stacker.until(pile, start).stowed
        for box in pile.loose:
            kind = box.kind
            if kind.is_gap and box.spot is entry.spot and kind.start <= start < kind.end:
                return None if box in covered else box
        return None

    def exchange(self, a: Unit, b: Unit) -> Changes | None:
        """Give two units each other's slots."""
        if not set(a).isdisjoint(b):
            return None
        done = self.replace(a, [box.kind for box in b]) and self.replace(b, [box.kind for box in a])
        return self.changes() if done else None

    def relocate(self, unit: Unit, spot: Spot) -> Changes | None:
        """Move a unit to the top of its layer in another spot."""
        if not self.take(unit):
            return None
        self.add([box.kind for box in unit], spot)
        return self.changes()

    def swap_piles(self, a: Spot, b: Spot, ports: range) -> Changes:
        """Exchange what these ports load in two spots of one width."""
        cells = self.stowage.stage.cells
        twins = zip(cells[a.cell], cells[b.cell], strict=False) if len(a.stacks) == 2 else [(a, b)]
        to = {here: there for pair in twins for here, there in (pair, pair[::-1])}
        changes: dict[int, list[Entry]] = {a.cell: [], b.cell: []}
        for cell in changes:
            for kind, spot in self.stowage.piles[cell].entries():
                spot = to.get(spot, spot) if kind.start in ports else spot
                changes[spot.cell].append(Entry(kind, spot))
        return changes
