import pytest

from gateway.fix.harness import column, fix_address_of
from gateway.harness import command, eventually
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


def together(peer, *requests):
    peer.socket.sendall(b"".join(peer.framed(*each) for each in requests))
    return peer.drain()


def test_pipelined_replaces_each_get_their_own_answer(serve, log_on, tmp_path):
    (tmp_path / "risk.yaml").write_text("default: {order_qty: 500}")
    market = serve(fix_port=0, risk=str(tmp_path / "risk.yaml"))
    for target, why in (("XNYS", "RISK-1"), ("BATS", "unanswered")):
        peer = log_on(market, target)
        peer.order("a")
        first, second = peer.terms("b", qty=200) | {41: "a"}, peer.terms("c", qty=900) | {41: "b"}
        refused, replaced = together(peer, ("G", first), ("G", second))
        assert column([refused, replaced], 11, 41, 38) == [("c", "b", None), ("b", "a", "200")]
        assert why in refused[58] and replaced[39] == "5"


def test_a_nyse_replace_is_the_whole_order_again(market, log_on):
    peer = log_on(market, "XNYS")
    (new,) = peer.order("a", qty=300)
    assert column(peer.ask("G", peer.terms("b", price=None) | {41: "a"}), 35) == ["9"]
    assert column(peer.ask("G", peer.terms("c") | {41: "a"}), 37) == [new[37]]
    assert column(peer.ask("G", peer.terms("d", price="9.99") | {41: "c"}), 37) != [new[37]]


def test_a_cancel_must_name_the_orders_side_and_symbol(market, log_on):
    peer = log_on(market)
    peer.order("a")
    for wrong in ({54: 2}, {55: "ZZZ"}):
        assert column(peer.ask("F", {11: "b", 41: "a", **wrong}), 35) == ["9"]


def test_a_cancel_stays_pending_while_routed_shares_fill(market, log_on):
    market.client().quote("NASDAQ", "9.90", "10.00")
    peer = log_on(market)
    reports = together(peer, ("D", peer.terms("a", qty=300)), ("F", {11: "b", 41: "a"}))
    assert column(reports, 150, 39)[-3:] == [("6", "6"), ("1", "6"), ("4", "4")]


def test_cboe_ignores_min_qty_on_a_routable_order(market, log_on):
    client, peer = market.client(), log_on(market)
    client.quote("NASDAQ", "9.90", "10.00", ask_size=500)
    reports = peer.order("a", qty=500, more={110: 200})
    assert "ignored: 110" in reports[0][58] and reports[-1][14] == "500"
    client.order("s", "BZX", "sell", 100, "9.95")
    assert peer.order("b", qty=500, more={110: 200, 59: 3, 9303: "B"})[-1][14] == "0"


def test_a_reject_repeats_no_value_that_the_dictionary_lacks(market, log_on):
    reports = log_on(market, "XNYS").order("a", side=9, more={59: 1, 18: "G"})
    assert column(reports, 39, 54, 59, 18, 40) == [("8", "7", None, None, "2")]


def test_sessions_never_share_an_exec_id(market, log_on):
    peers = [log_on(market, more={50: sub}) for sub in "XY"]
    assert len({each.order("a", more={55: "NONE"})[0][17] for each in peers}) == 2


def test_updates_add_change_and_delete_only_what_is_there(market, log_on):
    client, peer = market.client(), log_on(market)
    body = b"262=r\x01263=1\x01264=1\x01267=2\x01269=0\x01269=1\x01146=1\x0155=ABC"
    peer.socket.sendall(with_raw_body(peer, "V", body))
    peer.drain()
    for id in "ab":
        client.order(id, "EDGA", "sell", 100, "10.05")
    client.mass_cancel()
    actions = []
    while actions.count("2") < 2:
        actions += [value for tag, value in peer.receive(60).pairs if tag == 279]
    assert actions[:4] == ["0", "0", "1", "1"] and actions[-2:] == ["2", "2"]


@pytest.mark.parametrize(("qty", "warns"), [(100, False), (300, True)])
def test_a_journal_warns_of_an_order_too_deep_for_its_quotes(
    spawn, log_on, quotes, tmp_path, qty, warns
):
    server = spawn("--replay", quotes, "--speed=0", "--fix-port=0", "--journal", tmp_path / "j")
    reports = log_on(fix_address_of(server)).order("a", qty=qty, price=None, more={40: 1, 59: 3})
    assert reports[-1][14] == "100"
    replayed = command("replay", tmp_path / "j", "--out", tmp_path / "run", "--strict")
    assert replayed.returncode == warns, replayed.stderr
    assert ("no_depth" in (tmp_path / "run" / "summary.json").read_text()) == warns
