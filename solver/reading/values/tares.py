"""What an empty box weighs."""

from __future__ import annotations

from solver.domain import Box
from solver.reading.values.sizes import is_reefer_code

LEAST_TARE_KG = 1_500  # below the lightest 20 ft box
MOST_TARE_KG = 6_500  # above the heaviest 45 ft reefer
SAME_WEIGHT_KG = 110  # two figures rounded to a tenth of a tonne may differ by this
_STANDARD_HEIGHT_MM = 2_600  # 8'6", rounded up
# Usual tares of a 20, a 40 and a 45 ft box.
_TARES_KG = {
    "": (2_200, 3_750, 4_800),
    "high": (2_350, 3_900, 4_800),
    "reefer": (3_000, 4_600, 6_000),
    "tank": (3_700, 5_500, 5_500),
    "flat": (2_800, 5_200, 5_500),
    "open_top": (2_350, 4_000, 4_800),
}


def standard_tare_kg(box: Box) -> int:
    """Return the usual tare for the box's size and type."""
    kind = box.special_type or ("reefer" if is_reefer_code(box.size_type) else "")
    tares = _TARES_KG[kind or ("high" if box.height_mm > _STANDARD_HEIGHT_MM else "")]
    by_length = dict(zip((20, 40, 45), tares, strict=True))
    return by_length.get(box.length_ft, (tares[0] + tares[1]) // 2)
