"""Choose boxes by number: paste any message that names them, or tick them in a table."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import nullcontext

import streamlit as st

from dashboard.amendments import awaits_release
from dashboard.escaping import for_html
from dashboard.phrases import origin_name
from dashboard.picks import IGNORE, LAND, Number, Picks, candidates, named_by
from dashboard.tables import box_row, matches
from dashboard.widgets import ht, md, notice, plain, row, safely, table
from solver.domain import Plan, Voyage
from solver.reading.cargo.pasted import Found, PastedMessage
from solver.text import Message, msg

_CHOICES = {
    "hold": "screen_change.hold",
    "release": "screen_change.release",
    "loaded": "screen_pick.loaded",
    LAND: "screen_hand.land",
    IGNORE: "screen_pick.ignore",
}
_MOST_CHOICES = 200  # more would only slow the page


def pick_boxes(picks: Picks, tab: str, voyage: Voyage, base: Plan) -> None:
    """Draw a tab's field, its message with a choice beside each number, and the table."""
    key = f"{picks.key}-{tab}"
    st.session_state.setdefault(key, picks.texts[tab])
    with st.container(key="paste"):
        hint = plain("screen_change.paste_hint")
        text = st.text_area(md("screen_change.paste"), key=key, height=96, placeholder=hint)
    picks.write(tab, text, voyage)
    if picks.message(tab, voyage).found:
        _show_message(picks, tab, voyage, base)
        if not st.toggle(md("screen_pick.tick_more"), key=f"{key}-more"):
            return
    elif text.strip():
        notice("warn", plain("screen_change.no_numbers"))
    _tick(picks, tab, voyage, base)


def ask_for_the_rest(picks: Picks, voyage: Voyage, base: Plan) -> bool:
    """Offer one choice for all the numbers that are open. Say whether there are any."""
    if not (undecided := picks.undecided(voyage, base)):
        return False
    # Digits that fit several boxes mean only one of them.
    usable = [each.id for each in undecided if each.plan and len(each.mention.ids) == 1]
    rests = dict.fromkeys(picks.texts, usable) | {IGNORE: [each.id for each in undecided]}
    with row("undecided", gap="xsmall"):
        st.html(f'<b role="status">{ht("screen_pick.undecided", count=len(undecided))}</b>')
        for choice, ids in rests.items():
            if ids:
                words = "screen_pick.all" if len(ids) == len(undecided) else "screen_pick.some"
                label = md(words, choice=msg(_CHOICES[choice]), count=len(ids))
                choose = safely(picks.chosen.update, dict.fromkeys(ids, choice))
                st.button(label, f"rest-{choice}", on_click=choose)
    return True


def _show_message(picks: Picks, tab: str, voyage: Voyage, base: Plan) -> None:
    message, numbers = picks.message(tab, voyage), picks.numbers(tab, voyage, base)
    choices = picks.choices(voyage, base)
    title = ht("screen_change.found", count=len(numbers))
    if words := message.wording.against[tab]:
        why = ht("screen_pick.says", word=words[0])
    else:
        why = "" if words is None else ht("screen_pick.no_plain_release")
    st.html(f'<p class="rs-line"><b>{title}</b><small>{why}</small></p>')
    shown = 0
    for at, (passage, found) in enumerate(_passages(message, choices)):
        ids = (id for *_, mention in found for id in named_by(mention))
        own = [numbers.pop(id) for id in ids if id in numbers][: _MOST_CHOICES - shown]
        with st.container(horizontal=True, key=f"passage-{at}"):
            st.html(f'<div class="rs-passage">{passage}</div>')
            with st.container(gap="xxsmall", width=400) if own else nullcontext():
                for number in own:
                    _choose(
                        picks, tab, number, choices[number.id], _standing(number, tab, voyage, base)
                    )
        if (shown := shown + len(own)) == _MOST_CHOICES:
            st.caption(md("screen_pick.too_many", count=_MOST_CHOICES))
            return


def _passages(
    message: PastedMessage, choices: dict[str, str | None]
) -> Iterator[tuple[str, Sequence[Found]]]:
    """Yield as HTML each line with numbers, which are marked, and each run of lines without."""
    text, at, waiting = message.text, 0, deque(message.found)
    while waiting:
        start = text.rfind("\n", 0, waiting[0].start) + 1
        if before := text[at:start].strip():
            yield for_html(before), ()
        end, at, html, own = f"{text}\n".index("\n", start), start, "", list[Found]()
        while waiting and waiting[0].start < end:
            own.append(found := waiting.popleft())
            made = {choices[id] for id in named_by(found.mention)}
            choice = "open" if None in made else min(made - {IGNORE}, default=IGNORE, key=str)
            html += for_html(text[at : found.start])
            html += f'<mark class="rs-{choice}">{for_html(text[found.start : found.end])}</mark>'
            at = found.end
        yield html + for_html(text[at:end]), own
        at = end
    if after := text[at:].strip():
        yield for_html(after), ()


