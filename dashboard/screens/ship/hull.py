"""The hull's card: main dimensions, the book or an estimate, limits and positions."""

from __future__ import annotations

import re
import unicodedata

import streamlit as st

from dashboard.screens.ship.fields import figures, in_editor_words
from dashboard.screens.ship.hydrostatics import edit_table
from dashboard.screens.ship.sketch import Sketch
from dashboard.screens.ship.tanks import edit_tanks
from dashboard.session import language
from dashboard.typed_fields import any_refused
from dashboard.widgets import md, notice, plain
from solver.domain import InputError


def edit_hull(sketch: Sketch) -> None:
    figures(sketch.hull, sketch.key, ("length_m", "beam_m", "depth_m", "max_draught_m"))
    pages = {
        "screen_ship.from_book": _book,
        "screen_ship.no_book": _estimate,
        "screen_ship.limits": _limits,
        "screen_ship.positions": _positions,
        "screen_ship.tanks": edit_tanks,
    }
    tabs = st.tabs([md(label) for label in pages], key=f"hull-pages-{language()}")
    for page, edit in zip(tabs, pages.values(), strict=True):
        with page:
            edit(sketch)


def _book(sketch: Sketch) -> None:
    hull = sketch.hull
    light = "light_t", "light_lcg_m", "light_kg_m"
    figures(hull, sketch.key, light, ("hold_floor_m", "first_bay_x_m"))
    st.caption(md("screen_ship.axes"))
    edit_table(sketch)
    if "estimated" in hull:
        label, key = md("screen_ship.estimated"), f"{sketch.key}-estimated"
        hull["estimated"] = st.checkbox(label, hull["estimated"], key=key)


def _estimate(sketch: Sketch) -> None:
    st.caption(md("screen_ship.estimate_help"))
    sketch.particulars.setdefault("speed_kmh", 18.0)
    figures(sketch.particulars, sketch.key, ("light_draught_m", "speed_kmh"))
    from_book = sketch.hull.get("hydrostatics") and not sketch.estimated_for
    label = "screen_ship.replace_by_estimate" if from_book else "screen_ship.estimate"
    if not st.button(md(label), "estimate-hull") or any_refused():
        return
    if sketch.size is None:
        notice("warn", plain("screen_ship.dimensions_first"))
        return
    try:
        sketch.estimate(plain("screen_setup.ship"))
    except InputError as error:
        notice("bad", plain("screen_ship.no_estimate"), in_editor_words(error))
    else:
        st.rerun()


def _limits(sketch: Sketch) -> None:
    figures(
        sketch.hull,
        sketch.key,
        ("max_list_deg", "max_trim_bow_m", "max_trim_stern_m", "min_gm_m"),
        ("max_blind_m", "eye_x_m", "eye_z_m"),
        ("fixed_top_m", "fixed_top_x_m"),
    )
    st.caption(md("screen_ship.limits_help"))


def _positions(sketch: Sketch) -> None:
    hull, key = sketch.hull, sketch.key
    figures(hull, key, ("bay_pitch_m", "row_pitch_m", "box_cg"))
    written = st.text_input(
        md("screen_ship.bay_centres"),
        "; ".join(map(str, hull.get("bay_x_m") or ())),
        key=f"{key}-centres",
        placeholder=plain("screen_ship.evenly_spaced"),
    )
    hull["bay_x_m"] = _centres(written) or None
    st.caption(md("screen_ship.bay_centres_help"))


def _centres(written: str) -> list[float | str]:
    """Split a list of figures. What is no figure stays text, for the ship's checks to refuse."""
    text = unicodedata.normalize("NFKC", written).strip()
    # A comma parts the figures unless it can be their decimal mark.
    commas = "," if "." in text or not re.search(r"[;\s]", text) else ",(?!\\d)"
    words = [word.replace(",", ".") for word in re.split(rf"[;\s、]|{commas}", text) if word]
    return [float(w) if re.fullmatch(r"-?\d{1,6}(\.\d+)?", w) else w for w in words]
