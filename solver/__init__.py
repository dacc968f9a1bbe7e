"""Riverstow: stowage planning for inland container ships."""
