"""The loaded ship from above."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby

import plotly.graph_objects as go

from dashboard.escaping import for_plotly
from dashboard.figures.canvas import Canvas
from dashboard.figures.look import FOCUS, GROUND, INK, SOFT, Look, awaits_loading, true_length
from dashboard.figures.top_view import TopView
from dashboard.phrases import STACK_CHANGES, box_facts, box_notes, marks, tonnes
from solver.domain import (
    Placement,
    Plan,
    Slot,
    Stack,
    StackChange,
    StackId,
    Vessel,
    by_stack,
    stack_weight_kg,
)
from solver.text import msg

_BAR = 0.13  # the share of a stack's height that its fill bar takes


def deck_figure(
    vessel: Vessel,
    plan: Plan,
    look: Look,
    changes: Mapping[StackId, StackChange],
    *,
    found: Collection[Slot] = (),
    small: bool = False,
) -> go.Figure:
    """Each stack shows its top box at true span, over a bar of its tiers from the bottom up."""
    height = max(250, 34 * vessel.rows + 50) if small else max(380, 36 * vessel.rows + 40)
    top_view, stacks = TopView(vessel, height), by_stack(plan.placements)
    size = 12 if vessel.bays > 12 else 13
    if small:
        size -= 3 if vessel.bays > 12 else 2
    canvas = top_view.draw(look, any(box.teu == 2 for box, _ in plan.placements), size - 1)
    if not small:
        canvas.text(top_view.corner, look.say(msg("screen.click_hint")), size, SOFT, "left")
    blocked: dict[StackId, int] = {}
    for slot in sorted(plan.blocked, reverse=True):
        blocked[slot.bay, slot.row] = slot.level
    for key, stack in vessel.stacks.items():
        boxes = stacks.get(key, [])
        hover = _hover(stack, boxes, plan, look, changes.get(key))
        canvas.target(top_view.area([key]), hover, key)
        span = boxes[-1].slot.stacks if boxes else (key,)
        if key != span[0]:
            continue
        area = top_view.area(span)
        columns = [stacks.get(part, []) for part in span]
        to_load = {box.id for column in columns for box, _ in column if awaits_loading(box, plan)}
        canvas.fill(area, GROUND)
        tiers = min(vessel.stacks[part].tiers for part in span)
        # Two 20 ft stacks under a 40 keep a bar each.
        apart = any(box.teu == 1 for column in columns for box, _ in column)
        for part, column in zip(span, columns, strict=True) if apart else [(key, boxes)]:
            bar = (top_view.area([part]) if apart else area).part(top=_BAR)
            level = 0
            for (colour, _), run in groupby(look.paint(box, plan) for box, _ in column):
                start, level = level, level + len(list(run))
                canvas.fill(bar.part(start / tiers, level / tiers), colour)
            if part in blocked:
                canvas.fill(bar.part(left=min(1, (blocked[part] - 1) / tiers)), INK)
        signs = [mark for column in columns for box, _ in column for mark in marks(box, plan)]
        signs = [mark for mark in signs if not (to_load and mark == "loaded")]
        letters = look.letters(signs + ["blocked"] * any(part in blocked for part in span))
        face = area.part(bottom=_BAR + 0.04)
        if boxes:
            fill, ink = look.paint(boxes[-1].box, plan)
            for lower in (box for box, _ in boxes[:-1] if box.length_ft == 45):  # its ends show
                canvas.fill(face.stretched(true_length(lower)), look.paint(lower, plan)[0])
            face = face.stretched(true_length(boxes[-1].box))
            canvas.fill(face, fill)
            if to_load:
                rim = face.part(0.02, 0.98, 0.04, 0.96).outline
                canvas.line(rim, look.colours[boxes[-1].box.destination], 2, name="to-load")
            mixed = len({box.destination for column in columns for box, _ in column}) > 1
            narrow = len(span) == 1 and vessel.bays > 12
            name = look.name(boxes[-1].box.destination) + "+" * (mixed and not (narrow and small))
            tight = narrow and len(letters) > (not small)
            count = str(len(boxes)) if tight else f"{len(boxes)}/{tiers}"
            count = f"▼{len(to_load)}" if to_load else count
            if vessel.bays <= 24 or not small:
                detail = f"{count} <b>{letters}</b>" if letters else count
                # An outline round half of a 40 ft box would strike through a centred label.
                calm = [part for part in span if part not in changes]
                if len(calm) == 1:
                    face = top_view.area(calm).part(bottom=_BAR + 0.04)
                canvas.text(face.part(bottom=0.46).centre, f"<b>{name}</b>", size - narrow, ink)
                canvas.text(face.part(top=0.54).centre, detail, size - 1, ink)
        elif letters:
            canvas.text(face.centre, f"<b>{letters}</b>", size, SOFT)
    _mark_changes(canvas, top_view, stacks, changes, small)
    for slot in found:
        ring = top_view.area(slot.stacks).part(-0.02, 1.02, -0.04, 1.04)
        canvas.line(ring.outline, FOCUS, 4, name="found")
    return canvas.figure(top_view.view, height)


def _mark_changes(
    canvas: Canvas,
    top_view: TopView,
    stacks: Mapping[StackId, Sequence[Placement]],
    changes: Mapping[StackId, StackChange],
    small: bool,
) -> None:
    """An outline and a black-and-white badge, so that a grey print keeps both."""
    badges: dict[StackChange, list[tuple[StackId, ...]]] = {}
    for (bay, row), kind in changes.items():
        boxes = stacks.get((bay, row))
        top = boxes[-1].slot.stacks if boxes else ()
        span = top if top and all(changes.get(key) == kind for key in top) else ((bay, row),)
        if (bay, row) == span[0]:
            canvas.line(top_view.area(span).outline, INK, 2 if small else 2.5, name="outlines")
            badges.setdefault(kind, []).append(span)
    for kind, spans in badges.items():
        canvas.markers(
            kind,
            [top_view.area(span).outline[2] for span in spans],
            mode="markers+text",
            text=f"<b>{STACK_CHANGES[kind][0]}</b>",
            textfont={"size": 10 if small else 13, "color": "#000000"},
            marker={
                "size": 12 if small else 15,
                "color": "#ffffff",
                "line": {"color": "#000000", "width": 1.5},
            },
            customdata=[[list(key) for key in span] for span in spans],
        )


def _hover(
    stack: Stack, boxes: Sequence[Placement], plan: Plan, look: Look, change: StackChange | None
) -> str:
    weight, limit = tonnes(stack_weight_kg(boxes)), tonnes(stack.weight_kg)
    title = msg("screen.stack_title", bay=stack.bay, row=stack.row, weight=weight, limit=limit)
    lines = [f"<b>{look.say(title)}</b>"]
    if change:
        lines.append(look.say(STACK_CHANGES[change][1]))
    for box, slot in reversed(boxes):
        facts = " · ".join(map(look.say, (box_facts(box), *box_notes(box, plan))))
        lines.append(f"{slot.tier:02d}  {for_plotly(box.id)}  {facts}")
    return "<br>".join(lines)
