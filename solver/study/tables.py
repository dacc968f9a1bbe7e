"""The study's tables, from one row per stage."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from solver.domain import Settings
from solver.study.runs import RATIO_SHIP, spm_label

METHODS = spm_label(Settings()), "MA_Fixed", "MA_Random"
_RUN = ["ship", "case", "method", "run"]


def by_ship(stages: pd.DataFrame) -> pd.DataFrame:
    """Compare the three methods on each ship."""
    return _compare(stages[stages["method"].isin(METHODS)], ["ship", "method"])


def by_case(stages: pd.DataFrame) -> pd.DataFrame:
    """Compare the three methods on each case."""
    return _compare(stages[stages["method"].isin(METHODS)], ["case", "method"])


def by_ratio(stages: pd.DataFrame) -> pd.DataFrame:
    """Compare SPM's ratios of weights, on the ship that is run with all of them."""
    spm = stages["method"].str.startswith("SPM") & (stages["ship"] == RATIO_SHIP)
    return _compare(stages[spm], ["method"])


def _compare(stages: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Average the figures per voyage, in groups by `keys`.

    Methods find no plan at different ports, so whole voyages would not be like for like. Each case
    counts up to the last port that all its runs left.
    """
    runs = stages.groupby(_RUN, sort=False)
    voyages = pd.DataFrame(
        {
            "stranded": runs["status"].last() == "infeasible",
            "timed out": runs["status"].last() == "timeout",
            "ports": runs["sails"].sum(),
        }
    )
    common = voyages["ports"].groupby("case").min()
    shared = stages[stages["port"] <= stages["case"].map(common)]
    departures = shared[shared["sails"]].groupby(_RUN)[["f1", "lbm1"]].sum()
    totals = shared.groupby(_RUN)[["f2", "lbm2", "moved", "seconds"]].sum()
    figures = voyages.join(departures).join(totals).fillna(0).astype(float)
    cases = figures.groupby(["ship", "case", "method"], sort=False).mean()
    groups = cases.groupby(list(keys), sort=False)
    mean, count = groups.mean(), groups.sum()
    table = pd.DataFrame(
        {
            "voyages": groups.size(),
            "stranded": count["stranded"],
            "timed out": count["timed out"],
            "f1": mean["f1"],
            "f2": mean["f2"],
            "gap1 %": 100 * (count["f1"] - count["lbm1"]) / count["lbm1"].clip(lower=1),
            "gap2 %": 100 * (count["f2"] - count["lbm2"]) / count["lbm2"].clip(lower=1),
            "boxes moved": mean["moved"],
            "seconds": mean["seconds"],
        }
    )
    return table.round(2).reset_index()


def widening(stages: pd.DataFrame) -> pd.DataFrame:
    """Give the share of re-plans that went beyond the destroyed stacks, by cause."""
    planned = stages["status"].isin(["optimal", "feasible"]) & (stages["stage"] > 0)
    replans = stages[planned & stages["method"].str.startswith("MA")]
    causes = {"infeasible": "no repair %", "f2": "f2 above LBM2 %", "tie-break": "tie-break %"}
    flags = {title: 100 * (replans["widened"] == cause) for cause, title in causes.items()}
    groups = replans.assign(**flags).groupby(["ship", "method"], sort=False)
    table = groups[list(flags)].mean().round(1)
    table.insert(0, "re-plans", groups.size())
    return table.reset_index()


def markdown(table: pd.DataFrame) -> str:
    """Write a table as Markdown."""
    rows = [list(table.columns), ["---"] * table.shape[1], *table.to_numpy().tolist()]
    cells = ([f"{c:g}" if isinstance(c, float) else str(c) for c in row] for row in rows)
    return "".join(f"| {' | '.join(row)} |\n" for row in cells)
