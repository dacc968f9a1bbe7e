"""Ships and voyages to try. All of it is generated or invented; none is a real ship or cargo."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from solver.domain import InputError, Settings, Voyage
from solver.storage import read_voyage_file
from solver.text import Message, msg

__all__ = ["FOLDER", "SAMPLES", "load_sample", "sample_title", "solved_sample", "stored_sample"]

FOLDER = Path(__file__).resolve().parent


class _Sample(NamedTuple):
    title: Message
    vessel: str  # a file in vessels/
    folder: str = ""  # with bookings.csv, changes.csv and perhaps legs.csv; by default the key
    settings: Settings = Settings()


_SAMPLES = {
    "liner": _Sample(msg("samples.liner"), "yangtze.toml"),
    "yangtze": _Sample(msg("samples.yangtze"), "yangtze.toml"),
    "barge": _Sample(msg("samples.barge"), "barge.toml"),
    "s1": _Sample(msg("samples.counts", ship="S1", teu=96), "S1.toml"),
    "s2": _Sample(msg("samples.counts", ship="S2", teu=192), "S2.toml"),
    "s3": _Sample(msg("samples.counts", ship="S3", teu=360), "S3.toml"),
    "paper": _Sample(msg("samples.paper"), "S2.toml", "s2", Settings(rules="paper")),
}
SAMPLES = tuple(_SAMPLES)
# The first sample comes planned, so that the first screen waits for no solve.
PLANNED = FOLDER / SAMPLES[0] / "planned.riverstow.json"


def sample_title(key: str) -> Message:
    return _sample(key).title


def load_sample(key: str, root: Path = FOLDER) -> Voyage:
    """Read a sample's files in `root` as a planner's would be. The voyage has no plans."""
    from solver.reading import load_voyage

    _, vessel, folder, settings = _sample(key)
    files = root / (folder or key)
    return load_voyage(
        files / "bookings.csv",
        root / "vessels" / vessel,
        changes=files / "changes.csv",
        legs=legs if (legs := files / "legs.csv").exists() else None,
        settings=settings,
    )


@cache
def stored_sample(key: str) -> Voyage | None:
    """Return the planned voyage, if the sample comes with one and that passes the checker."""
    if key == SAMPLES[0]:
        with suppress(OSError, InputError):
            return read_voyage_file(PLANNED.read_bytes(), PLANNED.name)[1]
    return None


@cache
def solved_sample(key: str) -> Voyage:
    """Return the voyage with every stage planned: stored, or solved once in this process."""
    from solver.planning import plan_voyage

    return stored_sample(key) or plan_voyage(load_sample(key))


def _sample(key: str) -> _Sample:
    if key not in _SAMPLES:
        raise InputError(msg("samples.unknown", key=key, known=", ".join(SAMPLES)))
    return _SAMPLES[key]
