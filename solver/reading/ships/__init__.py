"""Vessel files, their hulls, and hydrostatic tables."""
