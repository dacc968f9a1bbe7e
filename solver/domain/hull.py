"""A hull, with the figures of its stability book.

x runs forward from the aft perpendicular, y to starboard, and z up from the keel. Lengths are
in metres and weights in tonnes, as the book gives them.
"""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import astuple, dataclass
from functools import cached_property
from typing import Literal

TankKind = Literal["ballast", "fuel", "other"]
# From centre to centre, unless a hull says otherwise: a box and the usual gap.
BAY_PITCH_M = 6.13
ROW_PITCH_M = 2.5


@dataclass(frozen=True, slots=True)
class Hydrostatics:
    """One row of the book's table. It needs KML or MCT, and at least one of the two limits."""

    draught_m: float
    displacement_t: float
    lcb_m: float
    lcf_m: float
    km_m: float
    kml_m: float | None = None
    max_kg_m: float | None = None
    mct_tm_cm: float | None = None  # moment to change trim by 1 cm; used where KML is not given
    max_cargo_kg_m: float | None = None  # the highest centre of gravity of the boxes alone


@dataclass(frozen=True, slots=True)
class Tank:
    """A ballast, fuel or other tank. Its content acts at the given centre, however full it is."""

    name: str
    capacity_t: float
    x_m: float
    z_m: float
    y_m: float = 0.0
    kind: TankKind = "ballast"
    content_t: float = 0.0  # unless a leg says otherwise
    free_surface_tm: float = 0.0  # counts while the tank is neither empty nor full


@dataclass(frozen=True)
class Hull:
    """The light ship, where its boxes stand, and its limits. A limit of None is not checked."""

    length_m: float
    beam_m: float
    depth_m: float
    light_t: float
    light_lcg_m: float
    light_kg_m: float
    hold_floor_m: float
    first_bay_x_m: float  # the centre of bay 01
    hydrostatics: tuple[Hydrostatics, ...]  # by rising displacement
    bay_pitch_m: float = BAY_PITCH_M
    row_pitch_m: float = ROW_PITCH_M
    box_cg: float = 0.5  # a box's centre of gravity, as a share of its height
    max_draught_m: float | None = None
    max_list_deg: float | None = None
    max_trim_bow_m: float | None = None
    max_trim_stern_m: float | None = None
    eye_x_m: float | None = None
    eye_z_m: float | None = None
    max_blind_m: float | None = None
    min_gm_m: float | None = None
    bay_x_m: tuple[float, ...] = ()  # the centre of each 20 ft bay, where they are spaced unevenly
    fixed_top_m: float | None = None  # the highest point that can't be lowered, above the keel
    fixed_top_x_m: float | None = None  # where that point is; by default amidships
    tanks: tuple[Tank, ...] = ()
    estimated: bool = False  # made from main dimensions, and not copied from a book
    max_list_in_port_deg: float | None = None  # after any lift; `port_limits` has the defaults
    max_trim_in_port_m: float | None = None
    max_sagging_tm: float | None = None  # still-water bending; without the book's, a guard holds
    max_hogging_tm: float | None = None
    light_bending_tm: float = 0.0  # with the usual tanks, positive when sagging
    invented: bool = False  # an example, or made from one: the figures are no real ship's
    table_from_book: bool = False  # though other figures are still estimated or invented
    hold_width_m: float | None = None  # between its sides, for boxes that are wider than 8 ft

    def bay_x(self, bay: int) -> float:
        """Return the centre of a bay. A 40 ft bay lies midway between its two."""
        if bay % 2 == 0:
            return (self.bay_x(bay - 1) + self.bay_x(bay + 1)) / 2
        if bay // 2 < len(self.bay_x_m):
            return self.bay_x_m[bay // 2]
        return self.first_bay_x_m - bay // 2 * self.bay_pitch_m

    def covers(self, displacement_t: float) -> bool:
        """Say whether the table reaches this displacement."""
        return self._displacements[0] <= displacement_t <= self._displacements[-1]

    def at(self, displacement_t: float) -> Hydrostatics:
        """Interpolate the table at a displacement. Outside it, the nearest end stands in."""
        table = self._displacements
        upper = min(max(bisect_left(table, displacement_t), 1), len(table) - 1)
        share = (displacement_t - table[upper - 1]) / (table[upper] - table[upper - 1])
        share = min(max(share, 0.0), 1.0)
        return Hydrostatics(
            *(  # type: ignore[arg-type]  # a column is blank only where its field allows it
                None if a is None or b is None else a + share * (b - a)
                for a, b in zip(self._rows[upper - 1], self._rows[upper], strict=True)
            )
        )

    @cached_property
    def _displacements(self) -> list[float]:
        return [row.displacement_t for row in self.hydrostatics]

    @cached_property
    def _rows(self) -> list[tuple[float | None, ...]]:
        return [astuple(row) for row in self.hydrostatics]
