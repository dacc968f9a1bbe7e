"""The search's rules and the checker share no code, so each can test the other."""

from collections import Counter
from random import Random

import pytest
from tiny_stages import CHECKED_AS, TRIALS, random_steps

SEEDS = range(8)
# A repair's rows miss a closed unit on an open one, and some overhangs and 45s' ends.
# Stacking finds those.
LEFT_TO_STACKING = {"Segregation", "Overhang", "LongEnds"}


def steps(cargo):
    for seed in SEEDS:
        rng = Random(seed)
        trial = TRIALS[cargo](rng)
        for entry, pile in random_steps(rng, trial):
            yield seed, trial, entry, pile


@pytest.mark.parametrize("cargo", TRIALS)
def test_each_rule_refuses_just_what_the_checker_does(cargo):
    verdicts = Counter()
    for seed, trial, _, pile in steps(cargo):
        found = {violation.rule for _, violation in trial.violations(pile)}
        checked = {rule for rule, names in CHECKED_AS.items() if names & found}
        refusing = trial.refusing(pile)
        if "Stacking" in checked:  # the other rules have no meaning in a stack that can't stand
            assert "Stacking" in refusing, (seed, found)
        else:
            assert refusing == checked, seed
        verdicts[bool(checked)] += 1
    assert min(verdicts[True], verdicts[False]) > 15


@pytest.mark.parametrize("cargo", TRIALS)
def test_no_bound_hides_a_spot_that_the_rules_allow(cargo):
    for seed, trial, (kind, spot), pile in steps(cargo):
        if not trial.refusing(pile):
            assert spot in trial.stowage.open_spots(kind), seed
            assert trial.book.suits(kind, spot), seed


@pytest.mark.parametrize("cargo", TRIALS)
def test_a_repairs_rows_ask_what_the_rules_do(cargo):
    rng = Random(0)
    for seed, trial, entry, pile in steps(cargo):
        others = (cell for cell in range(len(trial.stage.cells)) if rng.random() < 0.3)
        cells, first_port = sorted({pile.cell, *others}), rng.randint(0, entry.kind.start)
        broken = trial.repair([entry], first_port, cells)
        if trial.stowage.arrange({pile.cell: pile.entries()}):
            assert not broken, seed
        else:
            assert broken or trial.refusing(pile) <= LEFT_TO_STACKING, seed
