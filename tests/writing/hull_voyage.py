"""A voyage planned by hand on a box-shaped hull with tanks, carrying every kind of special box."""

from dataclasses import replace

from solver.checking import check_plan
from solver.domain import (
    Box,
    Event,
    Hold,
    Hull,
    Hydrostatics,
    Leg,
    Overhang,
    Placement,
    Plan,
    Settings,
    Slot,
    Tank,
    TankContent,
    Vessel,
    Voyage,
    figures,
)
from solver.domain.box import AttachedUnit, Temperature
from solver.domain.hazards import Hazard

PORTS = ("Basel", "Mainz", "Rotterdam")
TABLE = tuple(
    Hydrostatics(t, 400 * t, 25, 25, t / 2 + 5.4 / t, 208 / t, 2.5) for t in (0.5, 1.0, 1.5, 2.0)
)
TANKS = (Tank("Bottom", 100, 25, 0.3), Tank("Diesel", 10, 25, 1, kind="fuel", free_surface_tm=8))
HULL = Hull(50, 8, 3, 250, 25, 1.2, 0.5, 34, TABLE, max_list_deg=2, tanks=TANKS)


def with_hull(bridge_m=9.0, **hull):
    """Under a bridge of 5.2 m, Basel is out of limits until the ballast tank is filled."""
    ship = Vessel("Box", 4, 3, 2, 60_000, plugs=1, hull=replace(HULL, **hull))
    solvent = (Hazard("3", "2924", ("8",), "II", -4.5, "F-E,S-C", "Solvent"), Hazard("9", "3082"))
    goods = {"dangerous": "3 (8) UN2924 PG II; 9 UN3082", "declared": solvent}
    chilled = {"temperature": Temperature(-18.0), "attached": (AttachedUnit("GEN1", "RG"),)}
    passed_on = {"carrier": "ABC", "origin_terminal": "T1", "handling": ("Keep dry",)}
    stowage = {
        _box(1, "22T1", **goods): (1, 1, 2),
        _box(2, "22G1", dangerous="UN1203", inspection_risk=0.0): (1, 2, 2),
        _box(3, "25R1", reefer=True, **chilled, **passed_on): (3, 0, 2),
        _box(4, "22U1", overhang=Overhang(height_cm=20), customs="pending"): (3, 0, 4),
        _box(5, "22P1", overhang=Overhang(left_cm=15), no_overstow=True): (7, 1, 2),
    }
    held, local = _box(6, "22G1"), replace(_box(7, "22G1"), origin="Mainz")
    plans = []

    def stage(port, boxes, meant=None, **details):
        placements = tuple(Placement(box, Slot(*at)) for box, at in boxes.items())
        before = plans[-1].placements if plans and plans[-1].port == port else None
        f1, f2, _ = figures(before, placements)
        forecast = (Placement(local, Slot(*meant)),) if meant else ()
        plan = Plan(port, int(bool(before)), "feasible", placements, f1=f1, f2=f2)
        plans.append(replace(plan, forecast=forecast, **details))

    stage("Basel", stowage | {held: (7, 2, 2)}, meant=(5, 2, 2))
    stage("Basel", stowage, meant=(7, 2, 2), held=(held,))
    stage("Mainz", stowage | {local: (7, 2, 2)})
    voyage = Voyage(
        ship,
        PORTS,
        (*stowage, held, local),
        (Event("Basel", (Hold((held.id,)),)),),
        Settings(stow="low", risk_pending=0.25),
        (Leg("Basel", max_air_draught_m=bridge_m, tanks=(TankContent("Diesel", 4.0),)),),
        tuple(plans),
        tolerance_kg=500,
    )
    owned = (replace(p, status="out-of-limits") if check_plan(voyage, p) else p for p in plans)
    return replace(voyage, plans=tuple(owned))


def _box(number, code, **details):
    return Box(f"TSTU000000{number}", "Basel", "Rotterdam", 12_000, size_type=code, **details)
