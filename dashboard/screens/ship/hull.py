"""The hull's card: main dimensions, the book or an estimate, limits and positions."""

from __future__ import annotations

import re
import unicodedata

import streamlit as st

from dashboard.entries import bound
from dashboard.screens.ship.fields import changed, figures, in_editor_words
from dashboard.screens.ship.hydrostatics import edit_table
from dashboard.screens.ship.sketch import Sketch, Table
from dashboard.screens.ship.tanks import edit_tanks
from dashboard.session import language
from dashboard.typed_fields import any_refused
from dashboard.widgets import md, notice, plain, row, switch
from solver.domain import InputError

_ORIGINS = {
    "book": "screen_ship.origin_book",
    "estimated": "screen_ship.origin_estimated",
    "invented": "screen_ship.origin_invented",
}


def edit_hull(sketch: Sketch) -> None:
    figures(sketch.hull, sketch.key, ("length_m", "beam_m", "depth_m", "max_draught_m"))
    origin = st.container()  # drawn last, as an estimate or a table bears on it
    pages = {
        "screen_ship.from_book": _book,
        "screen_ship.no_book": _estimate,
        "screen_ship.limits": _limits,
        "screen_ship.in_port": _in_port,
        "screen_ship.positions": _positions,
        "screen_ship.tanks": edit_tanks,
    }
    tabs = st.tabs([md(label) for label in pages], key=f"hull-pages-{language()}")
    for page, edit in zip(tabs, pages.values(), strict=True):
        with page:
            edit(sketch)
    with origin:
        _origin(sketch)


def _origin(sketch: Sketch) -> None:
    names = {origin: plain(label) for origin, label in _ORIGINS.items()}
    switch("screen_ship.origin", names, sketch.origin, "origin", sketch.set_origin)
    if sketch.origin != "book" and sketch.hull.get("table_from_book"):
        st.caption(md("screen_ship.only_the_table"))
    elif sketch.origin == "invented":
        st.caption(md("screen_ship.invented"))


def _book(sketch: Sketch) -> None:
    hull = sketch.hull
    light = "light_t", "light_lcg_m", "light_kg_m"
    figures(hull, sketch.key, light, ("hold_floor_m", "first_bay_x_m"))
    st.caption(md("screen_ship.axes"))
    edit_table(sketch)


def _estimate(sketch: Sketch) -> None:
    st.caption(md("screen_ship.estimate_help"))
    sketch.particulars.setdefault("speed_kmh", 18.0)
    figures(sketch.particulars, sketch.key, ("light_draught_m", "speed_kmh"))
    if not st.button(md("screen_ship.estimate"), "estimate-hull") or any_refused():
        return
    if sketch.size is None:
        notice("warn", plain("screen_ship.dimensions_first"))
        return
    try:
        estimate = sketch.estimate(plain("screen_setup.ship"))
    except InputError as error:
        notice("bad", plain("screen_ship.no_estimate"), in_editor_words(error))
        return
    if sketch.overwritten_by(estimate):
        st.dialog(md("screen_ship.overwrite_title"), width=640)(_ask_to_overwrite)(sketch, estimate)
    else:
        sketch.take_estimate(estimate)
        st.rerun()


def _ask_to_overwrite(sketch: Sketch, estimate: Table) -> None:
    own = sketch.overwritten_by(estimate)
    lines = [plain(changed(key, sketch.hull[key], estimate[key])) for key in own]
    notice("warn", plain("screen_ship.overwrite"), lines)
    with row(horizontal_alignment="right"):
        keeping = st.button(md("screen_ship.keep_own"), "keep-own", type="primary")
        replacing = st.button(md("screen_ship.replace_own"), "replace-own")
    if keeping or replacing:
        sketch.take_estimate({k: v for k, v in estimate.items() if replacing or k not in own})
        st.rerun()


def _in_port(sketch: Sketch) -> None:
    figures(sketch.hull, sketch.key, ("max_list_in_port_deg", "max_trim_in_port_m"))
    st.caption(md("screen_ship.in_port_help"))
    figures(sketch.hull, sketch.key, ("max_sagging_tm", "max_hogging_tm", "light_bending_tm"))
    st.caption(md("screen_ship.bending_help"))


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
    figures(hull, key, ("bay_pitch_m", "row_pitch_m", "hold_width_m", "box_cg"))
    written = st.text_input(
        md("screen_ship.bay_centres"),
        **bound(f"{key}-centres", "; ".join(map(str, hull.get("bay_x_m") or ()))),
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
