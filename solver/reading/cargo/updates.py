"""EDI messages that add to, change or cancel an earlier file, as the events that they come to."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from solver.domain import (
    Action,
    Add,
    Amend,
    Box,
    Cancel,
    Event,
    Hold,
    InputError,
    Release,
    Source,
    Voyage,
    call_port,
    fresh_ids,
    pair_of_calls,
)
from solver.domain.calls import numbered_call, on_flow
from solver.reading.cargo.boxes import CargoReader
from solver.reading.cargo.customs_lists import current_boxes
from solver.reading.cargo.order_book import OrderBook
from solver.reading.edi.orders import OrderTable
from solver.reading.report import Report
from solver.text import msg


def update_events(table: OrderTable, voyage: Voyage, report: Report) -> list[Event]:
    """Return an event for each call whose boxes the messages change."""
    booked, held = current_boxes(voyage)
    listed = [replace(box, on_hold=box.id in held) for box in booked.values()]
    listed += (box for box, _ in voyage.aboard)
    reader = CargoReader(table, report, voyage.ports, voyage.box_ids, voyage.sailed)
    book = OrderBook(reader, listed)
    for order in table.orders:
        book.apply(order)
    as_listed = {box.id: box for box in booked.values()}
    last_plans = {plan.port: plan for plan in voyage.plans}
    loaded = {name for plan in last_plans.values() for name in plan.loaded}
    actions: dict[str, list[Action]] = {call: [] for call in voyage.ports[voyage.sailed :]}
    free = fresh_ids(voyage.box_ids | {box.id for box in book.boxes.values()})
    for key, row in book.rows.items():
        old, new = listed[key] if key < len(listed) else None, book.boxes.get(key)
        new = new and _on_calls(new, old, voyage)
        with report.catching(row):
            if old and new and old.id != new.id and not old.numbered:
                named = "orders.numbered_aboard" if old.id in loaded else "orders.numbered"
                report.note(msg(named, old=old.id, new=new.id), row, every=True)
                new = replace(new, id=old.id, numbered=False) if old.id in loaded else new
            if old == new:
                continue
            if old and (old.id not in as_listed or old.origin not in actions):
                late = "orders.changed_too_late" if new else "lists.cancelled_too_late"
                raise InputError(msg(late, value=old.id))
            if new and new.origin not in actions:
                raise InputError(msg("orders.added_too_late", value=new.id, port=new.origin))
            if old and new and old.id == new.id and old.origin != new.origin:
                # An id belongs to one call for the whole voyage.
                if new.numbered:
                    raise InputError(
                        msg("orders.other_call", value=new.id, old=old.origin, new=new.origin)
                    )
                new = replace(new, id=next(free))
            was_held = bool(old and as_listed[old.id].on_hold)
            for call, action in _actions(old, new, was_held):
                actions[call].append(replace(action, source=Source(report.name, row)))
    # A number may pass from one box to another, so those that leave go first.
    events = [
        Event(call, tuple(sorted(own, key=lambda action: not isinstance(action, Cancel))))
        for call, own in actions.items()
        if own
    ]
    if not events and not report.problem_count:
        report.note(msg("orders.nothing_new"))
    return events


def _on_calls(box: Box, old: Box | None, voyage: Voyage) -> Box:
    """Return the box on the route's calls: those that it had, where it keeps their ports."""
    same = [
        bool(old) and call_port(a) == call_port(b)
        for a, b in zip(box.flow, (old or box).flow, strict=True)
    ]
    if old and all(same):
        return on_flow(box, old.flow)
    origin = numbered_call(old.origin) if old and same[0] else box.origin
    routes = voyage.ports[voyage.sailed :], voyage.ports
    flows = (pair_of_calls(route, origin, call_port(box.destination)) for route in routes)
    return on_flow(box, next(filter(None, flows), box.flow))


def _actions(old: Box | None, new: Box | None, listed_held: bool) -> Iterator[tuple[str, Action]]:
    """Yield the actions that make one box of the other, each with its call."""
    if not (old and new and old.id == new.id):
        if old:
            yield old.origin, Cancel((old.id,))
        if new:
            yield new.origin, Add((new,))
        return
    if replace(new, on_hold=old.on_hold) != old:
        yield old.origin, Amend((replace(new, on_hold=listed_held),))
    if new.on_hold != old.on_hold:
        yield old.origin, (Hold if new.on_hold else Release)((old.id,))
