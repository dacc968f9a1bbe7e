"""Warns that the crane's printed sheet no longer has the screen's lifts."""

from __future__ import annotations

from dashboard.printouts import lift_list
from dashboard.session import View, desk
from dashboard.widgets import notice, plain


def warn_of_outdated_sheet(view: View) -> None:
    """A re-plan may renumber the lifts though no slot changes."""
    if view.locked or not view.latest or not view.saved.id:
        return
    printed = desk().printouts.lifts(view.saved.id, view.plan.port)
    if printed is not None and printed != lift_list(view.lifts):
        notice("warn", plain("screen_loading.export_again"))
