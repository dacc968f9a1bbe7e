"""An arrival condition from a call in the middle of an earlier voyage."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from solver.domain import Box, Vessel, Voyage
from solver.domain.arrival import aboard_on_leaving
from solver.reading import ArrivalList, Numbering
from solver.reading.cargo.slots import in_slots
from solver.reading.report import Report
from solver.text import msg


class _UnderWay(ArrivalList):
    """The ship has yet to reach that voyage's last call, so the boxes for it are still aboard."""

    @property
    def to_discharge(self) -> tuple[Box, ...]:
        return tuple(box for box, _ in self.placements)

    def on_route(self, ports: Sequence[str]) -> ArrivalList:
        routed = ArrivalList.on_route(replace(self, earlier=None), ports)
        return replace(routed, earlier=self.earlier)


def last_left(voyage: Voyage) -> str | None:
    """Return the last call that has sailed, if the voyage has further departures."""
    return voyage.ports[voyage.sailed - 1] if 0 < voyage.sailed < len(voyage.ports) - 1 else None


def on_leaving(end: ArrivalList, call: str, vessel: Vessel, numbering: Numbering) -> ArrivalList:
    """Take a list of an earlier voyage's last state back to the departure from one of its calls."""
    assert end.earlier
    report = Report(end.name)
    written = [(None, box, slot) for box, slot in aboard_on_leaving(end.earlier, call)]
    placements, suggested = in_slots(written, vessel, numbering, report)
    if end.earlier.vessel.name != vessel.name:
        report.note(msg("arrival.other_ship", other=end.earlier.vessel.name, ship=vessel.name))
    if not written:
        report.note(msg("arrival.empty"))
    found = report.problems, report.notes, end.layout, placements, suggested, end.name
    ahead = end.earlier.ports[end.earlier.ports.index(call) + 1 :]
    return _UnderWay(*found, earlier=end.earlier, ahead=ahead)
