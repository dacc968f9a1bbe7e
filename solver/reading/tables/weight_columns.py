"""Which columns are gross, cargo and tare: cargo plus tare is gross, whatever the headings say."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import permutations
from statistics import median

from solver.reading.tables.columns import ColumnChoice, InputColumn
from solver.reading.tables.headings import FIELD_NAMES, WEIGHT_FIELDS, heading_unit
from solver.reading.values.quantities import KG_PER_UNIT, possible_numbers, split_unit
from solver.reading.values.tares import LEAST_TARE_KG, MOST_TARE_KG, SAME_WEIGHT_KG
from solver.text import msg

_SAMPLE_ROWS = 200  # whose figures are compared
_MOST_COLUMNS = 8  # every three of them are tried as gross, cargo and tare
_HEAVIEST_KG = 60_000  # a greater figure is no box's weight
_TONNES_BELOW = 100  # a column with no unit and a smaller median is in tonnes
_CLEARLY_MORE_KG = 1_000  # an unread column that exceeds the weight by this is asked about
_RATINGS_KG = (30_480, 32_500, 34_000)  # the usual maximum gross weights on a box's door
# The others may leave the box itself out: a bill of lading's 毛重 does.
_SURELY_GROSS = re.compile("gross|brut|vgm|incl|总")
_OF_THE_BOX = re.compile("箱重|(box|container) weight")


def choose_weight_columns(choice: ColumnChoice) -> None:
    """Correct the choice of weight columns by their figures, and ask about what stays in doubt."""
    columns = _WeightColumns(choice)
    columns.drop_rating()
    if "weight" in choice.options.columns:
        return
    steps = (columns.find_sum, columns.find_larger, columns.find_parts, columns.doubt_gross)
    for settles in (columns.find_parts,) if "cargo" in choice.options.columns else steps:
        if settles():
            break
    columns.ask_about_others()


def _is_tare(kg: float) -> bool:
    return LEAST_TARE_KG <= kg <= MOST_TARE_KG


def _same(first: float, second: float) -> bool:
    return abs(first - second) <= SAME_WEIGHT_KG


class _WeightColumns:
    """The columns that may hold weights, with the kilograms in their first rows.

    Each `find_` and `doubt_` method returns whether it has settled which is the gross weight.
    """

    def __init__(self, choice: ColumnChoice) -> None:
        self.choice = choice
        self.unit = ""  # of the first column of weights
        others = [c for c in choice.unread if c.field in (None, *WEIGHT_FIELDS)]
        others = [column for column in others if not column.hints("rating", "hazard")]
        others = [c for c in others if c.field or c.hints("weight") or not c.is_serial]
        others.sort(key=lambda column: not (column.field or column.hints("weight")))
        weighed = ((c, self._kilograms(c)) for c in (*choice.filled(*WEIGHT_FIELDS), *others))
        self.kg = dict([pair for pair in weighed if any(pair[1])][:_MOST_COLUMNS])

    def _kilograms(self, column: InputColumn) -> list[float]:
        """Return each row's weight, or 0 where it has none."""
        options, cells = self.choice.options, column.cells[:_SAMPLE_ROWS]
        figures = [(possible_numbers(f, options.decimal), own) for f, own in map(split_unit, cells)]
        clear = [float(values[0]) for values, _ in figures if len(values) == 1 and values[0] > 0]
        small = bool(clear) and median(clear) < _TONNES_BELOW
        unit = heading_unit(column.heading) or options.weight_unit or ("t" if small else "kg")
        # Small numbers under any other heading are tonnes only in a list that weighs in tonnes.
        if column.field or column.hints("weight"):
            self.unit = self.unit or unit
        else:
            unit = self.unit or unit
        possible = (
            [kg for value in values if 0 < (kg := value * KG_PER_UNIT[own or unit]) <= _HEAVIEST_KG]
            for values, own in figures
        )
        return [float(kgs[-1]) if kgs else 0.0 for kgs in possible]

    def usually(self, holds: Callable[..., bool], *columns: InputColumn) -> bool:
        """Say whether this holds in most of the rows that fill all these columns."""
        rows = [
            row for row in zip(*(self.kg[column] for column in columns), strict=True) if all(row)
        ]
        return 2 * sum(holds(*row) for row in rows) > len(rows)

    def chosen(self, field: str) -> InputColumn | None:
        """Return the column that is read as a field, if it holds weights."""
        column = self.choice.column(field)
        return column if column in self.kg else None

    def assign(self, **roles: InputColumn) -> None:
        """Give columns their fields, and say so where the heading said otherwise."""
        choice = self.choice
        roles = {f: column for f, column in roles.items() if f not in choice.options.columns}
        kept = {
            f: at for f, at in choice.fields.items() if choice.columns[at] not in roles.values()
        }
        for field, column in roles.items():
            if column.field != field:
                name = FIELD_NAMES[field]
                choice.report.note(msg("reading.by_sum", value=column.name, field=name, key=field))
        choice.fields = kept | {field: column.at for field, column in roles.items()}

    def drop_rating(self) -> None:
        """Leave a payload unread where it is the most that the box may carry, as on its door."""
        weight, cargo, tare = map(self.chosen, ("weight", "cargo", "tare"))
        if not cargo or "payload" not in cargo.words or "cargo" in self.choice.options.columns:
            return
        rated = tare and self.usually(
            lambda c, t: any(_same(c + t, r) for r in _RATINGS_KG), cargo, tare
        )
        if rated or (weight and self.usually(lambda w, c: MOST_TARE_KG < w < c, weight, cargo)):
            del self.kg[cargo]
            self.choice.ignored.add(self.choice.fields.pop("cargo"))

    def find_sum(self) -> bool:
        """Look for three columns of which two add up to the third."""
        for gross, cargo, tare in permutations(self.kg, 3):
            if (
                self.usually(lambda g, c, t: _same(g, c + t) and _is_tare(t), gross, cargo, tare)
                and (cargo.field != "tare" or not self.usually(_is_tare, cargo))
                and (tare.field != "cargo" or not self.usually(_is_tare, cargo))
                and any(column.field for column in (gross, cargo, tare))
            ):
                own = {} if gross is self.chosen("vgm") else {"weight": gross}
                self.assign(cargo=cargo, tare=tare, **own)
                return True
        return False

    def find_larger(self) -> bool:
        """Look for a column that exceeds the weight by a tare, and so is the gross weight."""
        if not (weight := self.chosen("weight")):
            return False
        for other in self.kg:
            if other is weight or other.field in ("cargo", "tare") or self.choice.filled("count"):
                continue
            if self.usually(lambda own, more: _is_tare(more - own), weight, other):
                if other.field == "weight":
                    self.assign(weight=other)
                elif other.field == "vgm":
                    self.assign(cargo=weight)
                elif not other.hints("other"):
                    self.choice.ask(other, "weight")
                return True
        return False

    def find_parts(self) -> bool:
        """Look for a weight that, beside the cargo's, can only be a tare or the cargo again."""
        weight, cargo, tare = map(self.chosen, ("weight", "cargo", "tare"))
        if not weight or not cargo:
            return False
        # A box's own weight is its tare also where the cargo is lighter still.
        bare = not tare and _OF_THE_BOX.match(weight.words) and self.usually(_is_tare, weight)
        if not (bare or self.usually(lambda own, load: own - load < LEAST_TARE_KG, weight, cargo)):
            return False
        if not tare and self.usually(_is_tare, weight):
            self.assign(tare=weight)
        elif tare:
            self.assign(cargo=weight)
        else:
            letters = {"letter": weight.letter, "other_letter": cargo.letter}
            doubt = msg("reading.gross_lacks_tare", value=weight.name, other=cargo.name, **letters)
            self.choice.ask(cargo, "", doubt)
        return True

    def doubt_gross(self) -> bool:
        """Ask or note whether a weight with only a tare beside it includes that tare."""
        weight, tare = self.chosen("weight"), self.chosen("tare")
        rivals = (c for c in self.kg if c.field == "weight" and c is not weight)
        tare = tare or next((c for c in rivals if self.usually(_is_tare, c)), None)
        if not weight or not tare or self.chosen("cargo"):
            return False
        values = {"value": weight.name, "other": tare.name, "letter": weight.letter}
        pairs = list(zip(self.kg[weight], self.kg[tare], strict=True))
        lighter = any(0 < own < box - SAME_WEIGHT_KG for own, box in pairs)
        vague = not _SURELY_GROSS.search(weight.words)
        if tare.field != "tare":
            self.assign(tare=tare)
        if lighter and not self.usually(_is_tare, tare) and self.usually(_is_tare, weight):
            self.choice.ask(tare, "weight")
        elif lighter and vague:
            self.assign(cargo=weight)
        elif vague and not any(own and _same(own, box) for own, box in pairs):
            self.choice.report.note(msg("reading.taken_as_gross", **values))
        return True

    def ask_about_others(self) -> None:
        """Ask about an unread column that may hold a greater weight than the one that is read."""
        if not (weight := self.chosen("weight")) or self.choice.filled("count"):
            return
        all_tares = all(_is_tare(kg) for kg in self.kg[weight] if kg)
        for other in self.choice.unread:
            if other not in self.kg or other.hints("other"):
                continue
            # Beside weights that are all as light as empties, any column of tonnes is suspect.
            suspect = other.field or other.hints("weight") or (all_tares and self._heavy(other))
            if suspect and self.usually(
                lambda own, more: more > own + _CLEARLY_MORE_KG, weight, other
            ):
                self.choice.ask(other, "cargo" if all_tares else "weight")

    def _heavy(self, column: InputColumn) -> bool:
        figures = [text for text in column.values if possible_numbers(text)]
        return any(len(text) > 3 for text in figures) and max(self.kg[column]) > MOST_TARE_KG
