"""Users' text stays text. Each function makes it inert for one kind of markup."""

from __future__ import annotations

import html
import re

_MARKDOWN = re.compile(r"[\\`*_\[\]<>#|~$&]")
# Links, emoji, icons and arrows are found after backslashes are gone, so an invisible
# word joiner has to break them.
_SHORTHAND = re.compile(r"(:(?=\S)|@|www(?=\.)|[-<>](?=[-=>]))", re.IGNORECASE)


def for_markdown(text: str) -> str:
    """For labels, captions and alerts, where Streamlit would fetch an image or make a link."""
    return _MARKDOWN.sub(r"\\\g<0>", _SHORTHAND.sub("\\1\u2060", " ".join(text.split())))


def for_html(text: str) -> str:
    return html.escape(text)


def for_plotly(text: str) -> str:
    """Plotly renders a few tags and live links, and knows no entity for quotes."""
    return html.escape(text, quote=False)
