"""A small hull that can be worked by hand: a box in fresh water."""

from solver.domain import Hull, Hydrostatics, Vessel


def box_ship(
    bays=4, rows=3, tiers=3, light=150.0, lcg=0.5, max_kg=4.0, stack=100, beam=None, **hull
):
    """A pontoon just big enough for its stacks. `lcg` is a share of its length."""
    length, beam = 6.13 * bays + 12, beam or 2.5 * rows + 1.5
    table = tuple(
        Hydrostatics(
            t,
            length * beam * t,
            length / 2,
            length / 2,
            t / 2 + beam**2 / (12 * t),
            t / 2 + length**2 / (12 * t),
            min(max_kg, t / 2 + beam**2 / (12 * t) - 0.1),
        )
        for t in (0.2 + n / 10 for n in range(29))
    )
    figures = {
        "max_draught_m": 2.8,
        "max_list_deg": 0.5,
        "max_trim_bow_m": 0.1,
        "max_trim_stern_m": 0.3,
    }
    first_bay = length / 2 + 6.13 * (bays - 1) / 2
    made = Hull(
        length, beam, 3.2, light, lcg * length, 1.2, 0.5, first_bay, table, **figures | hull
    )
    return Vessel("Pontoon", bays, rows, tiers, stack * 1000, hull=made)
