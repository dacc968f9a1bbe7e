"""The Rhine's slot code, which counts 5 ft bays from the bow and names a box by its forward end."""

from __future__ import annotations

from typing import Literal

BayCode = Literal["iso", "five-foot"]
_PER_BAY = 4  # 5 ft bays in a 20 ft one


def five_foot_bay(bay: int) -> int:
    """Return the 5 ft bay where an ISO bay begins: 1, 1, 5, 9 and 9 for 01, 02, 03, 05 and 06."""
    return (bay - 1) // 2 * _PER_BAY + 1


def iso_bay(five_foot: int, long: bool) -> int | None:
    """Return the ISO bay of a box that begins in a 5 ft bay, or None if no 20 ft bay does."""
    ahead, offset = divmod(five_foot - 1, _PER_BAY)
    return None if offset or ahead < 0 else 2 * ahead + 1 + long
