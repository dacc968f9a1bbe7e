"""Liner voyages at the quay, and their late return boxes: python -m benchmarks.liners"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from benchmarks.at_the_quay import Figures, Move, Work, measure, planned_work
from benchmarks.harness import each, named, plan_timed, show_as_they_come, voyage_options
from benchmarks.idle_bound import least_idle_s
from benchmarks.liner_voyages import generated_liners, stored_liner, stored_liners, witness
from solver import Voyage, check_plans, plan_voyage


class Run(NamedTuple):
    figures: Figures
    seconds: float


class LateBoxes(NamedTuple):
    booked: int
    ashore: int
    out_of_limits: int  # departures


def witness_work(name: str) -> Work:
    voyage, lifts = stored_liner(name), witness(name)
    work = {}
    for call in voyage.ports:
        off = sorted((lifts[b.id].off, b.id, b) for b in voyage.bookings if b.destination == call)
        on = sorted((lifts[b.id].on, b.id, b) for b in voyage.bookings if b.origin == call)
        work[call] = [Move(b, lifts[b.id].slot, b.origin != call) for *_, b in (*off, *on)]
    return work


def run(voyage: Voyage) -> Run:
    """Plan a voyage, and make its lifts."""
    planned, seconds = plan_timed(voyage)
    figures = measure(planned.vessel, planned_work(planned))
    figures.least_idle_s = least_idle_s(voyage)
    figures.counts["ashore"] = sum(len(plan.ashore) for plan in planned.departures)
    figures.counts["limits broken"] = len(check_plans(planned))
    return Run(figures, sum(seconds))


def late_boxes(voyage: Voyage, one_by_one: bool = False) -> LateBoxes:
    """Sail from the inland calls with no return cargo booked, and then take the terminals' lists.

    They come together, or each when she has left the call before.
    """
    terminals = [call for call in voyage.ports if "/" in call]
    late = [box for box in voyage.bookings if box.origin in terminals]
    early = tuple(box for box in voyage.bookings if box.origin not in terminals)
    known = plan_voyage(replace(voyage, bookings=early))
    for call in terminals:
        if one_by_one or call == terminals[0]:
            known = replace(plan_voyage(known), sailed=known.ports.index(call))
        if own := [box for box in late if box.origin == call]:
            known = known.with_list(call, own)
    plans = [plan for plan in plan_voyage(known).departures if plan.port in terminals]
    ashore = sum(len(plan.ashore) for plan in plans)
    return LateBoxes(len(late), ashore, sum(not plan.within_limits for plan in plans))


def _row(name: str, own: Figures, seconds: float, beside: Figures | None) -> dict[str, object]:
    counts = own.counts
    return {
        "Voyage": name,
        "Lifts": counts["lifts"],
        "Idle, s": f"{own.idle_a_lift:.2f}",
        "Witness": f"{beside.idle_a_lift:.2f}" if beside else "",
        "Bound": f"{own.least_idle_s / counts['lifts']:.2f}" if own.least_idle_s else "",
        "Gantry": counts["gantry moves"],
        "Spreader": counts["spreader changes"],
        "Pairs": counts["pairs"],
        "Ashore": counts["ashore"],
        "Limits broken": counts["limits broken"],
        "List, °": f"{own.list_deg:.2f}",
        "Trim, %": round(100 * own.trim),
        "Out in port": counts["calls out in port"],
        "Guard, %": round(100 * own.bending),
        "Legs over": counts["legs beyond the guard"],
        "Buried, %": own.percent("over another terminal", "for terminals"),
        "On empty, %": own.percent("laden on empty", "laden"),
        "DG under, %": own.percent("dangerous covered", "dangerous"),
        "Risky under, %": own.percent("risky covered", "risky"),
        "CPU, s": f"{seconds:.1f}",
    }


def _quay_rows(voyages: Mapping[str, Voyage], processes: int) -> Iterator[dict[str, object]]:
    total, witnesses, all_seconds = Figures(), Figures(), 0.0
    for name, (own, seconds) in zip(voyages, each(run, voyages.values(), processes), strict=True):
        stored = name in stored_liners()
        beside = measure(voyages[name].vessel, witness_work(name)) if stored else None
        total, all_seconds = total + own, all_seconds + seconds
        witnesses += beside or Figures()
        yield _row(name, own, seconds, beside)
    yield _row(f"All {len(voyages)}", total, all_seconds, witnesses if witnesses.counts else None)
    if witnesses.counts:
        yield _row("Their witnesses", witnesses, 0, None)


def _late_row(name: str, late: LateBoxes) -> dict[str, object]:
    return {
        "Round trip": name,
        "Late boxes": late.booked,
        "Ashore": late.ashore,
        "Ashore, %": f"{100 * late.ashore / max(1, late.booked):.1f}",
        "Departures out of limits": late.out_of_limits,
    }


def _late_rows(
    voyages: Mapping[str, Voyage], one_by_one: bool, processes: int
) -> Iterator[dict[str, object]]:
    work, results = partial(late_boxes, one_by_one=one_by_one), []
    for name, late in zip(voyages, each(work, voyages.values(), processes), strict=True):
        results.append(late)
        yield _late_row(name, late)
    yield _late_row(f"All {len(voyages)}", LateBoxes(*map(sum, zip(*results, strict=True))))


def main() -> None:
    parser = voyage_options(__doc__, seeds=[1, 2])
    parser.add_argument("--sets", nargs="+", choices=["stored", "generated"])
    parser.add_argument("--tables", nargs="+", choices=["quay", "late"], default=["quay", "late"])
    parser.add_argument("--one-by-one", action="store_true", help="each late list comes on arrival")
    options = parser.parse_args()
    for kind in options.sets or ("stored", "generated"):
        sets = [stored_liners()] if kind == "stored" else map(generated_liners, options.seeds)
        voyages = named({name: v for own in sets for name, v in own.items()}, options.only)
        if "quay" in options.tables and voyages:
            show_as_they_come(_quay_rows(voyages, options.processes))
        if "late" in options.tables and (round_trips := named(voyages, ["Rhine*round"])):
            show_as_they_come(_late_rows(round_trips, options.one_by_one, options.processes))


if __name__ == "__main__":
    main()
