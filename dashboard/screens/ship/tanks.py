"""The ship's tanks: a list, and the fields of the one that is chosen."""

from __future__ import annotations

from itertools import count

import streamlit as st

from dashboard.screens.ship.fields import LABELS, figures, line
from dashboard.screens.ship.sketch import Sketch, Table
from dashboard.widgets import choose, md, plain, row, safely, switch, table

_KINDS = {
    "ballast": "screen_ship.ballast",
    "fuel": "screen_ship.fuel",
    "other": "screen_ship.other",
}
_WEIGHTS, _CENTRE = ("capacity_t", "content_t", "free_surface_tm"), ("x_m", "y_m", "z_m")
_CHOSEN = "chosen-tank"


def edit_tanks(sketch: Sketch) -> None:
    tanks: list[Table] = sketch.hull.setdefault("tank", [])
    st.caption(md("screen_ship.tanks_help"))
    listing = st.container()
    at = min(st.session_state.get(_CHOSEN, 0), len(tanks) - 1)
    if tanks:
        _one_tank(sketch, tanks, at)
        with listing:
            table([_listed(tank) for tank in tanks])
    with row():
        st.button(md("screen_ship.add_tank"), "add-tank", on_click=safely(_add, tanks))
        if tanks:
            remove = safely(_remove, sketch, at)
            st.button(
                md("screen_ship.remove_tank"), "remove-tank", on_click=remove, type="tertiary"
            )


def _one_tank(sketch: Sketch, tanks: list[Table], at: int) -> None:
    tank, key = tanks[at], f"{sketch.key}-tank-{at}"
    with line():
        chooser = st.container()
        tank["name"] = st.text_input(md("screen_ship.tank_name"), tank["name"], key=f"{key}-name")
        kinds = {kind: plain(label) for kind, label in _KINDS.items()}
        tank["kind"] = choose("screen_ship.tank_kind", kinds, tank["kind"], f"{key}-kind")
    with chooser:
        names = {index: f"{index + 1} · {each['name']}" for index, each in enumerate(tanks)}
        switch("screen_ship.tank", names, at, f"tank-{hash(tuple(names.values()))}", _choose)
    figures(tank, key, _WEIGHTS, _CENTRE)


def _listed(tank: Table) -> Table:
    cells = {"screen_ship.tank": tank["name"], "screen_ship.tank_kind": plain(_KINDS[tank["kind"]])}
    cells |= {LABELS[name]: tank.get(name) for name in ("capacity_t", "content_t", *_CENTRE)}
    return {plain(label): value for label, value in cells.items()}


def _choose(at: int) -> None:
    st.session_state[_CHOSEN] = at


def _add(tanks: list[Table]) -> None:
    taken = {tank["name"] for tank in tanks}
    names = (plain("screen_ship.new_tank", number=number) for number in count(len(tanks) + 1))
    name = next(name for name in names if name not in taken)
    tanks.append({"name": name, "kind": "ballast", "y_m": 0, "content_t": 0, "free_surface_tm": 0})
    _choose(len(tanks) - 1)


def _remove(sketch: Sketch, at: int) -> None:
    del sketch.hull["tank"][at]
    sketch.redraw()
