from dataclasses import replace

import pytest

from solver.domain import SHIPS, Add, Box, Event, Hold, Release, Voyage
from solver.planning import plan_voyage
from solver.storage import Store


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the real data folder."""
    monkeypatch.setenv("RIVERSTOW_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def store(home):
    return Store(home)


@pytest.fixture(scope="session")
def voyage():
    """Five planned stages on S1."""
    flows = [("重庆", "Wuhan"), ("重庆", "Shanghai"), ("Wuhan", "Shanghai")]
    boxes = tuple(Box(f"B{n}", *flows[n % 3], 7000 + 500 * n) for n in range(18))
    events = (
        Event("重庆", (Hold(("B0", "B1")),)),
        Event("重庆", (Release(("B0",)),)),
        Event("Wuhan", (Add((Box("LATE", "Wuhan", "Shanghai", 12_000, 40),)),)),
    )
    return plan_voyage(Voyage(SHIPS["S1"], ("重庆", "Wuhan", "Shanghai"), boxes, events))


@pytest.fixture
def edition(voyage):
    """The n-th of many voyages that differ without needing a solve."""
    return lambda n: replace(voyage, tolerance_kg=n)