def _choose(
    picks: Picks, tab: str, number: Number, choice: str | None, standing: Message | None
) -> None:
    key = f"{picks.key}-{tab}-choice-{number.id}"
    name = number.id if number.mention.ids else number.mention.text
    notes = " ".join(ht(note) for note in (number.mention.note, standing) if note)
    if st.session_state.get(key) != choice:  # or a slow run would undo a click made meanwhile
        st.session_state[key] = choice

    def chosen() -> None:
        if new := st.session_state[key]:
            picks.chosen[number.id] = new

    with row(gap="xsmall", wrap=False):
        st.html(f'<p class="rs-entry rs-number">{for_html(name)}<small>{notes}</small></p>')
        st.segmented_control(
            md("common.verbatim", text=name),
            [*(picks.texts if number.plan else [LAND] * number.through), IGNORE],
            format_func={each: md(words) for each, words in _CHOICES.items()}.__getitem__,
            key=key,
            on_change=safely(chosen),
            label_visibility="collapsed",
        )


def _standing(number: Number, tab: str, voyage: Voyage, base: Plan) -> Message | None:
    """Say how a box stands now, unless it is simply planned here; or why it takes no choice."""
    id, plan = number.id, number.plan
    if not number.mention.ids:
        return None
    if plan and plan is not base:
        held = any(box.id == id for box in plan.held)
        return msg("screen_pick.held_at" if held else "screen_pick.loads_at", port=plan.port)
    if any(box.id == id for box in base.held):
        correct = msg("screen_record.correct")
        return (
            msg("screen_pick.held_not_loaded", correct=correct)
            if tab == "loaded"
            else msg("screen_pick.held")
        )
    if id in base.loaded:
        return msg("screen_pick.is_loaded")
    if box := next((box for box in base.booked if box.id == id), None):
        if not plan:
            return msg("screen_pick.ashore")
        return msg("screen_pick.awaits") if awaits_release(box) else None
    aboard = next((box for box, _ in base.placements if box.id == id), None)
    box = aboard or next((box for box in voyage.bookings if box.id == id), None)
    if not box or box.origin == base.port:
        return msg("screen_pick.not_listed", port=base.port)
    port = origin_name(box)
    if box.origin in voyage.ports[voyage.sailed :]:
        return msg("screen_pick.enter_there", port=port)
    return msg("screen_pick.aboard_from" if aboard else "screen_pick.gone", port=port)


def _tick(picks: Picks, tab: str, voyage: Voyage, base: Plan) -> None:
    key, chosen = f"{picks.key}-{tab}", set(picks.ids(tab, voyage, base))
    if not (boxes := candidates(tab, base)):
        none = "screen.none_held" if tab == "release" else "screen_change.none"
        st.caption(md(none, port=base.port))
        return
    search = st.text_input(
        md("screen_change.tick"),
        key=f"{key}-search",
        type="search",
        placeholder=plain("screen_change.search_hint"),
        live=True,
    )
    slots = {box.id: slot for box, slot in base.placements}
    rows = {
        box.id: box_row(box, base, slots.get(box.id), origin=False)
        for box in sorted(boxes, key=lambda box: (box.id not in slots, box.id))
    }
    shown = [id for id, row in rows.items() if any(matches(search, str(v)) for v in row.values())]
    if not shown:
        st.caption(md("screen.not_found"))
        return
    ticks = [at for at, id in enumerate(shown) if id in chosen]
    # A table keeps its own ticks. It is replaced when they no longer match the list.
    was, version = st.session_state.get(f"{key}-ticks", (None, 0))
    version += was != (shown, ticks)
    st.session_state[f"{key}-ticks"] = (shown, ticks), version

    def ticked() -> None:
        now = sorted(st.session_state[f"{key}-table-{version}"]["selection"]["rows"])
        for at in sorted(set(now) ^ set(ticks)):
            picks.chosen[shown[at]] = tab if at in now else IGNORE
        st.session_state[f"{key}-ticks"] = (shown, now), version

    table(
        [rows[id] for id in shown],
        key=f"{key}-table-{version}",
        height=204,
        row_height=28,
        on_select=safely(ticked),
        selection_default={"selection": {"rows": ticks}},
    )
