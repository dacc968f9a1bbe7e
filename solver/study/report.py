"""Run the paper's experiments and write what they show."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from solver.domain import SHIPS
from solver.study import tables
from solver.study.plot import plot
from solver.study.runs import RATIO_SHIP, list_runs, perform
from solver.text import msg


def run_study(
    out: Path,
    *,
    seed: int = 0,
    runs: int = 10,
    ships: Sequence[str] = tuple(SHIPS),
    workers: int | None = None,
    time_limit: float = 60.0,
    language: str = "en",
) -> str:
    """Write the tables and the plot to a folder, and return the report as Markdown."""
    out.mkdir(parents=True, exist_ok=True)
    todo = list_runs(seed, runs, ships, time_limit)
    unit = msg("study.unit").text(language)
    done = tqdm(perform(todo, workers), total=len(todo), unit=unit, mininterval=1)
    stages = pd.DataFrame([record for records in done for record in records])

    summary = tables.by_ship(stages)
    sections = [
        ("ships", msg("study.ships"), summary),
        ("widening", msg("study.widening"), tables.widening(stages)),
    ]
    if RATIO_SHIP in ships:
        sections.append(("ratios", msg("study.ratios", ship=RATIO_SHIP), tables.by_ratio(stages)))
    report = msg("study.about", seed=seed, runs=runs).text(language) + "\n"
    for name, title, table in sections:
        report += f"\n## {title.text(language)}\n\n{tables.markdown(table)}"
        table.to_csv(out / f"{name}.csv", index=False, encoding="utf-8-sig")
    for name, table in ("cases", tables.by_case(stages)), ("stages", stages):
        table.to_csv(out / f"{name}.csv", index=False, encoding="utf-8-sig")
    (out / "study.md").write_text(report, encoding="utf-8")
    (out / "study.svg").write_text(plot(summary), encoding="utf-8")
    return report
