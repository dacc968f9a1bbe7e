"""The Streamlit dashboard and its launcher."""
