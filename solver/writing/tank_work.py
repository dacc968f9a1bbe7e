"""What the crew must do to the tanks at a call, and the ballast that its departure counts on."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from solver.checking.condition import tank_contents
from solver.checking.statements import listed
from solver.domain import Leg, Tank, Voyage
from solver.text import Message, msg


class TankJob(NamedTuple):
    """A tank whose content must change, with the tonnes in it before and after."""

    tank: Tank
    before_t: float
    after_t: float

    @property
    def words(self) -> Message:
        """The job as an order to the crew. Only ballast is pumped: fuel is burnt or bunkered."""
        if self.tank.kind != "ballast":
            action = "sound"
        elif self.after_t > self.before_t:
            action = "top_up" if self.before_t else "fill"
        else:
            action = "pump_down" if self.after_t else "pump_out"
        return msg(
            f"printout.tank_{action}", tank=self.tank.name, before=self.before_t, after=self.after_t
        )


def tanks_on_leaving(voyage: Voyage, port: str) -> dict[str, float]:
    """Return the tonnes in each tank on the leg from a call. A ship with no hull has none."""
    hull = voyage.vessel.hull
    return tank_contents(hull, voyage.leg(port)) if hull else {}


def tank_work(voyage: Voyage, port: str) -> list[TankJob]:
    """List the tanks that differ from the leg before, or at the first call from the usual."""
    hull, at = voyage.vessel.hull, voyage.ports.index(port)
    if hull is None or at == len(voyage.ports) - 1:
        return []
    arriving = voyage.leg(voyage.ports[at - 1]) if at else Leg(port)
    return tank_work_from(tank_contents(hull, arriving), voyage, port)


def tank_work_from(before: Mapping[str, float], voyage: Voyage, port: str) -> list[TankJob]:
    """List the jobs that bring the tanks from these contents to those on leaving a call."""
    hull, after = voyage.vessel.hull, tanks_on_leaving(voyage, port)
    tanks = hull.tanks if hull else ()
    jobs = (TankJob(tank, before.get(tank.name, 0.0), after[tank.name]) for tank in tanks)
    return [job for job in jobs if job.before_t != job.after_t]


def ballast_statement(voyage: Voyage, port: str) -> Message | None:
    """Name the ballast that a departure counts on; None if she has none, and came with none."""
    hull, contents = voyage.vessel.hull, tanks_on_leaving(voyage, port)
    names = [tank.name for tank in hull.tanks if tank.kind == "ballast"] if hull else []
    if filled := {name: contents[name] for name in names if contents[name]}:
        tanks = [msg("condition.tank_with", tank=name, t=t) for name, t in filled.items()]
        return msg("printout.counts_on_ballast", t=sum(filled.values()), tanks=listed(tanks))
    emptied = any(job.tank.kind == "ballast" for job in tank_work(voyage, port))
    return msg("printout.counts_on_no_ballast") if emptied else None
