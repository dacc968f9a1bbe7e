"""What each phase of the search gains on tight voyages: python -m benchmarks.phases"""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import partial

from benchmarks.harness import each, named, show_as_they_come, voyage_options
from benchmarks.tight_voyages import tight_voyages
from solver import Voyage, plan_voyage
from solver.lifts import crane_time, worst_in_port
from solver.search import Engine, SearchParams
from solver.search.search import PhaseStatistics, Statistics

# Without these there would be no plan to judge.
_INDISPENSABLE = {"TakeUpLastPlan", "Mend", "StowInBlocks", "StowInPiles", "Widen"}


def run(voyage: Voyage, without: str = "") -> tuple[Counter[str], Statistics]:
    """Plan a voyage with one phase switched off, and return its figures and the statistics."""
    statistics: Statistics = {}
    engine, started = Engine(SearchParams(switched_off=frozenset([without])), statistics), _ms()
    planned = plan_voyage(voyage, engine=engine)
    in_port = [worst_in_port(planned, call) for call in planned.ports]
    figures = {
        "Ashore": sum(len(plan.ashore) for plan in planned.departures),
        "Stages out": sum(not plan.within_limits for plan in planned.plans),
        "Calls out in port": sum(not worst.within for worst in in_port if worst),
        "Slot changes": sum(plan.reslotted for plan in planned.plans if plan.stage),
        "Idle, min": round(sum(crane_time(planned, call).idle_s for call in planned.ports) / 60),
        "CPU, ms": _ms() - started,
    }
    return Counter(figures), statistics


def _ms() -> int:
    return round(1000 * time.process_time())


def _row(name: str, counted: list[PhaseStatistics], runs: list[Counter[str]]) -> dict[str, object]:
    return {
        "Switched off": name,
        "Its runs": sum(own.runs for own in counted) or "",
        "With less shortfall": sum(own.less_shortfall for own in counted) if counted else "",
        "With any gain": sum(own.better for own in counted) if counted else "",
        **{figure: sum(own[figure] for own in runs) for figure in runs[0]},
    }


def _rows(voyages: Mapping[str, Voyage], processes: int) -> Iterator[dict[str, object]]:
    whole = dict(zip(voyages, each(run, voyages.values(), processes), strict=True))
    yield _row("Nothing", [], [figures for figures, _ in whole.values()])
    for phase in sorted({name for _, own in whole.values() for name in own} - _INDISPENSABLE):
        ran = {name: own[phase] for name, (_, own) in whole.items() if phase in own}
        again = each(partial(run, without=phase), [voyages[name] for name in ran], processes)
        results = whole | dict(zip(ran, again, strict=True))
        yield _row(phase, list(ran.values()), [figures for figures, _ in results.values()])


def main() -> None:
    options = voyage_options(__doc__, seeds=[1]).parse_args()
    voyages = {name: twins.voyage for name, twins in tight_voyages(options.seeds)}
    show_as_they_come(_rows(named(voyages, options.only), options.processes))


if __name__ == "__main__":
    main()
