"""What dangerous goods keep away from: each other by IMDG 7.2.4, and live reefers by ADN."""

from __future__ import annotations

from functools import cache

from solver.domain.box import Box
from solver.domain.hazards import Hazard

# The columns are in the order of the rows. X is no general requirement, and * stands for the
# compatibility groups of class 1, which a class alone can't settle.
_TABLE = {
    ("1.1", "1.2", "1.5"): "* * * 4 2 2 4 4 4 4 4 4 2 4 2 4 X",
    ("1.3", "1.6"):        "* * * 4 2 2 4 3 3 4 4 4 2 4 2 2 X",
    ("1.4",):              "* * * 2 1 1 2 2 2 2 2 2 X 4 2 2 X",
    ("2.1",):              "4 4 2 X X X 2 1 2 2 2 2 X 4 2 1 X",
    ("2.2",):              "2 2 1 X X X 1 X 1 X X 1 X 2 1 X X",
    ("2.3",):              "2 2 1 X X X 2 X 2 X X 2 X 2 1 X X",
    ("3",):                "4 4 2 2 1 2 X X 2 2 2 2 X 3 2 X X",
    ("4.1",):              "4 3 2 1 X X X X 1 X 1 2 X 3 2 1 X",
    ("4.2",):              "4 3 2 2 1 2 2 1 X 1 2 2 1 3 2 1 X",
    ("4.3",):              "4 4 2 2 X X 2 X 1 X 2 2 X 2 2 1 X",
    ("5.1",):              "4 4 2 2 X X 2 1 2 2 X 2 1 3 1 2 X",
    ("5.2",):              "4 4 2 2 1 2 2 2 2 2 2 X 1 3 2 2 X",
    ("6.1",):              "2 2 X X X X X X 1 X 1 1 X 1 X X X",
    ("6.2",):              "4 4 4 4 2 2 3 3 3 2 3 3 1 X 3 3 X",
    ("7",):                "2 2 2 2 1 1 2 2 2 2 1 2 X 3 X 2 X",
    ("8",):                "4 2 2 1 X X X 1 1 1 2 2 X 3 2 X X",
    ("9",):                "X X X X X X X X X X X X X X X X X",
}  # fmt: skip
_LEVELS = [[int(cell) if cell.isdigit() else 0 for cell in row.split()] for row in _TABLE.values()]


def segregation_level(a: Box, b: Box) -> int:
    """Return the strictest level, 0 to 4, that any hazard of one box asks of any of the other."""
    return _level(a.hazard_classes, b.hazard_classes)


def shuns_reefers(box: Box) -> bool:
    """Say whether ADN keeps a box's goods from a live reefer's electrics. Unknown is the worst."""
    return any(map(_is_flammable, box.hazards))


def _is_flammable(hazard: Hazard) -> bool:
    main, group = hazard.imdg_class, hazard.packing_group
    return (
        not main
        or not {"2", "2.1", "4", "4.3"}.isdisjoint(hazard.classes)
        or (main == "3" and group != "III")
        or (main == "8" and "3" in hazard.subsidiary and group in ("", "I"))
    )


@cache
def _level(these: tuple[str, ...], those: tuple[str, ...]) -> int:
    return max((_LEVELS[row][at] for row in _rows(these) for at in _rows(those)), default=0)


def _rows(classes: tuple[str, ...]) -> list[int]:
    """Find the classes in the table. One given without its division stands for all of them."""
    return [
        row
        for row, divisions in enumerate(_TABLE)
        if any(division in classes or division[0] in classes for division in divisions)
    ]
