"""The ship as blocks, and the waiting boxes as lots: what a master plan is made of."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from statistics import fmean

from solver.problem import Entry, Kind, Spot, Stage, Stowage

FORE_BAY, AFT_BAY, LONG_BAY = BAYS = range(3)  # a block's two bays of 20s, and its bay of 40s


@dataclass(frozen=True, eq=False)
class Block:
    """A pair of bays across the ship, or a bay that pairs with no other."""

    spots: tuple[list[Spot], list[Spot], list[Spot]]  # in each of BAYS, from port to starboard


@dataclass(frozen=True, eq=False)
class Lot:
    """Boxes of one flow and length that the same spots suit, the heaviest first."""

    kinds: list[Kind]  # one for each box
    most: tuple[int, ...]  # that each block has suitable slots for

    @property
    def first(self) -> Kind:
        """Return a box that stands for the lot's flow and length."""
        return self.kinds[0]

    def mean(self, figure: str) -> float:
        """Return the mean of one of the kinds' figures."""
        return fmean(getattr(kind, figure) for kind in self.kinds)


def blocks_of(stage: Stage) -> list[Block]:
    """Group a stage's spots into blocks, from the bow."""
    blocks: dict[int, Block] = {}
    for spot in sorted(stage.spots.values(), key=lambda spot: (spot.bay, spot.y)):
        if min(stage.stacks[stack].tiers for stack in spot.stacks):
            pair = stage.vessel.forty_bay(spot.bay) or spot.bay
            bay = LONG_BAY if len(spot.stacks) == 2 else AFT_BAY if spot.bay > pair else FORE_BAY
            blocks.setdefault(pair, Block(([], [], []))).spots[bay].append(spot)
    return list(blocks.values())


def lots_of(stowage: Stowage, blocks: list[Block], boxes: Counter[Kind]) -> list[Lot]:
    """Group the boxes that fit somewhere into lots: by port, and then the farthest first."""
    lots: dict[tuple[int, int, int, tuple[int, ...]], list[Kind]] = {}
    known: dict[Hashable, tuple[int, ...]] = {}
    for kind in sorted(boxes.elements(), key=lambda kind: -kind.kg):
        traits = tuple([rule.trait(kind.box) for rule in stowage.rulebook.rules]) * kind.restricted
        if (sort := (kind.teu, kind.required_spot, traits)) not in known:
            known[sort] = tuple(_suitable_slots(stowage, block, kind) for block in blocks)
        lots.setdefault((kind.start, -kind.end, kind.teu, known[sort]), []).append(kind)
    return [Lot(lots[key], key[-1]) for key in sorted(lots) if any(key[-1])]


def _suitable_slots(stowage: Stowage, block: Block, kind: Kind) -> int:
    """Count a block's slots for such boxes; the whole ship's, if no rule narrows them here."""
    stage = stowage.stage
    spots = block.spots[LONG_BAY] if kind.teu == 2 else [*block.spots[0], *block.spots[1]]
    if not kind.restricted:
        return stage.teu * bool(spots)
    if not (suited := [spot for spot in spots if stowage.rulebook.suits(kind, spot)]):
        return 0
    bare, tiers = stowage.stacker.bare[suited[0].cell], stage.stacks[suited[0].stacks[0]].tiers
    pile = stowage.stacker.stack(bare, [Entry(kind, suited[0])] * tiers, evict=True)
    high = sum(box.kind.real for box in pile.loose) if pile else 0
    return (
        stage.teu if len(suited) == len(spots) and high >= tiers - 1 else len(suited) * max(high, 1)
    )
