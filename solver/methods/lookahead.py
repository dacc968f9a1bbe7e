"""Stow the later ports' bookings on top of today's plan, and change today's if they don't go."""

from __future__ import annotations

from random import Random

from solver.domain import Outlook
from solver.methods import neighbourhoods
from solver.methods.bounds import least_ashore, overbooked
from solver.methods.exchanging import shed
from solver.methods.packing import pack
from solver.methods.repairing import Repairer
from solver.methods.trimming import trim

_PART, _NODES, _PATIENCE, _WORK = 240, 60, 4, 30_000


def look_ahead(repairer: Repairer, rng: Random) -> tuple[Outlook, ...]:
    """Leaves the layout with every port's boxes in it."""
    layout, clock = repairer.layout, repairer.clock
    stage, limit = layout.stage, repairer.work + _WORK
    for port in range(1, len(stage.kinds)):
        if not clock.left():
            break
        layout.horizon = port
        own_floor = least_ashore(layout, port)
        pack(layout, port)
        trim(layout, port, clock, rng)
        # First that port's boxes alone, then those of every port up to it, today's included.
        for origins in range(port, port + 1), range(port + 1):
            misses = 0
            while misses < _PATIENCE and repairer.work < limit and clock.left():
                ashore = sum(n for _, n in layout.ashore(port))
                if not (ashore or layout.excess(port)):
                    break
                floor = own_floor if origins.start else overbooked(layout, port)
                if ashore <= floor and not layout.excess(port):
                    break
                around = neighbourhoods.part(layout, origins, _PART, rng)
                misses = 0 if repairer.rescue(around, _NODES).better else misses + 1
        shed(layout, port)
    return tuple(
        Outlook(stage.ports[q], sum(n for _, n in layout.ashore(q)), round(layout.excess(q)))
        for q in range(1, layout.horizon + 1)
    )
