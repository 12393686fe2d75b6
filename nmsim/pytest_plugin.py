"""Fixtures for an embedded and a served market, and `*.nmsim.yaml` files as tests.

pytest loads this wherever nmsim is installed, so gRPC and the scenario runner are imported late.
"""

from __future__ import annotations

import contextlib
import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from nmsim import Market
    from nmsim.client import Client

__all__: list[str] = []

_SUFFIXES = (".nmsim.yaml", ".nmsim.yml")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "nmsim(symbols, group=, start=, ...): nmsim.Market's arguments, for the nmsim_ fixtures",
    )


def _chosen(request: pytest.FixtureRequest) -> dict[str, Any]:
    """The markers' arguments, a test's own overriding its class's and its module's."""
    from nmsim import Market

    chosen: dict[str, Any] = {}
    for marker in reversed(list(request.node.iter_markers("nmsim"))):
        try:
            chosen |= inspect.signature(Market).bind(*marker.args, **marker.kwargs).arguments
        except TypeError as error:
            raise _failure(f"pytest.mark.nmsim: {error}") from None
    return chosen


def _failure(message: str) -> BaseException:
    return pytest.fail.Exception(message, pytrace=False)


@contextlib.contextmanager
def _plainly(prefix: str) -> Iterator[None]:
    from nmsim import InputError

    try:
        yield
    except InputError as error:
        raise _failure(f"{prefix}{error}") from None


@pytest.fixture
def nmsim_market(request: pytest.FixtureRequest) -> Iterator[Market]:
    """A new `nmsim.Market`. `@pytest.mark.nmsim("ABC", group="G3")` gives its arguments."""
    from nmsim.market.market import Market, stepper_of

    chosen = _chosen(request)
    with _plainly("pytest.mark.nmsim: "):
        market = Market(**chosen)
    if chosen.get("symbols") is None:
        stepper_of(market).session.parser.default_to_plain_stock()
    with market:
        yield market


@pytest.fixture
def _nmsim_addresses(request: pytest.FixtureRequest) -> Iterator[tuple[str, str]]:
    from nmsim.gateway.server import Server, Settings
    from nmsim.gateway.storage.setup import Setup
    from nmsim.market.market import read_market

    chosen = _chosen(request)
    placed = {key: chosen.pop(key) for key in ("runtime", "ray_address", "router") if key in chosen}
    settings = Settings("embedded", speed=0, default_symbol=chosen.get("symbols") is None)
    settings = settings._replace(fix_port=0, **placed)
    with _plainly("pytest.mark.nmsim: "):
        server = Server(Setup(*read_market(**chosen)), None, settings)
    with server.in_background() as address:
        yield address, server.fix_address


@pytest.fixture
def nmsim_address(_nmsim_addresses: tuple[str, str]) -> str:
    """The loopback HOST:PORT of a new served market with a stepped clock; see `nmsim_market`."""
    return _nmsim_addresses[0]


@pytest.fixture
def nmsim_fix_address(_nmsim_addresses: tuple[str, str]) -> str:
    """The HOST:PORT at which the market of `nmsim_address` accepts FIX sessions."""
    return _nmsim_addresses[1]


@pytest.fixture
def nmsim_client(nmsim_address: str) -> Iterator[Client]:
    """A `nmsim.client.Client` of the market at `nmsim_address`, with the right to control."""
    from nmsim.client import Client

    with Client(nmsim_address, reconnect_for=5) as client:
        yield client


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.name.lower().endswith(_SUFFIXES):
        return _ScenarioFile.from_parent(parent, path=file_path)
    return None


class _ScenarioFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        yield _Scenario.from_parent(self, name="scenario")


class _Scenario(pytest.Item):
    def runtest(self) -> None:
        from nmsim.scenario.file import load_scenario
        from nmsim.scenario.player import play

        with _plainly(""):
            failures = play(load_scenario(self.path)).failures
        if failures:
            raise _failure("\n".join(failures))

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if isinstance(excinfo.value, pytest.fail.Exception):
            return str(excinfo.value)
        return super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.path.name
