"""Give a voyage from an older stored version what that version did not record."""

from __future__ import annotations

from dataclasses import replace

from solver.domain import Voyage


def upgraded(voyage: Voyage, version: int) -> Voyage:
    """Bring a decoded voyage of this version up to date. No box changes its slot."""
    return _from_version_1(voyage) if version == 1 else voyage


def _from_version_1(voyage: Voyage) -> Voyage:
    """Mark the plans as made under the first rules."""
    return replace(voyage, plans=tuple(replace(plan, edition=1) for plan in voyage.plans))
