"""What a voyage's limits and bookings rule out, shown while they are typed."""

from __future__ import annotations

from dashboard.typed_fields import remarks
from dashboard.widgets import notice, plain
from solver.domain import Voyage
from solver.planning.forewarnings import forewarnings, in_words


def show_forewarnings(voyage: Voyage) -> None:
    found = forewarnings(voyage)
    with remarks():
        if lines := in_words(warning for warning in found if warning.unmeetable):
            notice("bad", plain("forewarning.unmeetable_title"), [*map(plain, lines)])
        if lines := in_words(warning for warning in found if not warning.unmeetable):
            notice("warn", plain("forewarning.overbooked_title"), [*map(plain, lines)])
