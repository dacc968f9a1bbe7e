"""One browser tab. Its place lives in the address, so that a refresh finds it again."""

from __future__ import annotations

import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import streamlit as st

from dashboard.desk import Desk, Solve
from dashboard.figures import Look
from dashboard.last_edit import later_shifts, plan_before_edit
from solver.checking import disclaimers
from solver.domain import (
    Event,
    InputError,
    Plan,
    Shift,
    StackChange,
    StackId,
    Voyage,
    stack_changes,
)
from solver.jobs import Job
from solver.lifts import Lift, lift_order
from solver.storage import Saved, Store, data_folder
from solver.text import LANGUAGES, Message


@dataclass(frozen=True)
class View:
    """The voyage on the screen, and the stage that is shown."""

    saved: Saved  # a sample has no id
    voyage: Voyage  # the latest of a running solve, else the saved one
    index: int
    solve: Solve | None = None

    @property
    def plan(self) -> Plan:
        return self.voyage.plans[self.index]

    @property
    def before(self) -> Plan | None:
        return self.voyage.before(self.plan)

    @property
    def event(self) -> Event | None:
        port, stage = self.plan.port, self.plan.stage
        return self.voyage.events_at(port)[stage - 1] if stage else None

    @property
    def sailed(self) -> bool:
        return self.voyage.ports.index(self.plan.port) < self.voyage.sailed

    @property
    def locked(self) -> bool:
        """The shown port takes no change now."""
        return self.sailed or self.solve is not None

    @property
    def begun(self) -> bool:
        """The shown call's loading has begun, at this stage or a later one."""
        return self.voyage.work_begun(self.voyage.plans_at(self.plan.port)[-1])

    @property
    def at_the_quay(self) -> bool:
        """This is the plan that the crane works to, and the only one that takes marks."""
        here = self.plan.port == self.voyage.ship_at
        return here and self.latest and self.plan.planned and not self.locked

    @property
    def next_stage(self) -> int:
        """The stage that a new change starts. Once the loading has begun, a change happens now."""
        return 1 + (len(self.voyage.events_at(self.plan.port)) if self.begun else self.plan.stage)

    @cached_property
    def changes(self) -> dict[StackId, StackChange]:
        if not (self.compared and self.plan.planned):
            return {}
        return stack_changes(self.compared.placements, self.plan.placements)

    @cached_property
    def former(self) -> Voyage | None:
        """The voyage before its last edit, if that is known."""
        return desk().before_last_edit(self.saved)

    @cached_property
    def unedited(self) -> Plan | None:
        """This call's plan before the last edit, if that changed its slots without a new stage."""
        if not (self.former and self.latest):
            return None
        return plan_before_edit(self.former, self.voyage, self.plan)

    @property
    def compared(self) -> Plan | None:
        """The plan that the picture, the figures and the list all compare the shown one with."""
        return self.unedited or self.before

    @property
    def later_shifts(self) -> list[Shift] | None:
        """What the shown change does to the boxes that later calls load, if that is known."""
        return later_shifts(self.former, self.voyage, self.plan)

    @cached_property
    def disclaimers(self) -> list[Message]:
        return disclaimers(self.voyage, [self.drawn])

    @property
    def latest(self) -> bool:
        """No later stage of the shown port replaces this plan."""
        return self.plan.stage == len(self.voyage.events_at(self.plan.port))

    @cached_property
    def drawn(self) -> Plan:
        """The plan to draw. What has sailed is aboard, however far its lifts were marked."""
        if self.sailed and self.latest and self.plan.loaded:
            return replace(self.plan, loaded=frozenset(box.id for box, _ in self.plan.stowed))
        return self.plan

    @cached_property
    def lifts(self) -> tuple[Lift, ...]:
        return lift_order(self.voyage, self.plan) if self.plan.planned else ()

    @cached_property
    def look(self) -> Look:
        return Look.of(self.voyage, language())


