"""A hull's limits on draught, trim, list, KG and GM, on leaving and in port."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from solver.domain import InputError
from solver.domain.quay import port_limits
from solver.problem import HEEL, ONE_BOX, RISE, TRIM, WEIGHT, Band, Rule, Stage
from solver.rules.flotation import SLACK, Afloat, Flotation
from solver.text import Message, msg, tonnes_up

_LEAST_GM_M = 1e-3  # with none at all there is no list to give
_IN_PORT_SHARE = 0.95  # of a limit in port; the rest is for the lifts on the way there


class StabilityRule(Rule):
    """Turns a hull's limits into bands on each leg's sums."""

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        hull = stage.vessel.hull
        self.legs = [Flotation(stage, hull, leg) for leg in range(len(stage.legs))] if hull else []
        for leg, ship in enumerate(self.legs[: stage.judged_legs]):
            self._require_table(leg, ship)

    def _require_table(self, leg: int, ship: Flotation) -> None:
        """Refuse a load that the table doesn't reach: outside it there is no verdict."""
        most = max(self.cargo_limit(leg), self.stage.fixed_kg(leg))
        total = (ship.weight + min(self.stage.booked.kg[leg], most)) / 1000
        table = ship.hull.hydrostatics
        if not table[0].displacement_t <= total <= table[-1].displacement_t + 1e-6:
            row = 1 if total < table[0].displacement_t else len(table)
            key = "voyage.below_table" if row == 1 else "voyage.beyond_table"
            end = table[row - 1].displacement_t
            raise InputError(msg(key, port=self.stage.ports[leg], t=total, row=row, end=end))

    def applies(self) -> bool:
        return bool(self.legs)

    def cargo_limit(self, leg: int) -> float:
        minded = not leg or self.stage.judged_legs > 1
        return self.legs[leg].most_cargo() if minded else math.inf

    def bands(self, leg: int, sums: Sequence[float]) -> Iterator[Band]:
        ship = self.legs[leg]
        hull, afloat = ship.hull, ship.at(sums)
        if hull.max_trim_stern_m is not None or hull.max_trim_bow_m is not None:
            stern = math.inf if hull.max_trim_stern_m is None else hull.max_trim_stern_m
            bow = math.inf if hull.max_trim_bow_m is None else hull.max_trim_bow_m
            yield _trim_band("trim", afloat, SLACK - stern, bow - SLACK)
        if math.isfinite(ship.max_draught):
            yield _trim_band("draught", afloat, *ship.trim_range(afloat.book))
        if hull.max_list_deg is not None:
            yield _list_band("list_angle", afloat, hull.max_list_deg - SLACK)

        def rise_at(kg: float) -> float:
            return sums[RISE] + (kg - SLACK - afloat.kg) * afloat.displacement

        book = afloat.book
        highest = math.inf if book.max_kg_m is None else rise_at(book.max_kg_m)
        if book.max_cargo_kg_m is not None and sums[WEIGHT]:
            above_pivot = book.max_cargo_kg_m - SLACK - self.stage.pivot.z
            highest = min(highest, sums[WEIGHT] * above_pivot)
        if math.isfinite(highest):
            yield Band("highest_kg", RISE, -math.inf, highest, ONE_BOX[RISE])
        least = rise_at(book.km_m - max(hull.min_gm_m or 0.0, _LEAST_GM_M))
        yield Band("least_gm", RISE, -math.inf, least, ONE_BOX[RISE])

    def cautions(self, leg: int, sums: Sequence[float], arriving: bool) -> Iterator[Band]:
        """Yield the limits in port, which the crane's order can't keep if its ends break them."""
        ship = self.legs[leg]
        hull, (list_deg, trim_m) = ship.hull, port_limits(ship.hull)
        on_leaving = hull.max_list_deg, hull.max_trim_bow_m, hull.max_trim_stern_m
        limits = zip(on_leaving, (list_deg, trim_m, trim_m), strict=True)
        if arriving or any(own is None or own > in_port for own, in_port in limits):
            afloat = ship.at(sums)
            yield _list_band("list_in_port", afloat, _IN_PORT_SHARE * list_deg)
            trim_m *= _IN_PORT_SHARE
            yield _trim_band("trim_in_port", afloat, -trim_m, trim_m)

    def why_overloaded(self, leg: int, short_kg: float) -> Message:
        ship = self.legs[leg]
        port, limit, empty = self.stage.ports[leg], ship.max_draught, ship.at([0, 0, 0, 0])
        trims = _trim_band("draught", empty, *ship.trim_range(empty.book))
        if self.cargo_limit(leg) < short_kg and not trims.low <= 0 <= trims.high:
            return msg("ashore.too_deep_empty", port=port, limit=limit)
        return msg("ashore.too_deep", port=port, limit=limit, short=tonnes_up(short_kg))


def _list_band(rule: str, afloat: Afloat, degrees: float) -> Band:
    gm = max(afloat.book.km_m - afloat.kg, _LEAST_GM_M)
    half = math.tan(math.radians(degrees)) * gm * afloat.displacement
    return Band(rule, HEEL, afloat.upright - half, afloat.upright + half, ONE_BOX[HEEL])


def _trim_band(rule: str, afloat: Afloat, least_m: float, most_m: float) -> Band:
    low, high = (afloat.even_trim + afloat.stiffness * trim for trim in (least_m, most_m))
    return Band(rule, TRIM, low, high, ONE_BOX[TRIM])
