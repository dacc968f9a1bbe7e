"""Messages that place, change and cancel orders, applied in turn to a list of boxes.

A file's own updates and those of a later file take this one path.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from solver.domain import Box, InputError
from solver.domain.box import Goods, OrderLine, carrying
from solver.domain.hazards import Hazard, hazards_label
from solver.reading.cargo.boxes import CargoReader
from solver.reading.edi.iftmin import STOWAGE_CODES
from solver.reading.edi.orders import BoxEntry, GoodsEntry, Order
from solver.reading.report import listed, shown
from solver.reading.tables.headings import FIELD_NAMES, SIZE_FIELDS
from solver.reading.tables.rows import InputRow
from solver.reading.values.containers import container_id, id_key, number_warning
from solver.reading.values.quantities import ExactNumber
from solver.text import msg

# A change leaves these as they were, unless it gives them or says that it restates them.
_MARKS = ("reefer", "temperature", "overhang", "no_overstow", "attached", "carrier", "customs")
# A COPRAR can't say that, so a note names what it omits.
_NOTED = {"reefer": "reefer", "dangerous": "dangerous", "overhang": "out_of_gauge"}


class OrderBook:
    """The boxes as the messages so far leave them, each under a key that outlasts its number."""

    def __init__(self, reader: CargoReader, boxes: Iterable[Box] = ()) -> None:
        self.reader, self.report = reader, reader.report
        self.boxes: dict[int, Box] = {}  # those given keep their places as keys
        self.rows: dict[int, int] = {}  # the segment that last spoke of each
        self._keys = 0
        self._by_number: dict[str, int] = {}
        self._by_reference: dict[str, set[int]] = defaultdict(set)
        self._by_order: dict[str, set[int]] = defaultdict(set)
        self._by_goods: dict[tuple[str, str], set[int]] = defaultdict(set)
        self._orders: dict[str, set[str]] = defaultdict(set)  # by each of their names
        for box in boxes:
            self._put(self._new_key(), box)

    def apply(self, message: Order) -> None:
        """Carry out one message. What can't be is its segment's problem."""
        order = self._order_of(message) if message.verb != "add" or message.replaces else ""
        if message.replaces or (message.verb == "delete" and not message.boxes):
            self._cancel(order, message)
        if message.verb == "add":
            order = message.names[0]
        for name in message.names if order else ():
            self._orders[name].add(order)
        goods = defaultdict(list)  # by the reference of their box
        for item in message.goods:
            for reference in item.weights:
                goods[reference].append(item)
        entries = [(entry, self._find(entry, order)) for entry in message.boxes]
        new = [entry for entry, key in entries if key is None and entry.verb != "delete"]
        new = [entry for entry, _ in entries] if message.verb == "add" else new
        coming = {name for entry in new for name in (entry.reference, _number(entry.row))} - {""}
        for item in message.goods if message.verb != "delete" else ():
            self._change_goods(item, order, coming)
        for entry, key in entries if message.verb != "add" else ():
            with self.report.catching(entry.row.number):
                self._change(entry, key, message)
        bundles: dict[str, int] = {}
        for entry in new:
            with self.report.catching(entry.row.number):
                own = goods.get(entry.reference) or goods.get(_number(entry.row), [])
                self._add(entry, own, (order, *message.names), bundles)

    def _new_key(self) -> int:
        self._keys += 1
        return self._keys - 1

    def _put(self, key: int, box: Box | None, row: int | None = None) -> None:
        """Store a box under its key, or with None take it out, and keep the indexes true."""
        if old := self.boxes.get(key):
            self._by_number.pop(id_key(old.id), None)
            for keys in self._indexes(old):
                keys.discard(key)
        if row:
            self.rows[key] = row
        if not box:
            self.reader.forget(self.boxes.pop(key).id)
            return
        self.boxes[key], self._by_number[id_key(box.id)] = box, key
        for keys in self._indexes(box):
            keys.add(key)
        for name in box.order.names if box.order else ():
            self._orders[name].add(_order(box))

    def _indexes(self, box: Box) -> list[set[int]]:
        if not (line := box.order):
            return []
        goods = (self._by_goods[_order(box), own.item] for own in line.goods)
        return [self._by_reference[line.reference], self._by_order[_order(box)], *goods]

    def _order_of(self, message: Order) -> str:
        """Return the one order that a message names, by the most exact name that it has."""
        for name in (message.previous, *message.names):
            if len(orders := self._orders.get(name, ())) == 1:
                return next(iter(orders))
        return ""

    def _with_reference(self, reference: str, order: str) -> int | None:
        """Return a reference's box. It is unique only within one order."""
        keys = self._by_reference.get(reference, ()) if reference else ()
        own = [key for key in keys if not order or _order(self.boxes[key]) == order]
        return own[0] if len(own) == 1 else None

    def _find(self, entry: BoxEntry, order: str) -> int | None:
        key = self._with_reference(entry.reference, order)
        return self._by_number.get(_number(entry.row)) if key is None else key

    def _cancel(self, order: str, message: Order) -> None:
        if not order and not message.replaces:
            names = listed(filter(None, (message.previous, *message.names[1:]))) or "–"
            self.report.problem(msg("orders.unknown_order", names=names), message.start)
        elif keys := sorted(self._by_order[order]):
            note = msg("orders.cancelled", order=shown(order), count=len(keys))
            self.report.note(note, message.start)
            for key in keys:
                self._put(key, None, message.start)

    def _add(
        self,
        entry: BoxEntry,
        items: list[GoodsEntry],
        names: tuple[str, ...],
        bundles: dict[str, int],
    ) -> None:
        row, number = entry.row, _number(entry.row)
        if entry.known or (entry.verb == "change" and not (number or entry.reference)):
            raise InputError(msg("orders.unknown_box", value=shown(entry.reference or number)))
        names = tuple(dict.fromkeys(filter(None, names)))
        if names and self._with_reference(entry.reference, names[0]) is not None:
            raise InputError(msg("orders.reference_twice", value=shown(entry.reference)))
        goods = tuple(
            Goods(item.item, item.weights.get(entry.reference or number) or 0, item.hazards)
            for item in items
            if item.verb != "delete"
        )
        row.hazards += _hazards(goods)
        row.remarks += tuple(item.name for item in items if item.name and not item.hazards)
        _weigh_goods(row, goods)
        count = self.reader.count(row)
        for box in self.reader.boxes(row, count) if count else ():
            if names:
                box = replace(box, order=OrderLine(entry.reference, names, goods, entry.bundle))
            if (key := bundles.get(entry.bundle)) is not None:
                first = self.boxes[key]
                if (first.flow, first.length_ft) != (box.flow, box.length_ft):
                    raise InputError(msg("orders.bundle_differs", value=shown(entry.bundle)))
                self._put(key, carrying(first, box))
                self.report.note_default(msg("orders.bundled"), row.number)
                continue
            self._put(key := self._new_key(), box, row.number)
            if entry.bundle:
                bundles[entry.bundle] = key

    def _change(self, entry: BoxEntry, key: int | None, message: Order) -> None:
        row, number = entry.row, container_id(entry.row.cells.get("container", ""))
        if key is None:
            if entry.verb == "delete" and not (number or entry.reference):
                raise InputError(msg("reading.blank_cell", field=FIELD_NAMES["container"]))
            if entry.verb == "delete":
                note = msg("lists.cancelled_unknown", value=shown(number or entry.reference))
                self.report.note(note, row.number, every=True)
            return
        if not (old := self.boxes.get(key)):  # the message has deleted it already
            return
        bundled = old.order.bundle if old.order else ""
        if message.verb != "delete" and (bundled or entry.bundle):
            raise InputError(msg("orders.bundle_changed", value=old.id))
        if entry.verb == "delete":
            self._put(key, None, row.number)
            return
        if number and self._by_number.get(id_key(number), key) != key:
            raise InputError(msg("reading.already_booked", value=number))
        if not (said := self.reader.restated(_completed(entry, old))):
            return
        box = _changed(old, said, entry)
        if number and id_key(number) != id_key(old.id):
            box = replace(box, id=number, numbered=True)
            self.reader.forget(old.id)
            if doubt := number_warning(number):
                self.report.note(doubt, row.number)
        if box.order and message.names:
            names = tuple(dict.fromkeys((*box.order.names, message.names[0])))
            box = replace(box, order=replace(box.order, names=names))
        for mark, field in _NOTED.items() if not message.names else ():
            if getattr(box, mark) and not getattr(said, mark):
                note = msg("reading.revision_keeps", field=FIELD_NAMES[field], boxes=old.id)
                self.report.note(note, row.number, every=True)
        self._put(key, box, row.number)

    def _change_goods(self, item: GoodsEntry, order: str, coming: set[str]) -> None:
        """Put a goods item into the listed boxes that it names, or take it out of them."""
        named = {}
        for reference in item.weights.keys() - coming:
            key = self._with_reference(reference, order)
            if (key := self._by_number.get(id_key(reference)) if key is None else key) is None:
                self._stray_goods(item, reference)
            else:
                named[key] = item.weights[reference]
        order = order or next((_order(self.boxes[key]) for key in named), "")
        holders = sorted(self._by_goods[order, item.item])
        if not (item.weights or holders):
            self._stray_goods(item, "")
        if holders and not item.restates_hazards:
            item.hazards = _share(self.boxes[holders[0]], item.item).hazards
        for key in dict.fromkeys((*holders, *named)):
            old = _share(self.boxes[key], item.item)
            if item.verb == "delete":
                new = old if named and key not in named else None
            elif item.restates_boxes and item.weights and key not in named:
                new = None
            else:
                kg = named.get(key)
                new = Goods(item.item, old.weight_kg if kg is None else kg, item.hazards)
            if new != old:
                self._put(key, _with_goods(self.boxes[key], old, new), item.number)

    def _stray_goods(self, item: GoodsEntry, reference: str) -> None:
        """Name goods that are in no listed box. Dangerous ones are never just noted."""
        values = {"item": shown(item.item), "value": shown(reference or "–")}
        if item.verb != "delete" and (item.hazards or item.restates_hazards):
            label = hazards_label(item.hazards) or "–"
            self.report.problem(msg("orders.stray_hazard", hazard=label, **values), item.number)
        else:
            self.report.note(msg("orders.stray_goods", **values), item.number)


