"""The script that Streamlit runs for every click."""

import sys
from pathlib import Path

import streamlit as st

# `streamlit run` puts only this folder on the path.
if (root := str(Path(__file__).resolve().parent.parent)) not in sys.path:
    sys.path.insert(0, root)

# A browser needs longer to load Plotly than we need for all else, and starts only at the first
# chart. So an unseen one goes ahead of our imports.
with st.container(key="head-start"):
    if "tab" not in st.session_state and "screen" not in st.query_params:
        from plotly.graph_objects import Figure

        st.plotly_chart(Figure({"layout": {"template": {}}}, _validate=False), height=1)

from dashboard.screens import show_page

show_page()
