import pytest

from replay.running import Run


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def small_day(tmp_path_factory):
    return Run("simulate", "--model=small", out=tmp_path_factory.mktemp("small") / "day")
