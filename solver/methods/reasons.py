"""Why a box stays ashore, and what would let it sail."""

from __future__ import annotations

from collections.abc import Iterable

from solver.problem import Kind, Layout, Spot
from solver.text import Message, msg


def tonnes(kg: float) -> str:
    """To the kilogram, so that a small excess never reads as 0."""
    return f"{kg / 1000:,.3f}".rstrip("0").rstrip(".")


def why_ashore(layout: Layout, kinds: Iterable[Kind]) -> dict[Kind, Message]:
    """For each kind, the obstacle nearest to being overcome, in the layout as it stands."""
    unfilled = layout.unfilled(0)
    return {kind: _never(layout, kind) or _not_now(layout, kind, unfilled) for kind in kinds}


def _never(layout: Layout, kind: Kind) -> Message | None:
    """What no other stowage would cure."""
    strongest = 0
    for spot in filter(kind.suits, layout.at):
        bears = kind.teu * min(layout.stage.stacks[s].weight_kg for s in spot.stacks)
        if bears >= kind.weight:
            return None
        strongest = max(strongest, bears)
    if strongest:
        return msg("ashore.too_heavy", weight=tonnes(kind.weight), limit=tonnes(strongest))
    spans = [spot for spot in layout.at if len(spot.stacks) == kind.teu]
    if not spans:
        return msg("ashore.no_bay_pair")
    if kind.length == 45 and not any(spot.allows_45 for spot in spans):
        return msg("ashore.no_45_position")
    return msg("ashore.no_plug")


def _not_now(layout: Layout, kind: Kind, unfilled: list[Spot]) -> Message:
    stage = layout.stage
    leg = min(kind.legs, key=lambda q: stage.leg_weight[q] - layout.cargo[q])
    if (short := kind.weight - layout.draught_left(kind)) > 0:
        limit = tonnes(stage.leg_weight[leg])
        return msg("ashore.draught", port=stage.ports[leg], limit=limit, short=tonnes(short))
    free = [spot for spot in unfilled if len(spot.stacks) == kind.teu]
    rooms = {spot: room for spot in free if (room := layout.room(spot, kind))[0] > 0}
    if fitting := [spot for spot, (_, kg) in rooms.items() if kg >= kind.weight]:
        for leg in kind.legs:
            over = [
                max(layout.overs(leg, kind.weight * s.fore, kind.weight * s.port)) for s in fitting
            ]
            if min(over):
                return msg("ashore.balance", excess=tonnes(min(over)), port=stage.ports[leg])
            fitting = [spot for spot, excess in zip(fitting, over, strict=True) if not excess]
        return msg("ashore.out_of_time")
    if rooms:
        spare = max(kg for _, kg in rooms.values())
        return msg("ashore.stack_weight", spare=tonnes(spare), short=tonnes(kind.weight - spare))

    if not free:
        return msg(
            "ashore.no_level_pair" if len(unfilled) >= kind.teu else "ashore.full", teu=kind.teu
        )
    if kind.choosy:
        return msg("ashore.plugs_taken" if kind.reefer else "ashore.45_positions_taken")
    low = min(kind.legs, key=stage.leg_tiers.__getitem__)
    if any(layout.height[spot.stacks[0]][low] >= stage.leg_tiers[low] for spot in free):
        return msg("ashore.bridge", port=stage.ports[low], tiers=stage.leg_tiers[low])
    if kind.teu == 2 and not any(layout.level(spot, 0) for spot in free):
        return msg("ashore.no_level_pair", teu=kind.teu)
    return msg("ashore.order", destination=stage.ports[kind.destination])
