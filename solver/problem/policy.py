"""What a set of rules asks of a plan: the practical rules, or the paper's."""

from __future__ import annotations

from solver.domain import Settings, Voyage
from solver.problem.goal import DISTURBED, F1, F2, MOVED, RESLOTTED, THIN_MARGINS, Cost, Goal


class Policy:
    """The practical rules."""

    mixes_flows = True  # a stack may hold more than one flow
    looks_ahead = True  # later ports' bookings get slots too, and their departures are judged
    leaves_ashore = True  # else a stage in which not every box fits has no plan
    expects_changes = True  # plans keep margins, price risks, and save room for held boxes
    keeps_slots = True  # a slot change has a price, and outranks stacking the heavier below
    proves_goal = False  # "optimal" speaks of the whole goal, whatever the ship's size

    # The departures that are planned for, today's included. Each one more costs more time than
    # the last, and so far ahead the bookings are a guess.
    horizon = 12

    def __init__(self, voyage: Voyage) -> None:
        self.stow = voyage.stow
        self.restows = voyage.settings.restows
        if self.restows:  # they are chosen for the whole voyage at once
            self.horizon = len(voyage.ports)

    @property
    def saves_stacks(self) -> bool:
        """Say whether a first plan uses the fewest stacks."""
        return self.stow == "compact"

    def first_goal(self, forecast: bool) -> Goal:
        """Return the goal of a first plan. With a `forecast`, keeping its slots comes first."""
        kept = (RESLOTTED, DISTURBED) if forecast else ()
        return (*kept, THIN_MARGINS, F1) if self.saves_stacks else (*kept, THIN_MARGINS)

    def replan_goal(self, settings: Settings) -> Goal:
        """Return the goal of a plan that follows a change."""
        if self.saves_stacks:
            return RESLOTTED, DISTURBED, MOVED, THIN_MARGINS, _stacks_changed(settings), F1
        return RESLOTTED, DISTURBED, THIN_MARGINS

    def tidy_goal(self) -> Goal:
        """Return the goal of a tidy-up: as a first plan, and then the fewest changes."""
        return (F1, RESLOTTED, DISTURBED) if self.saves_stacks else (THIN_MARGINS,)


class PaperPolicy(Policy):
    """The paper's rules."""

    mixes_flows = looks_ahead = leaves_ashore = expects_changes = keeps_slots = False
    proves_goal, horizon = True, 1

    def __init__(self, voyage: Voyage) -> None:
        self.stow, self.restows = "compact", False

    def first_goal(self, forecast: bool) -> Goal:
        return (F1,)

    def replan_goal(self, settings: Settings) -> Goal:
        return _stacks_changed(settings), F1, MOVED

    def tidy_goal(self) -> Goal:
        return F1, MOVED


def policy_of(voyage: Voyage) -> Policy:
    """Return the policy that a voyage's settings choose."""
    return PaperPolicy(voyage) if voyage.settings.rules == "paper" else Policy(voyage)


def _stacks_changed(settings: Settings) -> Cost:
    return Cost(f2=settings.lambda2, f1=settings.lambda1) if settings.method == "spm" else F2
