"""The script that Streamlit runs for every click."""

import sys
from pathlib import Path

# `streamlit run` puts only this folder on the path.
if (root := str(Path(__file__).resolve().parent.parent)) not in sys.path:
    sys.path.insert(0, root)

from dashboard.screens import show_page

show_page()
