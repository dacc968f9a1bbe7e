"""Rows to boxes and events: booking lists, changes and revised lists."""