def _number(row: InputRow) -> str:
    return id_key(row.cells.get("container", ""))


def _order(box: Box) -> str:
    return box.order.names[0] if box.order and box.order.names else ""


def _hazards(goods: Iterable[Goods]) -> tuple[Hazard, ...]:
    return tuple(dict.fromkeys(hazard for own in goods for hazard in own.hazards))


def _share(box: Box, item: str) -> Goods:
    goods = box.order.goods if box.order else ()
    return next((own for own in goods if own.item == item), Goods(item))


def _weigh_goods(row: InputRow, goods: Iterable[Goods]) -> None:
    """Give a row the weight of its goods, which with the tare stands in for a gross weight."""
    if kg := sum(own.weight_kg for own in goods):
        row.cells.setdefault("cargo", ExactNumber(f"{kg} KGM"))


def _with_goods(box: Box, old: Goods, new: Goods | None) -> Box:
    """Return the box with one goods item exchanged. Hazards from elsewhere stay."""
    line = box.order or OrderLine("")
    goods = (*(own for own in line.goods if own.item != old.item), *([new] if new else []))
    gone = {hazard.label for hazard in old.hazards}
    staying = (hazard for hazard in box.hazards if hazard.label not in gone)
    hazards = tuple(dict.fromkeys((*staying, *_hazards(goods))))
    if set(hazards) != set(box.hazards):
        box = replace(box, dangerous=hazards_label(hazards), declared=hazards)
    # An item that had no weight may be in the gross weight already.
    known = old.weight_kg or old not in line.goods
    more = (new.weight_kg if new else 0) - old.weight_kg if known else 0
    return replace(
        box,
        weight_kg=box.weight_kg + more,
        verified=box.verified and not more,
        empty=box.empty and more <= 0,
        order=replace(line, goods=goods),
    )


