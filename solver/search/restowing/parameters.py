"""The values that tune the choice of paid restows. Effort is in nodes and runs, never seconds."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class BeamParams:
    """How the beam search for cargo of one length spends its effort."""

    nodes: int = 80_000_000  # stacks that it looks at, at most
    proof_nodes: int = 8_000_000  # for proving that some restow is needed
    whole_ship_nodes: int = 2_000_000  # the rest go to groups of stacks
    first_width: int = 8
    most_widening: float = 5.0  # from one pass over the whole ship to the next
    groups: tuple[tuple[int, int], ...] = ((2, 50), (3, 100), (4, 300))  # stacks and width, in turn
    patience_a_group: int = 300_000  # nodes without a gain, for each of the largest that there are
    least_patience: int = 1_500_000
    time_kept_share: float = 0.6  # of the time limit, for the engine: no group starts with less
    # Passes weigh the shortage of open slots differently, so that they don't all fail alike.
    shortage_weights: tuple[float, ...] = (0.015, 0.04, 0.08)


@dataclass(frozen=True)
class RestowParams:
    """How paid restows are chosen: by the beam search, and by trials of the engine."""

    beam: BeamParams = BeamParams()
    few_stacks: int = 24  # on a full ship with no more, the beam search goes first
    few_restows: int = 2  # where it needs more, the engine won't do without
    first_trials: int = 12  # runs of the engine for adding restows, and again for dropping them
    later_trials: int = 6  # the same in a stage that has a plan to follow
    usual_boxes: int = 150  # a run with more boxes takes longer, so there are fewer
    fewest_trials: int = 4
    time_kept_share: float = 0.6  # of the time limit: no run starts with less left
    stacks_for_a_box: int = 2  # the most restows worth one more box, in full stacks
    clean_ups: int = 3  # rounds of dropping the restows that change nothing
