"""What a typed figure may be. It is read as a file's cell is, and held to the same range."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from solver.domain import InputError
from solver.domain.limits import MAX_BOX_KG, MAX_LIMIT_KG, MAX_OVER_SIZE_CM, MAX_OVER_WIDTH_CM
from solver.reading.cargo.weights import MIN_BOX_KG
from solver.reading.legs import LEAST_LIKELY_KG, LIKELY_M
from solver.reading.values.lengths import METRES_PER_UNIT, possible_metres
from solver.reading.values.quantities import KG_PER_UNIT, possible_numbers, split_unit
from solver.reading.values.words import meaning
from solver.text import msg

_QUOTED = 40  # characters of a refused text


@dataclass(frozen=True)
class Quantity:
    """A figure's unit and range. A weight or a length may be typed with another unit."""

    unit: Literal["", "%", "m", "cm", "t", "kg"] = ""
    low: float = -math.inf
    high: float = math.inf
    likely: tuple[float, float] = (-math.inf, math.inf)  # only settles what 1,234 means
    shares: bool = False  # it may be typed as a percentage of `high`, or as "full" or "empty"

    def read(self, text: str) -> float:
        """Return the one value that the text can mean, or raise InputError."""
        quoted = text[:_QUOTED]
        if not (values := self._values(text)):
            raise InputError(msg("screen_typed.no_number", value=quoted))
        if not (meant := self._plausible(values)):
            if self.unit == "kg" and (in_tonnes := self._plausible(self._values(f"{text} t"))):
                kg = _digits(in_tonnes[0])
                raise InputError(msg("screen_typed.tonnes_meant", value=quoted, kg=kg))
            low, high = _digits(self.low), f"{_digits(self.high)} {self.unit}".strip()
            raise InputError(msg("screen_typed.out_of_range", value=quoted, low=low, high=high))
        if len(meant) > 1:
            low, high = map(self.written, meant)
            raise InputError(msg("screen_typed.two_numbers", value=quoted, low=low, high=high))
        return meant[0]

    def written(self, value: float | None) -> str:
        """Write a value so that it is read back: 1.234 gets a last 0 if it could be 1234."""
        text = "" if value is None else _digits(value)
        return text + "0" * any(other != value for other in self._plausible(self._values(text)))

    def _values(self, text: str) -> list[float]:
        text = text.replace("。", ".")  # what the point key gives with a Chinese keyboard
        if self.shares:
            text = meaning("filling", text) or text
        if self.shares and text.endswith(("%", "％")):
            shares = possible_numbers(text.rstrip("%％ "))
            values = [share * Decimal(str(self.high)) / 100 for share in shares]
        elif self.unit in METRES_PER_UNIT:
            values = [m / METRES_PER_UNIT[self.unit] for m in possible_metres(text, self.unit)]
        elif self.unit in KG_PER_UNIT:
            figure, own_unit = split_unit(text)
            factor = KG_PER_UNIT[own_unit or self.unit] / KG_PER_UNIT[self.unit]
            values = [value * factor for value in possible_numbers(figure)]
        else:
            values = possible_numbers(text.rstrip("%％ ") if self.unit else text)
        return [float(value) for value in values]

    def _plausible(self, values: list[float]) -> list[float]:
        possible = [value for value in values if self.low <= value <= self.high]
        return [v for v in possible if self.likely[0] <= v <= self.likely[1]] or possible


def _digits(value: float) -> str:
    """Write every digit, with no exponent and no thousands mark."""
    return f"{Decimal(str(value)).normalize():zf}"


BOX_WEIGHT = Quantity("kg", MIN_BOX_KG, MAX_BOX_KG)
TOLERANCE = Quantity("t", 0, MAX_BOX_KG / 1000)
DRAUGHT = Quantity("m", *LIKELY_M["max_draught"])
AIR_DRAUGHT = Quantity("m", *LIKELY_M["max_air_draught"])
CARGO = Quantity("t", 0.001, MAX_LIMIT_KG / 1000, likely=(LEAST_LIKELY_KG / 1000, math.inf))
OVER_WIDTH = Quantity("cm", 0, MAX_OVER_WIDTH_CM)
OVER_SIZE = Quantity("cm", 0, MAX_OVER_SIZE_CM)
PERCENTAGE = Quantity("%", 0, 100)
