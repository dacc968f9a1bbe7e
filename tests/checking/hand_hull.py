"""A box-shaped hull, 110 by 11.45 m in fresh water, whose table can be worked by hand."""

from dataclasses import replace

from solver.domain import Hull, Hydrostatics, Vessel


def table_row(draught, **details):
    km, kml = (draught / 2 + side**2 / (12 * draught) for side in (11.45, 110))
    return replace(Hydrostatics(draught, 1259.5 * draught, 55, 55, km, kml, km - 1), **details)


def table(**details):
    return tuple(table_row(cm / 100, **details) for cm in range(50, 355, 5))


def barge(**details):
    """Twelve bays, four rows and four tiers. Bay 01 is at 85 m and bay 11 amidships."""
    hull = Hull(110, 11.45, 3.65, 800, 55, 1.6, 0.6, 85, table(), bay_pitch_m=6)
    return Vessel("Box", 12, 4, 4, 120_000, hull=replace(hull, **details))
