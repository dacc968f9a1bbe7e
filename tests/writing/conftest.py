import pytest
from worked_voyage import worked


@pytest.fixture(scope="session")
def voyage():
    return worked()
