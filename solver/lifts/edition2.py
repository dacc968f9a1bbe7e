"""The lift numbers of plans of edition 2 or less, which were printed but never stored.

This is the algorithm that printed them. It must give the same numbers for ever: never improve it.
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence, Set
from itertools import groupby
from typing import NamedTuple

from solver.checking.condition import cargo_moments, ship_weights
from solver.checking.out_of_gauge import reached_stacks
from solver.domain import (
    Action,
    Box,
    MarkLoaded,
    Placement,
    Plan,
    Slot,
    Vessel,
    Voyage,
    bases_mm,
    by_stack,
    marked_off,
    with_above,
)
from solver.domain.plan import CraneMove, CraneWork

# How far the ship may heel before the crane leaves its bay, as a share of the most that one box
# heels it. No order keeps below a half.
_HEEL_SHARE = 0.75
# How far the trimming moment may run ahead of an even loading before the crane turns to the
# other end, as a multiple of the most that one box trims.
_TRIM_BOXES = 3


def printed_work(voyage: Voyage, stages: Sequence[Plan]) -> Iterator[CraneWork]:
    """Yield the lifts of a call's stages, from the first, in the order that they were printed."""
    port, final = stages[0].port, voyage.ports[-1]
    start = _split_by_discharge(port, voyage.arriving(port))[0]
    discharge = _discharge(voyage, port, voyage.arriving(port))
    lifts: tuple[_Lift, ...] = ()
    for at, (stage, now) in enumerate(zip(stages, _states(voyage, stages, start), strict=True)):
        done = _done_so_far(lifts, start, now) if at else None
        if done is not None and _same_work(stages[at - 1], stage, lifts[done:], now):
            lifts = tuple(lift._replace(loaded=lift.number <= done) for lift in lifts)
        else:
            work = _work(voyage, stage, start, now, lifts, done)
            lifts = tuple(lift._replace(number=number) for number, lift in enumerate(work, 1))
        yield CraneWork(
            discharge,
            tuple(CraneMove(lift.box.id, lift.slot, lift.off) for lift in lifts),
            sum(lift.loaded for lift in lifts),
            _discharge(voyage, final, stage.placements) if port == voyage.ports[-2] else (),
        )


def _discharge(voyage: Voyage, port: str, arriving: Sequence[Placement]) -> tuple[str, ...]:
    tanks_from = voyage.ports[max(voyage.ports.index(port) - 1, 0)]
    ordered = _take_off(voyage, tanks_from, *_split_by_discharge(port, arriving))
    return tuple(box.id for box, _ in ordered)


class _Lift(NamedTuple):
    number: int
    box: Box
    slot: Slot
    loaded: bool
    off: bool


class _Aboard(NamedTuple):
    """What is really in the ship at some stage, as far as the marks tell."""

    untouched: list[Placement]  # through cargo
    put: list[Placement]  # loaded or put back at this call
    in_the_way: frozenset[str]  # those of either that have to come off


def _states(voyage: Voyage, stages: Sequence[Plan], start: list[Placement]) -> list[_Aboard]:
    """Work out what is really aboard at each stage, from the marks.

    A box that had to come off counts as off once any other is put in a slot, unless a mark says
    otherwise.
    """
    states: list[_Aboard] = []
    marked, came_off = frozenset[str](), dict[str, Placement]()
    untouched, put, in_the_way = _Aboard(start, [], frozenset())
    for plan in stages:
        actions, lifted = _actions(voyage, plan), set(plan.rehandled)
        slots = {box.id: slot for box, slot in plan.placements}
        corrected = any(box.id in plan.loaded and slots.get(box.id) != slot for box, slot in put)
        off = with_above([*untouched, *put], marked_off(actions))
        if plan.loaded - marked or corrected:
            off |= in_the_way if states else lifted
        came_off |= {p.box.id: p for p in (*untouched, *put) if p.box.id in off}
        untouched, put, in_the_way = _without(untouched, off), _without(put, off), in_the_way - off
        marked = plan.loaded
        stale = [
            Placement(box, slot)
            for box, slot in _without(put, marked | _unmarked(actions))
            if box.id in in_the_way or box.id in plan.restows or slots.get(box.id) != slot
        ]
        untouched = _without(untouched, marked)
        put = [p for p in plan.placements if p.box.id in marked]
        back = _still_aboard(came_off, marked_off(actions, on=False), [*untouched, *put, *stale])
        untouched += [p for p in back if p in start]
        stale += [p for p in back if p not in start]
        put += stale
        in_the_way = frozenset(box.id for box, _ in stale).union(
            box.id for box, slot in untouched if box.id in lifted or slots.get(box.id) != slot
        )
        states.append(_Aboard(untouched, put, in_the_way))
    return states


def _still_aboard(
    came_off: Mapping[str, Placement], names: set[str], aboard: Sequence[Placement]
) -> list[Placement]:
    """Return the named boxes that can be where they were: on something, and beneath nothing."""
    back: list[Placement] = []
    candidates = (came_off[name] for name in sorted(names & came_off.keys() - _ids(aboard)))
    for box, slot in sorted(candidates, key=lambda p: p.slot.tier):
        stacked = [s.level for _, s in (*aboard, *back) if {*s.stacks} & {*slot.stacks}]
        if max(stacked, default=0) == slot.level - 1:
            back.append(Placement(box, slot))
    return back


def _actions(voyage: Voyage, plan: Plan) -> list[Action]:
    events = voyage.events_at(plan.port)[plan.stage - 1 : plan.stage] if plan.stage else ()
    return [action for event in events for action in event.actions]


