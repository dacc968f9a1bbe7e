"""Riverstow: stowage planning for inland container ships.

The names below are the public API. The sub-packages may change from release to release.
"""
