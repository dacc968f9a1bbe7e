"""Order lifts as a crane works: tier by tier and bay by bay, as far as risk and list allow."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from itertools import groupby
from typing import NamedTuple

from solver.checking.condition import cargo_moments, ship_weights
from solver.checking.out_of_gauge import reached_stacks
from solver.domain import Box, Placement, Slot, Vessel, Voyage, bases_mm, by_stack

# How far the ship may heel before the crane leaves its bay, as a share of the most that one box
# heels it. No order keeps below a half.
_HEEL_SHARE = 0.75
# How far the trimming moment may run ahead of an even loading before the crane turns to the
# other end, as a multiple of the most that one box trims.
_TRIM_BOXES = 3


class _Run(NamedTuple):
    """Lifts that the crane takes together: one tier of one bay pair, at one risk."""

    risk: float
    tier: int
    bay: int


def crane_order(
    voyage: Voyage,
    port: str,
    aboard: Sequence[Placement],
    off: Sequence[Placement],
    on: Sequence[Placement],
    printed: Sequence[Placement] = (),
    last: Placement | None = None,
) -> tuple[list[Placement], list[Placement]]:
    """Order the lifts that take `off` out of what is `aboard`, and then those that put `on`.

    The `printed` order of the lifts on is kept as far as can be. `last` is the crane's last lift.
    """
    leaving = {box.id for box, _ in off}
    staying = [p for p in aboard if p.box.id not in leaving]
    risk = voyage.settings.risk
    return take_off(voyage, port, staying, off), put_on(voyage, port, staying, on, risk, printed)


def put_on(
    voyage: Voyage,
    port: str,
    aboard: Sequence[Placement],
    boxes: Sequence[Placement],
    risk: Callable[[Box], float] = lambda _: 0.0,
    printed: Sequence[Placement] = (),
    first: Set[str] = frozenset(),
) -> list[Placement]:
    """Order the lifts that add these boxes to those aboard, starting with those named `first`.

    The slots of a `printed` order keep it, unless that would heel the ship by more than one box.
    """
    crane = _Crane(voyage, port, aboard, boxes, risk, printed)
    return [*crane.work(first), *crane.work(crane.needs.keys() - first)]


def take_off(
    voyage: Voyage, port: str, staying: Sequence[Placement], boxes: Sequence[Placement]
) -> list[Placement]:
    """Order the lifts that leave only the staying boxes: a loading, run backwards."""
    return put_on(voyage, port, staying, boxes)[::-1]


class _Ready:
    """The boxes that could be lifted next, by run."""

    def __init__(self) -> None:
        self.runs: list[_Run] = []  # kept in order
        self.boxes: dict[_Run, set[str]] = {}

    def add(self, run: _Run, name: str) -> None:
        if run not in self.boxes:
            insort(self.runs, run)
        self.boxes.setdefault(run, set()).add(name)

    def remove(self, run: _Run, name: str) -> None:
        self.boxes[run].remove(name)
        if not self.boxes[run]:
            del self.boxes[run], self.runs[bisect_left(self.runs, run)]


class _Crane:
    """Chooses the next box to put aboard, and keeps count of the heel and the trim so far."""

    def __init__(
        self,
        voyage: Voyage,
        port: str,
        aboard: Sequence[Placement],
        boxes: Sequence[Placement],
        risk: Callable[[Box], float],
        printed: Sequence[Placement],
    ) -> None:
        vessel = voyage.vessel
        self.needs = _prerequisites(vessel, boxes, bases_mm(vessel, [*aboard, *boxes]))
        self.moments = {p.box.id: cargo_moments(vessel, [p]) for p in boxes}
        self.runs: dict[str, _Run] = {}
        for name, (placement, below) in self.needs.items():
            box, slot = placement
            pile_risk = max([risk(box), *(self.runs[other].risk for other in below)])
            self.runs[name] = _Run(pile_risk, slot.tier, vessel.forty_bay(slot.bay) or slot.bay)
        self.heel = cargo_moments(vessel, aboard).heeling_tm
        if vessel.hull:
            self.heel += sum(w.t * w.y for w in ship_weights(vessel.hull, voyage.leg(port)))
        moments = self.moments.values()
        one_box_heel = max((abs(m.heeling_tm) for m in moments), default=0)
        self.most_heel = _HEEL_SHARE * one_box_heel
        # A box takes over the turn of its slot, unless it is riskier than the one that was there.
        turns = {slot: (turn, risk(box)) for turn, (box, slot) in enumerate(printed)}
        self.turns = {
            box.id: turns[slot][0]
            for box, slot in boxes
            if slot in turns and risk(box) <= turns[slot][1]
        }
        # The printed order was made for all of the call's boxes, those loaded since included.
        slots = {slot for _, slot in printed}
        loaded = (cargo_moments(vessel, [p]).heeling_tm for p in aboard if p.slot in slots)
        self.printed_heel = max([one_box_heel, *map(abs, loaded)])
        self.most_trim_error = _TRIM_BOXES * max((abs(m.trimming_tm) for m in moments), default=0)
        self.trim_a_lift = cargo_moments(vessel, boxes).trimming_tm / max(len(boxes), 1)
        self.trim_error = 0.0  # the trimming moment, less that of a loading spread evenly
        self.run = _Run(0.0, 0, 0)  # that of the last lift
        self.middle = vessel.bays  # the bay number of mid-hold

    def work(self, names: Set[str]) -> Iterator[Placement]:
        """Yield these boxes in order, each after those among them that must be aboard first."""
        missing = {name: self.needs[name].below & names for name in names}
        above: dict[str, list[str]] = {name: [] for name in missing}
        ready = _Ready()
        for name, below in missing.items():
            for other in below:
                above[other].append(name)
            if not below:
                ready.add(self.runs[name], name)
        in_turn = dict.fromkeys(sorted(names & self.turns.keys(), key=self.turns.__getitem__))
        while ready.runs:
            name = self._as_printed(in_turn, ready) or self._choose(ready)
            in_turn.pop(name, None)
            self.run = self.runs[name]
            self.heel += self.moments[name].heeling_tm
            self.trim_error += self.moments[name].trimming_tm - self.trim_a_lift
            ready.remove(self.run, name)
            for other in above[name]:
                missing[other].remove(name)
                if not missing[other]:
                    ready.add(self.runs[other], other)
            yield self.needs[name].placement

    def _as_printed(self, in_turn: Iterable[str], ready: _Ready) -> str | None:
        """Take the first box of the printed order that can go on and keeps the ship upright."""
        for name in in_turn:
            if name in ready.boxes.get(self.runs[name], ()):
                heel = self._heel_after(name)[0]
                if heel <= self.printed_heel or heel < abs(self.heel) - 1e-6:
                    return name
        return None

    def _choose(self, ready: _Ready) -> str:
        """Take the first run with a box that keeps the ship upright, or else the least heel."""
        tried = []
        tiers = groupby(ready.runs, key=lambda run: (run.risk, run.tier))
        for run in (run for _, runs in tiers for run in sorted(runs, key=self._travel)):
            heel, _, name = best = min(map(self._heel_after, ready.boxes[run]))
            if heel <= self.most_heel or heel < abs(self.heel) - 1e-6:
                return name
            tried.append(best)
        return min(tried)[2]

    def _heel_after(self, name: str) -> tuple[float, Slot, str]:
        heel = round(abs(self.heel + self.moments[name].heeling_tm), 6)
        return heel, self.needs[name].placement.slot, name

    def _travel(self, run: _Run) -> tuple[bool, bool, int, int]:
        """Rank the bays of a tier: this one, then the nearest that doesn't add to the trim."""
        adds_trim = (
            abs(self.trim_error) > self.most_trim_error
            and self.trim_error * (self.middle - run.bay) > 0
        )
        return run != self.run, adds_trim, abs(run.bay - self.run.bay), run.bay


class _Needs(NamedTuple):
    """A box's placement, and the boxes that must be aboard before it."""

    placement: Placement
    below: set[str]


def _prerequisites(
    vessel: Vessel, boxes: Sequence[Placement], bases: dict[str, int]
) -> dict[str, _Needs]:
    """Map each box, from the lowest up, to those it stands on or that its overhang would cover."""
    stacks = by_stack(boxes)
    needs = {}
    for placement in sorted(boxes, key=lambda p: (bases[p.box.id], p.slot)):
        box, slot = placement
        keys = [*slot.stacks, *(key for key in reached_stacks(vessel, placement) if key)]
        near = (other.id for key in keys for other, _ in stacks.get(key, ()))
        needs[box.id] = _Needs(placement, {name for name in near if bases[name] < bases[box.id]})
    return needs
