"""What has been exported, and the warning that a file no longer says what the screen does."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache

from dashboard.printouts import BAPLIE, FORMER_WORKBOOK, LOAD_LIST, WORKBOOK
from dashboard.session import View, desk, tab
from dashboard.widgets import notice, plain
from solver.checking.statements import listed
from solver.domain import Slot, Voyage
from solver.lifts import Lift, lift_order
from solver.text import Message, msg
from solver.writing.circumstances import outdated_topics

LiftList = tuple[tuple[str, Slot, bool], ...]


_FILES = {
    WORKBOOK: "screen_export.workbook",
    LOAD_LIST: "screen_export.load_list",
    BAPLIE: "screen_export.baplie",
}


class Exports:
    """A voyage's exports so far. It can be used by a download, which runs outside the session."""

    def __init__(self, view: View) -> None:
        self._id, self._voyage = view.saved.id, view.voyage
        self._stored, self._of_sample = desk().printouts, tab().printed

    def noting(self, kind: str, only: str | None, make: Callable[[], bytes]) -> Callable[[], bytes]:
        """Have a file recorded when it is made, for one call or for all."""

        def noted() -> bytes:
            data = make()
            for port in [only] if only else [p.port for p in self._voyage.departures if p.planned]:
                if kind == WORKBOOK and (former := self.former_workbook(port)):
                    self._keep(port, FORMER_WORKBOOK, former)
                self._keep(port, kind, self._voyage)
            return data

        return noted

    def former_workbook(self, port: str) -> Voyage | None:
        """Return the voyage of the last workbook that differs, for the page of changes."""
        if self.outdated(WORKBOOK, port):
            return self.last(WORKBOOK, port)
        return self.last(FORMER_WORKBOOK, port)

    def outdated(self, kind: str, port: str) -> list[Message]:
        """Name what the last file of a kind has wrong."""
        old, new = self.last(kind, port), self._voyage
        if not old:
            return []
        was, now = old.plans_at(port)[-1], new.plans_at(port)[-1]
        if kind == WORKBOOK:
            topics = outdated_topics(old, new, port) if now.planned else []
        else:
            topics = [msg("printout.topic_boxes")] * (set(was.placements) != set(now.placements))
        # A re-plan may renumber lifts though no slot changes.
        lifts = _lift_list(lift_order(new, now) if now.planned else ())
        if kind != BAPLIE and _printed_lifts(old, port) != lifts:
            topics.append(msg("printout.topic_lifts"))
        if kind == BAPLIE and _next_call(old, port) != _next_call(new, port):
            topics.append(msg("printout.topic_route"))
        return topics

    def last(self, kind: str, port: str) -> Voyage | None:
        if self._id:
            return self._stored.last(self._id, port, kind)
        return self._of_sample.get((port, kind))

    def _keep(self, port: str, kind: str, voyage: Voyage) -> None:
        if self._id:
            self._stored.note(self._id, port, voyage, kind)
        else:
            self._of_sample[port, kind] = voyage


def warn_of_outdated_sheet(view: View) -> None:
    """Name the call's exported files that no longer say what the screen does, and on what."""
    if view.locked or not view.latest:
        return
    exports = Exports(view)
    wrong = {file: exports.outdated(kind, view.plan.port) for kind, file in _FILES.items()}
    if files := [msg(file) for file, topics in wrong.items() if topics]:
        topics = listed(list(dict.fromkeys(topic for own in wrong.values() for topic in own)))
        notice("warn", plain("screen_export.outdated", files=listed(files), topics=topics))


def _next_call(voyage: Voyage, port: str) -> str:
    return voyage.ports[voyage.ports.index(port) + 1]


def _lift_list(lifts: Iterable[Lift]) -> LiftList:
    """Return what a sheet tells the crane: in order, each box, its slot, and if it comes off."""
    return tuple((lift.box.id, lift.slot, lift.off) for lift in lifts)


@lru_cache(maxsize=4)
def _printed_lifts(exported: Voyage, port: str) -> LiftList:
    return _lift_list(lift_order(exported, exported.plans_at(port)[-1]))
