"""Ships and voyages to try. All of it is generated or invented; none is a real ship or cargo."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import NamedTuple

from solver.domain import InputError, Voyage
from solver.reading import load_voyage
from solver.text import Message, msg

__all__ = ["FOLDER", "SAMPLES", "load_sample", "sample_title", "solved_sample"]

FOLDER = Path(__file__).resolve().parent


class _Sample(NamedTuple):
    title: Message
    vessel: str  # a file in vessels/


# Each key is a folder with bookings.csv, changes.csv and perhaps legs.csv.
_SAMPLES = {
    "yangtze": _Sample(msg("samples.yangtze"), "yangtze.toml"),
    "barge": _Sample(msg("samples.barge"), "barge.toml"),
    "s1": _Sample(msg("samples.counts", ship="S1", teu=96), "S1.toml"),
    "s2": _Sample(msg("samples.counts", ship="S2", teu=192), "S2.toml"),
    "s3": _Sample(msg("samples.counts", ship="S3", teu=360), "S3.toml"),
}
SAMPLES = tuple(_SAMPLES)


def sample_title(key: str) -> Message:
    return _sample(key).title


def load_sample(key: str) -> Voyage:
    """The voyage without plans, read from its files as a planner's would be."""
    vessel = FOLDER / "vessels" / _sample(key).vessel
    bookings, changes, legs = (FOLDER / key / f"{n}.csv" for n in ("bookings", "changes", "legs"))
    return load_voyage(bookings, vessel, changes=changes, legs=legs if legs.exists() else None)


@cache
def solved_sample(key: str) -> Voyage:
    """The voyage with every stage planned: solved on the first call, then kept in this process."""
    from solver.planning import plan_voyage

    return plan_voyage(load_sample(key))


def _sample(key: str) -> _Sample:
    if key not in _SAMPLES:
        raise InputError(msg("samples.unknown", key=key, known=", ".join(SAMPLES)))
    return _SAMPLES[key]
