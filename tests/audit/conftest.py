import pytest

from audit.doctoring import Doctor


@pytest.fixture
def doctor(tmp_path):
    return lambda market: Doctor(market, tmp_path / "run")
