"""The planner's last word on one box or slot: pin, block, mark loaded, move, swap."""

from __future__ import annotations

import streamlit as st

from dashboard.dialogs.box import open_box
from dashboard.editing import after_shown, submit
from dashboard.figures.gauges import gauges
from dashboard.marking import name_implied, save_marks
from dashboard.phrases import box_facts, box_notes, origin_name, spaced
from dashboard.session import View
from dashboard.widgets import choose, ht, html_table, md, notice, plain, row
from solver.checking import check_plan, hull_limits
from solver.domain import (
    Action,
    Block,
    Box,
    Hold,
    Land,
    MarkLoaded,
    Move,
    Pin,
    Plan,
    Replan,
    Restow,
    Slot,
    StackId,
    Swap,
    Voyage,
    by_stack,
    reslotted,
)
from solver.domain.facts import in_pinned_stacks
from solver.planning import by_hand, out_of_turn


def show_controls(view: View, slot: Slot) -> None:
    plan = view.plan
    box = next((box for box, at in plan.placements if at == slot), None)
    if box:
        notes = " · ".join(map(ht, box_notes(box, plan)))
        facts = ht("screen_hand.from", origin=origin_name(box), facts=box_facts(box))
        st.html(f'<p class="rs-facts">{facts}<br><b>{notes}</b></p>')
    if view.sailed:
        st.caption(md("voyage.sailed", port=plan.port))
    elif view.solve or not plan.planned:
        st.caption(md("screen.busy" if view.solve else "screen.no_plan_to_follow"))
    elif box and box.origin != plan.port and box.id not in plan.rehandled:
        st.caption(md("screen_hand.through", origin=origin_name(box)))
        with row(gap="xsmall"):
            restowing = st.button(md("screen_hand.restow"), "restow")
            landing = _may_land(view, box) and st.button(md("screen_hand.land"), "land")
        if restowing or landing:
            submit(view, after_shown(view, (Land if landing else Restow)((box.id,))))
    else:
        with row(gap="xsmall"):
            offers = _for_box(view, box) if box else _for_slot(view, slot)
            if box and _may_land(view, box):
                offers["screen_hand.land"] = [Land((box.id,))]
            offers |= _for_stack(view, slot.stacks)
            pressed = [actions for key, actions in offers.items() if st.button(md(key), key)]
        if pressed:
            submit(view, after_shown(view, *pressed[0]))
        if box and view.at_the_quay:
            _mark(view, box)
        if box and box.id not in plan.loaded:
            _move_or_swap(view, box, slot)
    if box and box.origin in view.voyage.ports[view.voyage.sailed :] and not view.solve:
        label = md("screen_hand.correct_or_cancel")
        if st.button(label, "open-box", type="tertiary", icon=":material/edit:"):
            open_box(box)
            st.rerun()


def _may_land(view: View, box: Box) -> bool:
    return box.origin != view.plan.port and view.voyage.settings.rules != "paper"


def _for_box(view: View, box: Box) -> dict[str, list[Action]]:
    pinned, ids = box.id in view.plan.pinned, (box.id,)
    own: dict[str, list[Action]] = {"screen_hand.hold": [Hold(ids)]}
    return (own if box.origin == view.plan.port else {}) | {
        "screen_hand.unpin" if pinned else "screen_hand.pin": [Pin(ids, not pinned)],
    }


def _mark(view: View, box: Box) -> None:
    """Offer to mark one box, below the names of the others that would be marked with it."""
    loading, label = box.id not in view.plan.loaded, "screen_hand.load"
    title = "screen_record.implied_by_load"
    if not loading:
        label, title = "screen_hand.unload", "screen_record.implied_by_unload"
    marks = out_of_turn(view.voyage, view.plan, MarkLoaded((box.id,), on=loading))
    name_implied(view, *marks, meant=[box.id], title=title)
    if st.button(md(label), label):
        save_marks(view, *marks)


def _for_slot(view: View, slot: Slot) -> dict[str, list[Action]]:
    """A slot is closed by a block on it or beneath it."""
    closing = tuple(sorted(s for s in view.plan.blocked if s[:2] == slot[:2] and s <= slot))
    if closing:
        return {"screen_hand.unblock": [Block(closing, on=False)]}
    return {"screen_hand.block": [Block((slot,))]}


