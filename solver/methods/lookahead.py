"""Stow the later ports' bookings on top of today's plan, and change today's if they don't go."""

from __future__ import annotations

from random import Random

from solver.domain import Outlook
from solver.methods import neighbourhoods
from solver.methods.bounds import least_ashore, overbooked
from solver.methods.exchanging import shed
from solver.methods.packing import pack, place_rest
from solver.methods.repairing import Repairer
from solver.methods.trimming import trim
from solver.problem import Layout

_PART, _NODES, _PATIENCE, _WORK = 240, 60, 4, 30_000


def look_ahead(repairer: Repairer, rng: Random) -> tuple[Outlook, ...]:
    """May restow this port's boxes. The later ports' boxes are taken out again at the end."""
    layout = repairer.layout
    outlook = _roll_forward(repairer, rng)
    ashore = _ashore(layout, 0)
    # The changes may have made room for a box that had none.
    place_rest(layout, 0, balanced_legs=len(layout.cargo))
    return outlook if _ashore(layout, 0) == ashore else _roll_forward(repairer, rng)


def _roll_forward(repairer: Repairer, rng: Random) -> tuple[Outlook, ...]:
    layout = repairer.layout
    stage, limit = layout.stage, repairer.work + _WORK
    alone = layout.score()
    for port in range(1, len(stage.kinds)):
        if not repairer.clock.left():
            break
        layout.horizon = port
        layout.forget_after(port - 1)
        least = least_ashore(layout, port)
        pack(layout, port)
        trim(layout, port, repairer.clock, rng)
        if _ashore(layout, port) > least or layout.excess(port):
            layout.forget_after(port)
        # That port's boxes alone; then those of every port up to it, today's included.
        _mend(repairer, range(port, port + 1), least, limit, rng)
        _mend(repairer, range(port + 1), overbooked(layout, port), limit, rng)
        shed(layout, port)
        if layout.excess(port):
            _balance_at_any_cost(repairer, limit + _WORK, rng)
    layout.forget_after(layout.horizon)
    if layout.score() != alone:
        _plan_as_one(repairer)
    outlook = tuple(
        Outlook(stage.ports[q], _ashore(layout, q), round(layout.excess(q)))
        for q in range(1, layout.horizon + 1)
    )
    layout.horizon = 0
    layout.forget_after(0)
    return outlook


def _plan_as_one(repairer: Repairer) -> None:
    """Where the rest of the voyage is small, one model for all its ports may beat port by port."""
    layout = repairer.layout
    whole = neighbourhoods.everything(layout)
    if neighbourhoods.size(layout, whole) <= 2 * _PART:
        before, score = layout.snapshot(), layout.score()
        repairer.rescue(whole, 5 * _NODES)
        if layout.score().later_excess and layout.score().ashore > score.ashore:
            layout.restore(before)
        repairer.polish(neighbourhoods.everything(layout), 5 * _NODES)


def _ashore(layout: Layout, port: int) -> int:
    return sum(n for _, n in layout.ashore(port))


def _mend(repairer: Repairer, origins: range, least: int, limit: int, rng: Random) -> None:
    layout, port, misses = repairer.layout, origins[-1], 0
    while (
        (layout.excess(port) or _ashore(layout, port) > least)
        and misses < _PATIENCE
        and repairer.work < limit
        and repairer.clock.left()
    ):
        around = neighbourhoods.part(layout, origins, _PART, rng)
        misses = 0 if repairer.rescue(around, _NODES).better else misses + 1


def _balance_at_any_cost(repairer: Repairer, limit: int, rng: Random) -> None:
    """A ship that can't balance downriver can't sail on, so boxes may stay ashore to prevent it.

    None stays for a departure that would be out of limits all the same.
    """
    layout, port = repairer.layout, repairer.layout.horizon
    for sheds in False, True:
        before, misses = layout.snapshot(), 0
        while layout.excess(port) and misses < 2 * _PATIENCE and repairer.work < limit:
            around = neighbourhoods.part(layout, range(port + 1), _PART, rng)._replace(sheds=sheds)
            misses = 0 if repairer.rescue(around, _NODES).better else misses + 1
        if sheds and layout.excess(port):
            layout.restore(before)