@dataclass(frozen=True)
class Dialog:
    title: Message
    body: Callable[[View], None]
    width: int = 560
    on_close: Callable[[], None] | None = None


@dataclass
class Tab:
    """What a tab remembers between clicks. Nothing here is worth more than a refresh."""

    language: str = ""
    dialog: Dialog | None = None
    failure: Exception | None = None  # to be shown once
    toast: Message | None = None
    seen: tuple[str, int] | None = None  # the voyage and revision last shown
    solve: Solve | None = None  # whose end this tab waits for
    goal: tuple[str, int] | None = None  # the port and stage to show once it has a plan
    on_saved: Callable[[], object] | None = None
    drafts: dict[Any, Any] = field(default_factory=dict)  # half-entered changes
    drawing: str = "deck"  # how the ship is shown
    hold_costs: dict[Any, dict[str, int | None]] = field(default_factory=dict)
    details: bool = False  # the panels below the ship are open
    # The search for restows, and for what.
    cure: tuple[object, Job[tuple[Event, Plan] | None]] | None = None
    # The trial of ballast for a bridge, and for what.
    ballast: tuple[object, Job[Voyage | None]] | None = None
    printed: dict[tuple[str, str], Voyage] = field(default_factory=dict)  # a sample's exports
    # Where to scroll, and a token that is new for each wish.
    scroll: tuple[str, str] = field(default_factory=lambda: ("header", secrets.token_hex()))
    clicks: int = 0  # a chart gets a new key after each, so that the same spot can be clicked again


def tab() -> Tab:
    own: Tab = st.session_state.setdefault("tab", Tab())
    return own


@st.cache_resource(show_spinner=False)
def _desk_in(folder: str) -> Desk:
    return Desk(Store(folder))


def desk() -> Desk:
    return _desk_in(str(data_folder()))


def recall(name: str) -> str | None:
    """Preferences are kept for each visitor's machine, so that visitors don't share a voyage."""
    return desk().store.preference(_own(name))


def remember(name: str, value: str) -> None:
    if recall(name) != value:
        desk().store.set_preference(_own(name), value)


def _own(name: str) -> str:
    address = st.context.ip_address
    return f"{name}@{address}" if isinstance(address, str) else name


def language() -> str:
    return tab().language or "en"


def choose_language() -> None:
    """The address decides, then the last choice, then the browser."""
    if tab().language:
        return
    browser = str(st.context.locale or "")[:2]
    chosen = st.query_params.get("lang")
    with suppress(InputError):  # the page itself reports a damaged store
        chosen = chosen or recall("language")
    tab().language = next(code for code in (chosen, browser, "en") if code and code in LANGUAGES)


def set_language(code: str) -> None:
    tab().language = code
    st.query_params.pop("lang", None)
    remember("language", code)


def go_to_screen(name: str | None) -> None:
    """None is the plan."""
    tab().dialog = None
    scroll_to("header")
    if name:
        st.query_params["screen"] = name
    else:
        st.query_params.pop("screen", None)


def scroll_to(part: str) -> None:
    """Bring the element with this key to the top of the window."""
    tab().scroll = part, secrets.token_hex()


def go_to_stage(voyage: Voyage, port: str, stage: int) -> None:
    st.query_params["at"] = f"{voyage.ports.index(port) + 1}.{stage}"


def go_to_voyage(**address: str) -> None:
    """Open `voyage=id` or `sample=key`, and forget what belonged to the one before."""
    st.session_state["tab"] = Tab(language(), toast=tab().toast)
    st.query_params.from_dict(address)


def open_dialog(dialog: Dialog) -> None:
    tab().dialog = dialog


def close_dialog() -> None:
    dialog, tab().dialog = tab().dialog, None
    if dialog and dialog.on_close:
        dialog.on_close()


def leave_dialog() -> None:
    close_dialog()
    st.rerun()