def _for_stack(view: View, keys: tuple[StackId, ...]) -> dict[str, list[Action]]:
    """A pinned stack keeps its boxes and takes no more."""
    plan = view.plan
    ids = tuple(box.id for box, slot in plan.stowed if set(slot.stacks) & set(keys))
    if not ids:
        return {}
    if (in_pinned_stacks(view.voyage, plan.port, plan.stage) & plan.pinned).issuperset(ids):
        return {"screen_hand.unpin_stack": [Pin(ids, on=False)]}
    return {"screen_hand.pin_stack": [Pin(ids, stack=True)]}


def _move_or_swap(view: View, box: Box, slot: Slot) -> None:
    moves: dict[Action | None, str] = {None: plain("screen_hand.stay")}
    for target in _free_tops(view, box, slot):
        moves[Move(box.id, target)] = plain("screen_hand.move_to", slot=spaced(target))
    for other, at in sorted(view.plan.stowed, key=lambda placement: placement.slot):
        if other.id not in view.plan.loaded and other.teu == box.teu and other != box:
            name = plain(
                "screen_hand.swap_with", slot=spaced(at), box=other.id, facts=box_facts(other)
            )
            moves[Swap(box.id, other.id)] = name
    action = choose("screen_hand.move_or_swap", moves, None, f"move-{view.index}-{slot}")
    if action is None:
        return
    proposal = after_shown(view, action)
    tried = by_hand(view.voyage, view.plan, (action,))
    broken = check_plan(proposal.applied_to(view.voyage), tried, view.plan)
    stands = all(violation.of_limit for violation in broken)
    if broken:
        title = "screen_hand.unbalanced" if stands else "screen_hand.breaks"
        notice("warn" if stands else "bad", plain(title), [plain(v.message) for v in broken])
    else:
        notice("good", plain("screen_hand.keeps_rules"))
    st.html(_effect(view, tried))
    with row(gap="xsmall"):
        label = md("screen_hand.anyway" if broken else "screen_change.apply")
        standing = stands and st.button(label, "stand", type="secondary" if broken else "primary")
        replanning = broken and st.button(md("screen_hand.replan"), "replan", type="primary")
    if standing or replanning:
        submit(view, proposal if standing else after_shown(view, action, Replan()))


def _effect(view: View, tried: Plan) -> str:
    """Tabulate the figures that a move would change, before and after it."""
    old, new = _readings(view.voyage, view.plan), _readings(view.voyage, tried)
    lines = [
        (name, old.get(name, "–"), text) for name, text in new.items() if old.get(name) != text
    ]
    lines.append(
        (ht("screen.slots_changed"), "", str(reslotted(view.plan.placements, tried.placements)))
    )
    hull = view.voyage.vessel.hull
    first = "screen_condition.estimate" if hull and hull.estimated else ""
    table = html_table([first, "screen.now", "screen_hand.then"], lines)
    return f'<div class="rs-effect">{table}</div>'


def _readings(voyage: Voyage, plan: Plan) -> dict[str, str]:
    """Return the condition, or else the weight differences, as HTML by each figure's name."""
    figures = [(limit.label, limit.reading, limit.within) for limit in hull_limits(voyage, plan)]
    figures = figures or [(each.title, each.reading, each.within) for each in gauges(voyage, plan)]
    return {
        ht(name): ht(reading) if within else f'<b class="rs-bad">{ht(reading)}</b>'
        for name, reading, within in figures
    }


def _free_tops(view: View, box: Box, slot: Slot) -> list[Slot]:
    """The first free slot of every other stack, or pair of stacks, that has one."""
    vessel, stacks = view.voyage.vessel, by_stack(view.plan.placements)
    tops = []
    for stack in vessel.stacks.values():
        floor = Slot(stack.bay + box.teu - 1, stack.row, 2)
        keys, fits = floor.stacks, box.teu == 1 or vessel.forty_bay(stack.bay) == floor.bay
        if fits and keys != slot.stacks and keys[-1] in vessel.stacks:
            level = max(len(stacks.get(key, ())) for key in keys) + 1
            if all(level <= vessel.stacks[key].tiers for key in keys):
                tops.append(floor._replace(tier=2 * level))
    return tops
