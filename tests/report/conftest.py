import pytest

from nmsim import Market
from report import chromium
from report.runs import HOSTILE, SWEEP, nmsim


@pytest.fixture(scope="session")
def sweep(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep") / "run"
    nmsim("run", SWEEP, "--out", folder)
    return folder


@pytest.fixture(scope="session")
def mixed(tmp_path_factory):
    """Two days of a stock, one that has only a bid, one that has nothing, and an option."""
    market = Market(["ABC", "BID", "NIL", {"name": "ABC_C10", "kind": "option"}])
    market.quote("NASDAQ", "5.00", symbol="BID")
    market.quote("ISE", "1.00", "1.20", symbol="ABC_C10")
    market.order("call", "BZX_OPT", "buy", 10, "1.20", symbol="ABC_C10", route=True)
    for day in ("first", "second"):
        market.quote("NASDAQ", "10.00", "10.05", symbol="ABC")
        market.quote("ARCA", "9.99", "10.06", symbol="ABC")
        market.wait("1m")
        market.order(day, "ROUTER", "buy", 150, "10.06", symbol="ABC", tif="ioc")
        if day == "first":
            market.until("16:30:00")
            market.until("10:00:00")
    folder = tmp_path_factory.mktemp("mixed") / "run"
    market.save(folder)
    return folder


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """Markup in the folder's name, the symbol, and the id of an order with a finding."""
    market = Market(HOSTILE["symbol"], group="G3")
    market.quote("NASDAQ", "10.00", "10.05")
    market.order("h", "BZX", "sell", 300, "10.05", hidden=True)
    market.order(HOSTILE["order"], "BZX", "buy", 300, "10.05", tif="ioc", iso="trade_at")
    market.order("__proto__", "BZX", "buy", 100, "10.01")
    folder = tmp_path_factory.mktemp("hostile") / HOSTILE["folder"]
    market.save(folder)
    return folder


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    started = chromium.start(tmp_path_factory.mktemp("profile"))
    yield started
    started.quit()
