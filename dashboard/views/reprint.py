"""Warns that the crew's printed sheets no longer say what the screen does."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from dashboard.session import View, desk, tab
from dashboard.widgets import notice, plain
from solver.checking.statements import listed
from solver.domain import Slot, Voyage
from solver.lifts import Lift, lift_order
from solver.text import msg
from solver.writing.circumstances import outdated_topics

LiftList = tuple[tuple[str, Slot, bool], ...]


def last_exported(view: View, port: str) -> Voyage | None:
    """Return the voyage as it was when a call was last exported. A sample's is kept by the tab."""
    id = view.saved.id
    return desk().printouts.last(id, port) if id else tab().printed.get(port)


def warn_of_outdated_sheet(view: View) -> None:
    """Name what the last export has wrong. A re-plan may renumber lifts though no slot changes."""
    port = view.plan.port
    if view.locked or not view.latest or not (exported := last_exported(view, port)):
        return
    topics = outdated_topics(exported, view.voyage, port) if view.plan.planned else []
    if _printed_lifts(exported, port) != _lift_list(view.lifts):
        topics.append(msg("printout.topic_lifts"))
    if topics:
        notice("warn", plain("screen_loading.export_outdated", topics=listed(topics)))


def _lift_list(lifts: Iterable[Lift]) -> LiftList:
    """Return what a sheet tells the crane: in order, each box, its slot, and if it comes off."""
    return tuple((lift.box.id, lift.slot, lift.off) for lift in lifts)


@lru_cache(maxsize=4)
def _printed_lifts(exported: Voyage, port: str) -> LiftList:
    return _lift_list(lift_order(exported, exported.plans_at(port)[-1]))
