"""Streamlit with one Plotly chart and nothing else: the floor for our first screen.

Run as a module it starts the server, which then runs this file as its page.
"""

from __future__ import annotations

import sys

import streamlit as st
from streamlit.web import bootstrap

from dashboard.launcher import server_options

if st.runtime.exists():
    with st.container(key="deck"):
        st.plotly_chart({"data": [{"type": "scatter", "mode": "text", "y": [1], "text": ["1"]}]})
elif __name__ == "__main__":
    options = server_options("127.0.0.1", int(sys.argv[1].removeprefix("--port=")))
    bootstrap.load_config_options(options)
    bootstrap.run(__file__, False, [], options)
