"""A planned voyage, for the terminal."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence

from solver.checking import margins
from solver.cli.console import Console
from solver.domain import Plan, Voyage
from solver.text import Message, msg

_MOST_IDS = 10
_LEFT_ALIGNED = (0, 2, 12)  # the columns of words
_HEADINGS = (
    msg("writing.port"),
    msg("writing.stage"),
    msg("writing.status"),
    msg("cli.stacks_used"),
    msg("cli.bound"),
    msg("cli.gap"),
    msg("cli.stacks_changed"),
    msg("cli.bound"),
    msg("cli.gap"),
    msg("cli.boxes_moved"),
    msg("writing.ashore"),
    msg("writing.seconds"),
    msg("cli.widened"),
)
_WIDENED: dict[str | None, Message | str] = {
    None: "",
    "infeasible": msg("cli.widened_infeasible"),
    "f2": msg("cli.widened_f2"),
    "tie-break": msg("cli.widened_tie_break"),
}


def report(console: Console, voyage: Voyage) -> None:
    settings = voyage.settings
    console.say(msg("writing.title", ship=voyage.vessel.name, route=" → ".join(voyage.ports)))
    console.say(
        msg(
            "writing.setup",
            teu=voyage.vessel.teu,
            stacks=len(voyage.vessel.stacks),
            method=settings.method,
            rules=msg("writing.paper") if settings.rules == "paper" else msg("writing.practical"),
            seed=settings.seed,
        )
    )
    headings = [console.text(heading).rpartition("\n") for heading in _HEADINGS]
    rows = [[upper for upper, _, _ in headings], [lower for _, _, lower in headings]]
    rows += ([console.text(cell) for cell in _row(plan)] for plan in voyage.plans)
    console.say(f"\n{_table(rows)}\n")
    sailings = [plan for plan in voyage.departures if plan.planned]
    f2, moved = sum(p.f2 for p in voyage.plans), sum(p.moved for p in voyage.plans)
    console.say(msg("writing.totals", f1=sum(p.f1 for p in sailings), f2=f2, moved=moved))
    if voyage.tolerance_kg:
        for plan in sailings:
            for line in _tolerances(voyage, plan):
                console.say(at_stage(plan, line))
    conclude(console, voyage, sound=voyage.complete)


def conclude(console: Console, voyage: Voyage, *, sound: bool) -> None:
    """What falls short, or else that nothing does; then what no plan vouches for."""
    for line in _shortfalls(voyage):
        console.say(line)
    if sound:
        console.say(msg("writing.complete"))
    console.say(msg("common.not_stability"))
    if any(box.dangerous for plan in voyage.plans for box, _ in plan.placements):
        console.say(msg("common.no_segregation"))


def _shortfalls(voyage: Voyage) -> Iterator[Message]:
    for plan in voyage.plans:
        if plan.cause:
            yield at_stage(plan, plan.cause)
    for plan in voyage.departures:
        if not plan.planned:
            yield msg("cli.no_plan", port=plan.port)
            continue
        if plan.status == "out-of-limits":
            yield msg("writing.out_of_limits_at", ports=plan.port)
        yield from (at_stage(plan, line) for line in _ashore(plan))
    if not voyage.finished:
        yield msg("cli.unfinished")


def at_stage(plan: Plan, text: Message) -> Message:
    return msg("cli.at_stage", port=plan.port, stage=plan.stage, text=text)


def _row(plan: Plan) -> list[Message | str]:
    def bounded(value: int, bound: int | None, gap: float | None) -> list[str]:
        return [str(value), *(["-", "-"] if gap is None else [str(bound), f"{gap:.1%}"])]

    figures = ["-"] * 7
    if plan.planned:
        figures[:3] = bounded(plan.f1, plan.lbm1, plan.gap1)
        if plan.stage:
            figures[3:] = [*bounded(plan.f2, plan.lbm2, plan.gap2), str(plan.moved)]
    status = msg(f"writing.{plan.status.replace('-', '_')}")
    rest = (str(len(plan.ashore)), f"{plan.seconds:.2f}", _WIDENED[plan.widened])
    return [plan.port, str(plan.stage), status, *figures, *rest]


def _ashore(plan: Plan) -> Iterator[Message]:
    by_reason: dict[Message, list[str]] = {}
    for box, reason in plan.ashore:
        by_reason.setdefault(reason, []).append(box.id)
    for reason, ids in by_reason.items():
        shown = ", ".join(ids[:_MOST_IDS] + ["…"] * (len(ids) > _MOST_IDS))
        yield msg("cli.ashore", count=len(ids), ids=shown, reason=reason)


def _tolerances(voyage: Voyage, plan: Plan) -> Iterator[Message]:
    for margin in margins(voyage, plan):
        line = msg(
            "cli.tolerance",
            limit=margin.label,
            margin=margin.margin_kg / 1000,
            each=voyage.tolerance_kg / 1000,
            used=margin.tolerance_kg / 1000,
        )
        yield msg("cli.at_risk", text=line) if margin.at_risk else line


def _table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - _width(cell))
        return cell + padding if column in _LEFT_ALIGNED else padding + cell

    return "\n".join("  ".join(padded(*cell) for cell in enumerate(row)).rstrip() for row in rows)


def _width(text: str) -> int:
    """A Chinese character takes two cells of a terminal."""
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