def _completed(entry: BoxEntry, old: Box) -> InputRow:
    """Return a change's row with what every box needs, where it doesn't give that anew."""
    row = replace(entry.row, cells=dict(entry.row.cells))
    cells = row.cells
    cells.pop("container", None)
    for end in ("origin", "destination"):
        if end not in cells:
            cells |= {end: getattr(old, end), f"{end}_terminal": getattr(old, f"{end}_terminal")}
    if cells.keys().isdisjoint(SIZE_FIELDS):
        cells["length"] = str(old.length_ft)
    if cells.keys().isdisjoint(("weight", "vgm", "cargo")):
        emptied = cells.get("empty") == "yes" and not old.empty
        if "weight_kg" in entry.restated and "tare" in cells and not emptied:
            _weigh_goods(row, old.order.goods if old.order else ())
        elif not emptied:
            cells["vgm" if old.verified else "weight"] = ExactNumber(f"{old.weight_kg} KGM")
    return row


def _changed(old: Box, said: Box, entry: BoxEntry) -> Box:
    """Return the box with what a change says of it, and else as it was."""
    cells, restated = entry.row.cells, entry.restated
    if cells.get("reefer") == "no":
        restated |= {"reefer", "temperature"}
    marks = {
        name: getattr(said, name) for name in _MARKS if getattr(said, name) or name in restated
    }
    if not cells.keys().isdisjoint(SIZE_FIELDS):
        marks |= {"length_ft": said.length_ft, "size_type": said.size_type}
    if said.dangerous and (entry.row.hazards or not old.dangerous):
        marks |= {"dangerous": said.dangerous, "declared": said.declared}
    kept = (
        text
        for text in old.handling
        if ("stowage" if text in STOWAGE_CODES else "handling") not in restated
    )
    return replace(
        old,
        origin=said.origin,
        destination=said.destination,
        origin_terminal=said.origin_terminal,
        destination_terminal=said.destination_terminal,
        weight_kg=said.weight_kg,
        verified=said.verified,
        empty=said.empty if "empty" in cells else old.empty,
        on_hold=said.on_hold or (old.on_hold and said.customs != "released"),
        handling=tuple(dict.fromkeys((*kept, *said.handling))),
        **marks,
    )
