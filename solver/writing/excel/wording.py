"""The workbook's words for statuses and for what is special about a box."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import asdict, astuple
from typing import TYPE_CHECKING
from zlib import crc32

from solver.checking import hull_limits
from solver.domain import Box, Plan, Vessel, Voyage
from solver.text import Message, msg
from solver.writing.circumstances import Circumstances
from solver.writing.stage_report import joined, out_of_limits_warning, tally

if TYPE_CHECKING:
    from solver.writing.excel.sheet import Book

STATUSES = {
    "optimal": msg("writing.optimal"),
    "feasible": msg("writing.feasible"),
    "out-of-limits": msg("writing.out_of_limits"),
    "infeasible": msg("writing.infeasible"),
    "timeout": msg("writing.timeout"),
}
METHODS = {"ma-fixed": "MA_Fixed", "ma-random": "MA_Random", "spm": "SPM"}
# Each has its letters in the catalogue as mark_NAME, and its line of the key as means_NAME.
MARKS: dict[str, Callable[[Box], object]] = {
    "dangerous": lambda box: box.dangerous,
    "unknown": lambda box: box.unknown_hazard,
    "reefer": lambda box: box.reefer,
    "empty": lambda box: box.empty,
    "high_cube": lambda box: box.high_cube,
    "wide": lambda box: box.wide,
    "tank": lambda box: box.special_type == "tank",
    "flat": lambda box: box.special_type == "flat",
    "open_top": lambda box: box.special_type == "open_top",
    "out_of_gauge": lambda box: box.overhang and any(astuple(box.overhang)),
    "no_overstow": lambda box: box.no_overstow,
}


def warning(voyage: Voyage, plans: Sequence[Plan]) -> Message | None:
    """Say in one line which plans are out of limits, or return None if none is."""
    over = [plan for plan in plans if plan.status == "out-of-limits"]
    if len(plans) == 1 or not over:
        return out_of_limits_warning(voyage, over[0]) if over else None
    return msg("writing.out_of_limits_at", ports=", ".join(dict.fromkeys(p.port for p in over)))


def stage_label(stage: int) -> Message:
    """Name a stage for the middle of a line. Stage 0 has its own words in Chinese."""
    return msg("printout.stage", stage=stage) if stage else msg("printout.stage_0")


def stamp(plans: Sequence[Plan], voyage: Voyage | None = None) -> Message:
    """Say which stages a page is of, with a code that changes with any box or slot.

    With the voyage, the code has a second part, which changes with the ship, tanks or limits.
    """
    latest = list({plan.port: plan for plan in plans}.values())
    code = _checksum(
        f"{p.port} {slot} {box.id} {box.destination} {box.weight_kg} {box.dangerous}"
        for p in latest
        for box, slot in p.placements
    )
    if voyage:
        code += "-" + _checksum(Circumstances.of(voyage, p.port).fingerprint for p in latest)
    if len(latest) == 1:
        port, stage = clipped(latest[0].port, 24), latest[0].stage
        return msg("printout.stamp", port=port, stage=stage_label(stage), code=code)
    stages = clipped(" / ".join(str(plan.stage) for plan in latest), 48)
    return msg("printout.stamps", stages=stages or "–", code=code)


def _checksum(texts: Iterable[str]) -> str:
    return f"{crc32(' '.join(sorted(texts)).encode('utf-8', 'replace')) % 0x10000:04X}"


def clipped(text: str, length: int) -> str:
    """Shorten text to this many characters, with an ellipsis where it is cut."""
    return text if len(text) <= length else text[: length - 1] + "…"


def size_label(box: Box) -> str:
    """Give a box's length, and its height if it is a high cube, as in 40HC."""
    return f"{box.length_ft}{'HC' if box.high_cube else '′'}"


def footer(voyage: Voyage, plans: Sequence[Plan]) -> list[Message]:
    """Return the disclaimers in short, as a page's footer holds 255 characters."""
    if hull := voyage.vessel.hull:
        source = "writing.footer_estimate" if hull.estimated else "writing.footer_book"
        lines = [msg("writing.footer_invented" if hull.invented else source)]
    else:
        lines = [msg("common.not_stability")]
    if any(box.dangerous for plan in plans for box, _ in plan.placements):
        short = {"imdg": "writing.footer_by_class", "adn": "adn.footer"}
        lines.append(msg(short.get(voyage.settings.segregation, "common.no_segregation")))
    return lines


def load_line(vessel: Vessel, plan: Plan) -> Message:
    """Say what is aboard and what stays behind."""
    return msg("writing.load_line", capacity=vessel.teu, **tally(plan)._asdict())


def condition_line(voyage: Voyage, plan: Plan) -> Message | None:
    """Give the main figures of the loading condition, if the ship has a hull."""
    figures = [
        msg("printout.figure", label=limit.label, reading=limit.reading)
        for limit in hull_limits(voyage, plan)
        if limit.rule in ("draught", "trim", "list_angle", "highest_kg", "air_draught")
    ]
    line, hull = joined(figures), voyage.vessel.hull
    return msg("condition.estimate", statement=line) if line and hull and hull.estimated else line


def remarks(box: Box, plan: Plan | None = None) -> Message | None:
    """Say in words what the crew must know of a box, and of the plan that loads it."""
    goods = "writing.dangerous_unknown" if box.unknown_hazard else "writing.dangerous"
    cold = box.temperature and msg("writing.reefer_at", temperature=box.temperature.label)
    excesses = asdict(box.overhang) if box.overhang else {}
    attached = ", ".join(unit.number for unit in box.attached)
    notes = [
        (plan and plan.status == "out-of-limits", msg("writing.plan_out_of_limits")),
        (box.dangerous, msg(goods, code=box.dangerous)),
        (box.reefer, cold or msg("writing.reefer")),
        (box.special_type, msg(f"writing.{box.special_type}")),
        *((cm, msg(f"writing.over_{side}", cm=cm)) for side, cm in excesses.items()),
        (box.tops_stack, msg("writing.no_overstow")),
        (box.high_cube, msg("writing.high_cube")),
        (box.wide, msg("sizes.wide", metres=box.width_mm / 1000)),
        (box.empty, msg("writing.empty")),
        (box.attached, msg("writing.attached", units=attached)),
        *((True, msg("common.verbatim", text=text)) for text in box.handling),
        (plan and box.id in plan.heavier_above, msg("writing.heavier_above")),
        (plan and box.id in plan.loaded, msg("writing.loaded")),
        (plan and box.id in plan.pinned, msg("writing.pinned")),
    ]
    return joined(note for applies, note in notes if applies)


def marks(box: Box) -> list[str]:
    """Return the names of those of `MARKS` that a box bears."""
    return [name for name, applies in MARKS.items() if applies(box)]


def named(book: Book, box: Box) -> str:
    """Return a box's id, marked if it holds dangerous goods, as red doesn't show in grey print."""
    return marked(book, box.id, ["dangerous"] * bool(box.dangerous))


def marked(book: Book, text: str, names: Sequence[str]) -> str:
    """Return a text with the letters of these marks after it."""
    return " ".join([text, *(book.text(msg(f"writing.mark_{name}")) for name in names)])


def key_to_marks(names: Collection[str]) -> list[Message]:
    """Say what each of these marks means."""
    return [
        msg("writing.mark_means", mark=msg(f"writing.mark_{n}"), meaning=msg(f"writing.means_{n}"))
        for n in (*MARKS, "restow")
        if n in names
    ]
