"""Tight voyages against the same without limits, and long routes: python -m benchmarks.tight"""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from random import Random
from typing import NamedTuple

from benchmarks.harness import each, named, plan_timed, show_as_they_come, voyage_options
from benchmarks.river_voyages import SHIPS, river_voyage
from benchmarks.tight_voyages import LARGE, USUAL, Tight, tight_voyages
from solver import Box, Cancel, Cancelled, Event, Plan, Voyage, Watch, load_vessel, plan_voyage

_SHORTER_LISTS = 1.0, 0.9, 0.7, 0.4  # shares of the boxes that sailed
_FEW_CALLS, _MANY_CALLS = 4, 40


class Outcome(NamedTuple):
    """How one planning of a voyage went."""

    boxes: int
    ashore: int
    out_of_limits: int  # stages
    slot_changes: int
    seconds: float  # this and the next are process time
    slowest: float


class Run(NamedTuple):
    tight: Outcome
    loose: Outcome
    curable: int  # stages out of limits that shorter lists bring within them


def outcome(planned: Voyage, seconds: Sequence[float]) -> Outcome:
    return Outcome(
        len(planned.bookings),
        sum(len(plan.ashore) for plan in planned.departures),
        sum(not plan.within_limits for plan in planned.plans),
        sum(plan.reslotted for plan in planned.plans if plan.stage),
        sum(seconds),
        max(seconds),
    )


def curable(planned: Voyage) -> int:
    """Count the stages out of limits that are within them once more boxes stay ashore.

    A cure that is found is real, but one may be missed.
    """
    out = [plan for plan in planned.plans if not plan.within_limits]
    cured = _cured_by_shorter_lists(planned, {plan.port for plan in out if not plan.stage})
    return sum(
        plan.port in cured or (plan.stage > 0 and _cured_by_cancelling(planned, plan))
        for plan in out
    )


def _some(plan: Plan, share: float) -> list[Box]:
    own = [box for box, _ in plan.stowed]
    return Random(0).sample(own, round(share * len(own)))


def _cured_by_shorter_lists(planned: Voyage, out: set[str]) -> set[str]:
    """Find the calls whose first plan is cured by cutting every list, with no other put out."""
    cured = set[str]()
    for share in _SHORTER_LISTS:
        if cured == out:
            break
        kept = tuple(box for plan in planned.departures for box in _some(plan, share))
        shorter = Voyage(planned.vessel, planned.ports, kept, legs=planned.legs)
        still = {plan.port for plan in plan_voyage(shorter).plans if not plan.within_limits}
        cured |= out - still if still <= out else set()
    return cured


def _cured_by_cancelling(planned: Voyage, plan: Plan) -> bool:
    """Say whether cancelling some of its own boxes cures a re-plan. Earlier calls are past."""
    done = planned.plans[: planned.plans.index(plan) + 1]
    events = tuple(planned.events_at(p.port)[p.stage - 1] for p in done if p.stage)
    so_far = replace(planned, events=events, plans=done)
    for share in (*_SHORTER_LISTS[1:], 0.0):
        gone = {*plan.booked} - {*_some(plan, share)}
        event = Event(plan.port, (Cancel(tuple(sorted(box.id for box in gone))),))
        if plan_voyage(so_far.with_event(event)).last_plan(plan.port).within_limits:
            return True
    return False


def run(twins: Tight, cures: bool = True) -> Run:
    tight = plan_timed(twins.voyage)
    loose = plan_timed(twins.loose)
    return Run(outcome(*tight), outcome(*loose), curable(tight.voyage) if cures else 0)


def first_plan_seconds(voyage: Voyage) -> float:
    """Measure the process time of the first call's first plan, and plan no further."""
    ticks = [time.process_time()]
    watch = Watch(lambda: len(ticks) > 1, lambda _: ticks.append(time.process_time()))
    with suppress(Cancelled):
        plan_voyage(voyage, watch)
    return ticks[1] - ticks[0]


def _row(name: str, own: Run, ratio: float) -> dict[str, object]:
    return {
        "Voyage": name,
        "Boxes": own.tight.boxes,
        "Ashore": own.tight.ashore,
        "Ashore, loose": own.loose.ashore,
        "Stages out": own.tight.out_of_limits,
        "Curable": own.curable,
        "Out, loose": own.loose.out_of_limits,
        "Slot changes": own.tight.slot_changes,
        "CPU, s": f"{own.tight.seconds:.1f}",
        "Loose, s": f"{own.loose.seconds:.1f}",
        "Ratio, at most": f"{ratio:.1f}",
        "Slowest stage, s": f"{own.tight.slowest:.1f}",
    }


def _total(outcomes: Sequence[Outcome]) -> Outcome:
    total = Outcome._make(map(sum, zip(*outcomes, strict=True)))
    return total._replace(slowest=max(own.slowest for own in outcomes))


def _tight_rows(
    voyages: Mapping[str, Tight], cures: bool, processes: int
) -> Iterator[dict[str, object]]:
    runs, ratios = [], []
    results = each(partial(run, cures=cures), voyages.values(), processes)
    for name, own in zip(voyages, results, strict=True):
        runs.append(own)
        ratios.append(own.tight.seconds / own.loose.seconds)
        yield _row(name, own, ratios[-1])
    tight, loose, cured = zip(*runs, strict=True)
    yield _row(f"All {len(runs)}", Run(_total(tight), _total(loose), sum(cured)), max(ratios))


def _route_rows(ships: Sequence[str], seeds: Sequence[int]) -> Iterator[dict[str, object]]:
    for ship in ships:
        vessel = load_vessel(ship)
        few, many = (
            sum(first_plan_seconds(river_voyage(vessel, "mixed", Random(s), calls)) for s in seeds)
            for calls in (_FEW_CALLS, _MANY_CALLS)
        )
        yield {
            "Ship": ship,
            f"First plan of {_FEW_CALLS} calls, s": f"{few / len(seeds):.2f}",
            f"Of {_MANY_CALLS} calls, s": f"{many / len(seeds):.2f}",
            "Ratio": f"{many / few:.1f}",
        }


def main() -> None:
    parser = voyage_options(__doc__, seeds=[1])
    tables = ["tight", "routes"]
    parser.add_argument("--tables", nargs="+", choices=tables, default=tables)
    parser.add_argument("--large", action="store_true", help="also the long and large voyages")
    parser.add_argument("--no-cures", action="store_true", help="don't try shorter lists")
    options = parser.parse_args()
    recipes = (*USUAL, *LARGE) if options.large else USUAL
    voyages = named(dict(tight_voyages(options.seeds, recipes)), options.only)
    if "tight" in options.tables and voyages:
        show_as_they_come(_tight_rows(voyages, not options.no_cures, options.processes))
    if "routes" in options.tables:
        ships = list(named(dict.fromkeys(SHIPS), options.only))
        show_as_they_come(_route_rows(ships, options.seeds))


if __name__ == "__main__":
    main()
