"""The saved voyages and the samples."""

from __future__ import annotations

import streamlit as st

from dashboard.escaping import for_html
from dashboard.session import desk, go_to_voyage, tab
from dashboard.views.header import show_header
from dashboard.views.upload import Upload, upload
from dashboard.widgets import (
    confirmed,
    download,
    guarded,
    ht,
    md,
    plain,
    row,
    safely,
    show_pending,
    step,
)
from sample_data import SAMPLES, sample_title
from solver.storage import VoyageListing, read_voyage_file, voyage_file
from solver.text import msg

_PAGE = 10


def show_voyages() -> None:
    show_header(None, msg("screen.voyages"))
    show_pending()
    with st.container(key="form"):
        with step("screen_voyages.saved"), guarded():
            _saved()
        left, right = st.columns(2)
        with left, step("screen_voyages.samples"):
            st.caption(md("screen_voyages.samples_help"))
            with row():
                for key in SAMPLES:
                    address = {"sample": key}
                    st.button(
                        md(sample_title(key)),
                        f"sample-{key}",
                        on_click=go_to_voyage,
                        kwargs=address,
                    )
        with right, step("screen_voyages.open_file"), guarded():
            if file := upload("screen_voyages.open_file_help", "voyage-file"):
                _open(file)


def _open(file: Upload) -> None:
    # Streamlit may end a run halfway and start it again, which must not save a second copy.
    opened: dict[str, str] = st.session_state.setdefault("opened-files", {})
    if file.key not in opened:
        store, (name, voyage) = desk().store, read_voyage_file(file.data, file.name)
        if any(entry.name == name for entry in store.voyages()):
            name = plain("screen_voyages.from_file", name=name[:180])
        opened[file.key] = store.create(name, voyage).id
    go_to_voyage(voyage=opened[file.key])
    st.rerun()


def _saved() -> None:
    entries = desk().store.voyages()
    if not entries:
        st.caption(md("screen_voyages.none"))
    listing = st.container(gap="xxsmall")
    pages = -(-len(entries) // _PAGE)
    page = st.pagination(pages, key=f"voyages-{pages}") if pages > 1 else 1
    for entry in entries[(page - 1) * _PAGE : page * _PAGE]:
        with listing, row(f"line-{entry.id}"), guarded():
            _entry(entry)


def _entry(entry: VoyageListing) -> None:
    store, id = desk().store, entry.id
    route = ht("screen.route", first=entry.first_port, last=entry.last_port)
    facts = f"{for_html(entry.vessel)} · {route} · {entry.changed:%Y-%m-%d %H:%M}"
    st.html(f'<p class="rs-entry"><b>{for_html(entry.name)}</b><small>{facts}</small></p>')
    st.button(md("screen_voyages.open"), f"open-{id}", on_click=go_to_voyage, kwargs={"voyage": id})
    if st.button(md("screen_voyages.rename"), f"rename-{id}", type="tertiary"):
        st.dialog(md("screen_voyages.rename"))(_rename)(entry)
    copy = safely(store.copy, id, plain("screen_voyages.copy_name", name=entry.name[:180]))
    st.button(md("screen_voyages.copy"), f"copy-{id}", type="tertiary", on_click=copy)
    download(
        "screen_voyages.download",
        lambda: voyage_file(store.open(id).voyage, entry.name),
        f"{entry.name}.riverstow.json",
        key=f"download-{id}",
        type="tertiary",
    )
    if st.button(md("screen.delete"), f"delete-{id}", type="tertiary"):
        st.dialog(md("screen_voyages.delete_title"))(_delete)(entry)


def _rename(entry: VoyageListing) -> None:
    with st.form("rename", border=False):
        name = st.text_input(md("screen_setup.name"), entry.name, max_chars=200)
        if st.form_submit_button(md("screen_voyages.rename"), type="primary", key="confirm"):
            with guarded():
                desk().store.rename(entry.id, name)
                st.rerun()


def _delete(entry: VoyageListing) -> None:
    st.text(plain("screen_voyages.delete_help", name=entry.name))
    if confirmed("screen.delete"):
        with guarded():
            desk().delete(entry.id)
            if st.query_params.get("voyage") == entry.id:
                go_to_voyage(screen="voyages")
            tab().toast = msg("screen_voyages.deleted", name=entry.name)
            st.rerun()
