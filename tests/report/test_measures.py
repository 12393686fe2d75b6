"""Each expected figure is worked out in the comments, from the steps alone."""

import pytest

from nmsim import Market
from report.runs import compared, nmsim


def measures(market, folder, *options):
    market.save(folder)
    return compared(folder, *options)["runs"][0]["measures"]


def near(expected):
    # Latencies move each change by under a millisecond in minutes.
    return pytest.approx(expected, rel=1e-4)


def test_every_measure_of_a_small_market(tmp_path):
    market = Market("ABC")
    # 10:00 to 10:02: 10.00 x 10.04, with 300 + 100 bid and 200 offered.
    market.quote("NASDAQ", "10.00", "10.04", bid_size=300, ask_size=200)
    market.quote("ARCA", "10.00", "10.10", bid_size=100, ask_size=500)
    market.until("10:01:00")
    # A: 100 bought at the midpoint, 10.02, from hidden size. The other 300 are cancelled.
    market.order("h", "BZX", "sell", 400, "10.02", hidden=True)
    market.order("a", "BZX", "buy", 100, "10.02", tif="ioc")
    market.cancel("h")
    market.order("bad", "BZX", "buy", 100, "10.001")
    market.until("10:02:00")
    # B: 200 bought at 10.04, by a child. Then until 10:08: 10.00 x 10.10, 400 and 500.
    market.order("b", "ROUTER", "buy", 300, "10.04", tif="ioc")
    market.until("10:08:00")
    # Locked for a minute.
    market.quote("NASDAQ", "10.10", "10.12")
    market.until("10:09:00")
    # To 10:10: 10.06 x 10.10, 100 and 500.
    market.quote("NASDAQ", "10.06", "10.12")
    market.until("10:10:00")
    # C: 100 sold at 10.06, too late to have a realised spread.
    market.order("c", "NASDAQ", "sell", 100, "10.06", tif="ioc")

    assert measures(market, tmp_path / "run") == near(
        {
            # (4 x 2 min + 10 x 6 + 4 x 1) / 9
            "quoted_spread": 8,
            # (39.920 x 2 + 99.502 x 6 + 39.683) / 9
            "quoted_spread_bps": 79.615,
            # (300 x 2 + 450 x 6 + 300) / 9
            "quoted_depth": 400,
            # (300 x 10.02 x 2 + 450 x 10.05 x 6 + 300 x 10.08) / 9
            "quoted_dollar_depth": 4_019,
            "locked_or_crossed": 10,
            # (0 x 100 + 4 x 200 + 4 x 100) / 400
            "effective_spread": 3,
            # (39.920 x 200 + 39.683 x 100) / 400
            "effective_spread_bps": 29.881,
            # The midpoint is 10.05 after both A and B: (-6 x 100 - 2 x 200) / 300
            "realised_spread": -3.33333,
            # A alone, by 2 cents, on 100 of 400
            "price_improvement": 0.5,
            "improved_share": 25,
            "midpoint_share": 25,
            "hidden_share": 25,
            "off_exchange_share": 0,
            "inverted_share": 0,
            "share_of_NASDAQ": 75,
            "share_of_BZX": 25,
            # Of h 400, a 100, b 300 and c 100, there filled 100, 100, 200 and 100.
            "fill_rate": 55.5556,
            "cancel_rate": 44.4444,
            # One order in five
            "reject_rate": 20,
            # b's 200 of 500
            "routed_share": 40,
        }
    )


def test_prints_without_a_taker_get_a_side_from_the_quote_and_then_the_tick(tmp_path):
    market = Market("ABC")
    market.quote("NASDAQ", "10.00", "10.10")
    market.report(700, "10.05")  # at the midpoint with no earlier price: no side
    market.report(100, "10.08")  # a buy: effective 6, improved by 2
    market.report(300, "10.05")  # a down tick, so a sale: effective 0, improved by 5
    market.report(900, "10.00", exception="benchmark")  # not counted
    market.wait("5s")
    market.quote("NASDAQ", "10.02", "10.12")
    market.wait("10s")
    market.quote("NASDAQ", "10.00", "10.10")
    found = measures(market, tmp_path / "run", "--horizon", "10s")
    assert found["effective_spread"] == 1.5
    assert found["price_improvement"] == 4.25
    # Against 10.07: (2 x 100 + 4 x 300) / 400
    assert found["realised_spread"] == 3.5
    assert found["midpoint_share"] == near(100 * 1000 / 1100)
    assert found["hidden_share"] is found["fill_rate"] is None


def test_only_regular_hours_outside_halts_count(tmp_path):
    market = Market({"name": "ABC", "listing": "NASDAQ"}, start="09:00:00")
    market.quote("ARCA", "10.00", "10.02")  # 2 cents from 09:30 to 10:00
    market.report(100, "10.02")
    market.until("10:00:00")
    market.halt()
    market.quote("ARCA", "10.00", "10.90")
    market.until("15:00:00")
    market.resume()
    market.quote("ARCA", "10.00", "10.05")  # 5 cents from 15:00 to 16:00
    market.until("17:00:00")
    market.quote("ARCA", "10.00", "10.70")
    market.until("11:00:00")
    market.quote("ARCA", "10.00", "10.08")  # 8 cents for half an hour of the next day
    market.until("11:30:00")
    market.quote("ARCA", "10.00", None)
    found = measures(market, tmp_path / "run")
    assert found["quoted_spread"] == near((2 * 30 + 5 * 60 + 8 * 30) / 120)
    assert found["effective_spread"] is None


def test_symbols_are_pooled_by_time_and_options_left_out(tmp_path):
    market = Market(["A", "B", {"name": "A_C10", "kind": "option"}])
    market.quote("ISE", "1.00", "1.50", symbol="A_C10")
    market.quote("NASDAQ", "10.00", "10.02", symbol="A")  # for 3 minutes
    market.wait("2m")
    market.quote("NASDAQ", "20.00", "20.10", symbol="B")  # for 1
    market.wait("1m")
    market.quote("NASDAQ", "20.00", None, symbol="B")
    assert measures(market, tmp_path / "run")["quoted_spread"] == near((2 * 3 + 10) / 4)
    option = compared(tmp_path / "run", "--symbol", "A_C10")["runs"][0]
    assert option["measures"]["quoted_spread"] == 50


def test_nothing_to_measure_is_not_zero(tmp_path):
    market = Market("ABC")
    market.quote("NASDAQ", "10.00")
    market.wait("1m")
    market.quote("NASDAQ", "10.01")
    assert set(measures(market, tmp_path / "run").values()) == {None}
    assert nmsim("compare", tmp_path / "run").stdout.count("n/a") == 18
