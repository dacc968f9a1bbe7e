"""Number the lifts of a call: its discharge, and then its loading with the restows."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from solver.domain import (
    Action,
    Box,
    MarkLoaded,
    Placement,
    Plan,
    Slot,
    Voyage,
    marked_off,
    with_above,
)
from solver.lifts.crane import put_on, take_off


class Lift(NamedTuple):
    """One move of the crane: a box into its slot, or out of it."""

    number: int  # from 1
    box: Box
    slot: Slot
    loaded: bool = False  # done already
    off: bool = False  # from the slot to the quay
    restow: bool = False  # one of the two lifts of a box that comes off and goes back on

    @property
    def action(self) -> Literal["load", "take_off", "restow_off", "restow_on"]:
        """What the lift does, by its name in the CSV load list."""
        if self.restow:
            return "restow_off" if self.off else "restow_on"
        return "take_off" if self.off else "load"


class RestowLifts(NamedTuple):
    """The two lifts of a box that comes off and goes back on at one call."""

    off: Lift
    on: Lift
    in_discharge: bool  # it overstows, so `off` has its number in the discharge


def discharge_at(voyage: Voyage, port: str) -> tuple[Lift, ...]:
    """Number the boxes that leave at a call, and the through cargo that stands in their way."""
    return _discharge(voyage, port, voyage.arriving(port))


def discharge_order(voyage: Voyage, plan: Plan) -> tuple[Lift, ...]:
    """Number the discharge of a plan at the next call."""
    return _discharge(voyage, voyage.ports[voyage.ports.index(plan.port) + 1], plan.placements)


def left_aboard(voyage: Voyage, port: str) -> list[Placement]:
    """Return what is aboard after discharge, before the first lift of `lift_order`."""
    return _split_by_discharge(port, voyage.arriving(port))[0]


def lift_order(voyage: Voyage, plan: Plan) -> tuple[Lift, ...]:
    """Number the lifts that take the ship from its state after discharge to this plan.

    Those that are done come first, then the boxes to lift off, and then those to put on. A risky
    box, and all that stands on it, comes as late as the list allows. The crane works from a
    printed list, so each stage keeps the order of the last one as far as it can.
    """
    stages = [*voyage.plans_at(plan.port)[: plan.stage], plan]
    start = left_aboard(voyage, plan.port)
    lifts: tuple[Lift, ...] = ()
    for at, (stage, now) in enumerate(zip(stages, _states(voyage, stages, start), strict=True)):
        done = _done_so_far(lifts, start, now) if at else None
        if done is not None and _same_work(stages[at - 1], stage, lifts[done:], now):
            lifts = tuple(lift._replace(loaded=lift.number <= done) for lift in lifts)
        else:
            lifts = _numbered(voyage, stage, _work(voyage, stage, start, now, lifts, done))
    return lifts


def remaining_lifts(voyage: Voyage, plan: Plan) -> tuple[Lift, ...]:
    """Return the lifts of `lift_order` that are still to do, under the same numbers."""
    return tuple(lift for lift in lift_order(voyage, plan) if not lift.loaded)


def restows_at(voyage: Voyage, plan: Plan) -> list[RestowLifts]:
    """Pair the lifts of each box that comes off and goes back on, in the order of going back."""
    ashore = {lift.box.id: (lift, True) for lift in discharge_at(voyage, plan.port)}
    restows = []
    for lift in lift_order(voyage, plan):
        if lift.off:
            ashore[lift.box.id] = lift, False
        elif lift.restow:
            off, in_discharge = ashore[lift.box.id]
            restows.append(RestowLifts(off, lift, in_discharge))
    return restows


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


def _done_so_far(lifts: Sequence[Lift], start: list[Placement], now: _Aboard) -> int | None:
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


def _same_work(before: Plan, plan: Plan, rest: Sequence[Lift], now: _Aboard) -> bool:
    """Say whether a stage leaves the crane's remaining work just as it was."""
    same_lifts_off = {lift.box.id for lift in rest if lift.off} == now.in_the_way
    return same_lifts_off and not plan.restows and set(before.placements) == set(plan.placements)


def _work(
    voyage: Voyage,
    plan: Plan,
    start: list[Placement],
    now: _Aboard,
    last: Sequence[Lift],
    done: int | None,
) -> list[Lift]:
    """List a stage's lifts, unnumbered. The first `done` of the `last` list stand as they are."""
    port, risk = plan.port, voyage.settings.risk
    aboard = [*now.untouched, *now.put]
    staying = _without(aboard, now.in_the_way)
    to_take = take_off(voyage, port, staying, _without(aboard, _ids(staying)))
    to_put = _without(plan.placements, _ids(staying))
    printed = [Placement(lift.box, lift.slot) for lift in last if not lift.off]
    made = _history(last, now) if done is None else list(last[:done])
    standing = {lift.box.id for lift in {x.box.id: x for x in made}.values() if not lift.off}
    there = [*now.untouched, *(p for p in now.put if p.box.id in standing)]
    if last or to_take:
        put = put_on(voyage, port, there, _without(now.put, standing), risk, printed)
        to_put = put_on(voyage, port, staying, to_put, risk, printed)
    else:  # one run of the crane, which the marks only interrupt
        ordered = put_on(
            voyage, port, now.untouched, [*now.put, *to_put], risk, first=_ids(now.put)
        )
        put, to_put = ordered[: len(now.put)], ordered[len(now.put) :]
    gone = _without(start, _ids(now.untouched) | {lift.box.id for lift in made})
    boxes = {box.id: box for box, _ in plan.placements}  # with any corrections
    past = [
        *(x._replace(box=boxes.get(x.box.id, x.box), loaded=True) for x in made),
        *_lifts(take_off(voyage, port, there, gone), loaded=True, off=True),
        *_lifts(put, loaded=True, off=False),
    ]
    return [
        *past,
        *_lifts(to_take, loaded=False, off=True),
        *_lifts(to_put, loaded=False, off=False),
    ]


def _history(last: Sequence[Lift], now: _Aboard) -> list[Lift]:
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


def _lifts(placements: Iterable[Placement], loaded: bool, off: bool) -> list[Lift]:
    return [Lift(0, box, slot, loaded, off) for box, slot in placements]


def _numbered(voyage: Voyage, plan: Plan, work: Iterable[Lift]) -> tuple[Lift, ...]:
    """Number the lifts, and mark those of boxes that come off and go back on."""
    sailing, came_off = _ids(plan.placements), _ids(voyage.arriving(plan.port))
    lifts = []
    for number, lift in enumerate(work, 1):
        restow = lift.box.id in (sailing if lift.off else came_off)
        lifts.append(lift._replace(number=number, restow=restow))
        if lift.off:
            came_off.add(lift.box.id)
    return tuple(lifts)


def _discharge(voyage: Voyage, port: str, arriving: Sequence[Placement]) -> tuple[Lift, ...]:
    tanks_from = voyage.ports[max(voyage.ports.index(port) - 1, 0)]
    ordered = take_off(voyage, tanks_from, *_split_by_discharge(port, arriving))
    return tuple(
        Lift(number, box, slot, off=True, restow=box.destination != port)
        for number, (box, slot) in enumerate(ordered, 1)
    )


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
