"""Writes a checked voyage for scripts, crews and terminals."""

from solver.writing.ports import ink_on, port_colours, short_names, tint

__all__ = ["ink_on", "port_colours", "short_names", "tint"]
