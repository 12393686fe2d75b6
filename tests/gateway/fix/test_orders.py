import pytest

from gateway.fix.harness import column
from gateway.harness import eventually
from nmsim.fix.wire import frame


@pytest.mark.parametrize("target", ["BATS", "EDGA", "XNYS"])
def test_an_orders_life(market, log_on, target):
    peer, other = log_on(market, target), market.client(team="other")
    assert column(peer.order("a", qty=300), 11, 150, 39, 151) == [("a", "0", "0", "300")]
    venue = {"BATS": "BZX", "XNYS": "NYSE"}.get(target, target)
    other.order("s", venue, "sell", 100, "10.00")
    assert column(peer.drain(), 150, 31, 32, 14, 9730) == [("1", "10.00", "100", "100", "A")]
    replaced = peer.ask("G", peer.terms("b", qty=500, price="9.99") | {41: "a"})
    assert column(replaced, 11, 41, 150, 38, 44, 151) == [("b", "a", "5", "500", "9.99", "400")]
    assert column(peer.ask("H", {11: "b"}), 20, 14, 151) == [("3", "100", "400")]
    assert column(peer.ask("F", {11: "c", 41: "b"}), 11, 41, 39, 151) == [("c", "b", "4", "0")]
    assert column(peer.ask("F", {11: "d", 41: "c"}), 35, 434) == [("9", "1")]
    assert column(peer.order("a"), 39) == ["0"]  # the name is free again
    assert column(peer.order("a"), 39) == ["8"]


def test_at_cboe_an_order_routes_unless_it_says_otherwise(market, log_on):
    market.client().quote("NASDAQ", "9.90", "10.00", ask_size=200)
    peer = log_on(market)
    assert column(peer.order("a", more={59: 3}), 150, 375, 9730)[-1] == ("2", "INET", "X")
    (slid,) = [each for each in peer.order("b", more={9303: "B"}) if 9691 in each]
    assert (slid[9690], slid[9691]) == ("10.00", "9.99") and "BATS-9" in slid[58]


@pytest.mark.parametrize(
    ("target", "more", "words"),
    [
        ("BATS", {18: "m"}, "ExecInst 18=m"),
        ("BATS", {8020: 100}, "DisplayRange (8020) is not modelled"),
        ("BATS", {59: "6"}, "TimeInForce 59=6"),
        ("BATS", {55: "NONE"}, "Y: unknown symbol NONE"),
        ("BATS", {38: "100.5"}, "OrderQty must be a whole number"),
        ("BATS", {44: "10.001"}, "NMS-1"),
        ("BATS", {40: 3}, "StopPx"),
        ("XNYS", {40: 7}, "R098: ORDER-2 OrdType 40=7"),
        ("XNYS", {54: 5}, "short sale"),
    ],
)
def test_what_is_not_modelled_is_rejected_by_name(market, log_on, target, more, words):
    (report,) = log_on(market, target).order("a", more=more)
    assert report[39] == "8" and words in report[58]


def test_a_stop_order_is_elected_by_a_last_sale(market, log_on):
    peer, client = log_on(market), market.client()
    client.order("offer", "BZX", "sell", 100, "10.10")
    assert set(column(peer.order("a", price=None, more={40: 3, 99: "10.05"}), 39)) == {"0"}
    client.report(100, "10.05")
    assert column(peer.drain(), 150, 31) == [("D", None), ("2", "10.10")]


def test_mass_cancel_leaves_other_sessions_alone(market, log_on):
    one, other = log_on(market), log_on(market, "EDGA")
    one.order("a"), one.order("b"), other.order("c")
    assert column(one.ask("F", {11: "all", 7693: "1"}), 11, 39) == [("a", "4"), ("b", "4")]
    assert list(market.client(team="firm").orders()) == ["c"]


def test_a_disconnect_cancels_and_the_report_is_resent(market, log_on):
    cboe, nyse, client = log_on(market), log_on(market, "XNYS"), market.client(team="firm")
    cboe.order("a"), nyse.order("b")
    nyse.socket.close(), cboe.socket.close()
    eventually(lambda: list(client.orders()) == ["b"])
    again = log_on(market, next_out=cboe.next_out)
    resent = again.ask("2", {7: 1, 16: int(again.answer[34]) - 1})
    assert [(e[11], e[39], e[43]) for e in resent if e.get(20) == "0"] == [
        ("a", "0", "Y"),
        ("a", "4", "Y"),
    ]


def test_drop_copies(market, log_on):
    peer, stranger = log_on(market), log_on(market, sender="other", more={57: "DROP"})
    every, fills = (log_on(market, more={57: kind}) for kind in ("DROP", "FILLS"))
    peer.order("a"), market.client().order("s", "BZX", "sell", 100, "10.00")
    assert column(every.drain(), 150) == ["0", "2"] and column(fills.drain(), 150) == ["2"]
    assert stranger.drain() == [] and column(every.order("b"), 35) == ["j"]


def test_risk_limits_hold(serve, log_on, tmp_path):
    (tmp_path / "risk.yaml").write_text("default: {order_qty: 500}")
    (report,) = log_on(serve(fix_port=0, risk=str(tmp_path / "risk.yaml"))).order("a", qty=600)
    assert (report[39], report[103]) == ("8", "3") and report[58].startswith("M: RISK-1")


def test_market_data(market, log_on):
    client, peer = market.client(), log_on(market, "ROUTER")
    client.quote("NASDAQ", "10.00", "10.05")
    request = b"262=r\x01263=1\x01264=1\x01267=3\x01269=0\x01269=1\x01269=2\x01146=1\x0155=ABC"
    peer.socket.sendall(with_raw_body(peer, "V", request))

    def entries():
        pairs = peer.receive(60).pairs
        return [value for tag, value in pairs if tag in (269, 270, 271, 275)]

    book = "0 10.00 100 NASDAQ 1 10.05 100 NASDAQ 0 10.00 100 NBBO 1 10.05 100 NBBO"
    assert entries() == book.split() and peer.next()[326] == "17"
    client.report(300, "10.02")
    assert entries() == ["2", "10.02", "300", "TRF"]
    client.halt()
    assert [each[326] for each in peer.drain() if each[35] == "f"][-1] == "2"


def with_raw_body(peer, type, body):
    header = peer.framed(type, {}).split(b"\x01", 2)[2][:-7]
    return frame(header + body + b"\x01")