def _unmarked(actions: Iterable[Action]) -> set[str]:
    """Name the boxes that some actions say were never loaded."""
    return {name for a in actions if isinstance(a, MarkLoaded) and not a.on for name in a.ids}


def _done_so_far(lifts: Sequence[_Lift], start: list[Placement], now: _Aboard) -> int | None:
    """Count the first lifts of a list that bring the ship to where it is; None if none do."""
    real = {(box.id, slot) for box, slot in (*now.untouched, *now.put)}
    differing = real ^ {(box.id, slot) for box, slot in start}
    put = set[str]()
    matches = [0] if not differing and not now.put else []
    for lift in lifts:
        differing ^= {(lift.box.id, lift.slot)}
        (put.discard if lift.off else put.add)(lift.box.id)
        if not differing and put == _ids(now.put):
            matches.append(lift.number)
    # A box that went on and came off again leaves the ship as it was.
    before = sum(lift.loaded for lift in lifts)
    return next((count for count in matches if count >= before), max(matches, default=None))


def _same_work(before: Plan, plan: Plan, rest: Sequence[_Lift], now: _Aboard) -> bool:
    """Say whether a stage leaves the crane's remaining work just as it was."""
    same_lifts_off = {lift.box.id for lift in rest if lift.off} == now.in_the_way
    return same_lifts_off and not plan.restows and set(before.placements) == set(plan.placements)


def _work(
    voyage: Voyage,
    plan: Plan,
    start: list[Placement],
    now: _Aboard,
    last: Sequence[_Lift],
    done: int | None,
) -> list[_Lift]:
    """List a stage's lifts, unnumbered. The first `done` of the `last` list stand as they are."""
    port, risk = plan.port, voyage.settings.risk
    aboard = [*now.untouched, *now.put]
    staying = _without(aboard, now.in_the_way)
    to_take = _take_off(voyage, port, staying, _without(aboard, _ids(staying)))
    to_put = _without(plan.placements, _ids(staying))
    printed = [Placement(lift.box, lift.slot) for lift in last if not lift.off]
    made = _history(last, now) if done is None else list(last[:done])
    standing = {lift.box.id for lift in {x.box.id: x for x in made}.values() if not lift.off}
    there = [*now.untouched, *(p for p in now.put if p.box.id in standing)]
    if last or to_take:
        put = _put_on(voyage, port, there, _without(now.put, standing), risk, printed)
        to_put = _put_on(voyage, port, staying, to_put, risk, printed)
    else:  # one run of the crane, which the marks only interrupt
        ordered = _put_on(
            voyage, port, now.untouched, [*now.put, *to_put], risk, first=_ids(now.put)
        )
        put, to_put = ordered[: len(now.put)], ordered[len(now.put) :]
    gone = _without(start, _ids(now.untouched) | {lift.box.id for lift in made})
    boxes = {box.id: box for box, _ in plan.placements}  # with any corrections
    past = [
        *(x._replace(box=boxes.get(x.box.id, x.box), loaded=True) for x in made),
        *_lifts(_take_off(voyage, port, there, gone), loaded=True, off=True),
        *_lifts(put, loaded=True, off=False),
    ]
    return [
        *past,
        *_lifts(to_take, loaded=False, off=True),
        *_lifts(to_put, loaded=False, off=False),
    ]


def _history(last: Sequence[_Lift], now: _Aboard) -> list[_Lift]:
    """Return the lifts of a list that were made, where the crane has not kept to its order.

    A box that went on and came off again keeps both lifts, or all later numbers would fall by two.
    """
    still_there = now.in_the_way | _ids(now.untouched)
    made = [x for x in last if x.loaded or (x.off and x.box.id not in still_there)]
    real = {(box.id, slot) for box, slot in now.put}
    final = {lift.box.id: lift for lift in made}.values()
    untrue = [x for x in final if not x.off and (x.box.id, x.slot) not in real]
    made = [lift for lift in made if lift not in untrue]
    in_the_air = any(
        lift.number > gap.number and {*lift.slot.stacks} & {*gap.slot.stacks}
        for gap in untrue
        for lift in made
    )
    return [] if in_the_air else made


def _lifts(placements: Iterable[Placement], loaded: bool, off: bool) -> list[_Lift]:
    return [_Lift(0, box, slot, loaded, off) for box, slot in placements]


def _split_by_discharge(
    port: str, arriving: Iterable[Placement]
) -> tuple[list[Placement], list[Placement]]:
    """Return the boxes that the discharge leaves alone, and those that it lifts."""
    upwards = sorted(arriving, key=lambda p: p.slot.tier)
    lifted = with_above(upwards, {box.id for box, _ in upwards if box.destination == port})
    return _without(upwards, lifted), [p for p in upwards if p.box.id in lifted]


def _ids(placements: Iterable[Placement]) -> set[str]:
    return {box.id for box, _ in placements}


def _without(placements: Iterable[Placement], names: Container[str]) -> list[Placement]:
    return [placement for placement in placements if placement.box.id not in names]


class _Run(NamedTuple):
    """Lifts that the crane takes together: one tier of one bay pair, at one risk."""

    risk: float
    tier: int
    bay: int


def _put_on(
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


def _take_off(
    voyage: Voyage, port: str, staying: Sequence[Placement], boxes: Sequence[Placement]
) -> list[Placement]:
    """Order the lifts that leave only the staying boxes: a loading, run backwards."""
    return _put_on(voyage, port, staying, boxes)[::-1]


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
