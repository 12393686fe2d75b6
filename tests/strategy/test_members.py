"""What a strategy can see and do."""

from decimal import Decimal

import pytest

import nmsim
from nmsim import InputError, Market, Strategy
from nmsim.strategy import flood
from replay.running import quotes, refusal, replay, save
from strategy.days import walking_day

D = Decimal


class Idle(Strategy):
    pass


class Deep(Strategy, depth=2):
    pass


@pytest.fixture
def market():
    market = Market("ABC")
    market.quote("NASDAQ", "10.00", "10.10")
    return market


def test_an_order_is_open_from_when_it_is_sent(market):
    me = market.attach(Idle)
    id = me.buy("BZX", 300, "10.01")
    assert me.open_orders[id].pending == "order"
    market.wait("1ms")
    market.order("s", "BZX", "sell", 100, "10.01")
    assert me.open_orders == {
        id: nmsim.OpenOrder(id, "BZX", "buy", 300, D("10.01"), 100, 200, D("10.01"), None)
    }
    me.replace(id, price="10.02")
    assert (me.open_orders[id].pending, me.open_orders[id].price) == ("replace", D("10.01"))
    market.wait("1ms")
    assert (me.open_orders[id].pending, me.open_orders[id].price) == (None, D("10.02"))
    me.cancel(id)
    assert me.open_orders[id].pending == "cancel"
    market.wait("1ms")
    assert me.open_orders == {} and me.position == 100


def test_made_ids_avoid_those_in_use_and_anothers_order_never_becomes_its_own(market):
    market.order("auto-1", "BZX", "buy", 100, "10.01")
    heard = []
    me = market.attach(Idle)
    me.on_report = lambda report: heard.append((report.order, report.event))
    assert me.sell("BZX", 100, "10.09") == "auto-2"
    me.order("auto-1", "BZX", "buy", 100, "10.01")
    market.wait("1ms")
    market.order("s", "BZX", "sell", 100, "10.01")
    assert heard == [("auto-2", "accepted"), ("auto-1", "duplicate_rejected")]
    assert me.position == 0 and list(me.open_orders) == ["auto-2"]


@pytest.mark.parametrize(
    "latency", [{}, {"data_latency": "5ms"}, {"data_latency": "1us", "order_latency": "5ms"}]
)
@pytest.mark.parametrize("venue", ["BZX", "ROUTER"])
def test_the_nbbo_of_others_never_shows_its_own_order_and_sees_behind_it(latency, venue):
    seen = set()

    class Watcher(Strategy):
        def on_quote(self, *news):
            seen.add(self.nbbo_of_others.bid)

        on_report = on_quote

    market = Market("ABC", **latency)
    market.order("first", "BZX", "buy", 200, "10.00")
    me = market.attach(Watcher)
    assert me.nbbo_of_others.bid == D("10.00")
    id = me.buy(venue, 100, "10.05")
    market.wait("1s")
    assert (me.nbbo.bid, me.nbbo_of_others[::2]) == (D("10.05"), (D("10.00"), 200, "BZX"))
    market.order("behind", "BZX", "buy", 100, "10.02")  # the SIP shows nothing of this
    market.wait("1s")
    assert me.nbbo_of_others.bid == D("10.02")
    me.cancel(id)
    market.wait("1s")
    assert me.nbbo.bid == D("10.02") and seen == {D("10.00"), D("10.02")}


def test_depth_and_each_venues_quote(market):
    for n, (qty, price) in enumerate([(50, "10.03"), (100, "10.02"), (100, "10.01")]):
        market.order(n, "BZX", "buy", qty, price)
    market.order("unseen", "BZX", "buy", 100, "10.04", hidden=True)
    me = market.attach(Deep)
    assert me.depth("BZX") == nmsim.Depth([(D("10.03"), 50), (D("10.02"), 100)], [])
    assert me.depth("NASDAQ") == nmsim.Depth([(D("10.00"), 100)], [(D("10.10"), 100)])
    assert me.quotes == {venue: market.bbo(venue) for venue in ("NASDAQ", "BZX")}
    with pytest.raises(InputError, match="depth=5"):
        market.attach(Idle).depth("BZX")


def test_its_depth_leaves_the_depth_table_alone():
    save(
        "deep.py",
        "import nmsim\nclass Deep(nmsim.Strategy, depth=9): pass\nclass Flat(Deep, depth=0): pass",
    )
    flow = save(
        "flow.csv",
        "time,symbol,action,id,venue,side,qty,price\n"
        + "".join(f"10:00:0{n},ABC,order,{n},BZX,buy,100,10.0{n}\n" for n in range(4)),
    )
    deep, flat = (
        replay(flow, "--depth", 1, "--strategy", f"deep:{name}", out=name)
        for name in ("Deep", "Flat")
    )
    assert deep.rows("depth", "level price") == flat.rows("depth", "level price")
    assert deep.digest == flat.digest


def test_each_latency_is_set_apart():
    times = {}

    class Taker(Strategy):
        def on_quote(self, venue, quote):
            if times.setdefault("quote", self.time_ns) == self.time_ns:
                self.buy(venue, 100, quote.ask, tif="ioc")
                times["terms"] = self.venues[venue]

        def on_report(self, report):
            times.setdefault("report", self.time_ns)

    file = quotes("10:00:00,Z,10.00,1,10.05,3,ABC")
    run = nmsim.backtest(file, Taker, data_latency="7ms", order_latency="2ms", think="30ms")
    assert times["quote"] % 10**9 == 7_000_000 and times["report"] % 10**9 == 41_000_000
    assert run.fills["time"][0].as_py().microsecond == 39_000
    assert times["terms"] == nmsim.Venue("BZX", D("-0.002"), D("0.003"), 2 * 10**6, 2 * 10**6, True)


def test_a_shared_instance_trades_one_symbol_on_news_of_another():
    class Pair(Strategy, shared=True):
        def on_start(self):
            self.clock = []

        def on_quote(self, venue, quote):
            self.clock.append(self.time_ns)
            if self.symbol == "ABC" and quote.bid == D("10.20"):
                self.buy("BZX", 100, self.of("DEF").nbbo.ask, symbol="DEF", tif="ioc")

        def on_stop(self):
            assert self.clock == sorted(self.clock) and self.symbols == ["ABC", "DEF"]
            self.of("DEF").record("held", self.of("DEF").position)

    file = quotes(
        "10:00:00,Z,10.00,1,10.05,3,ABC",
        "10:00:01,Z,20.00,1,20.05,3,DEF",
        "10:00:02,Z,10.20,1,10.25,3,ABC",
        "10:00:03,Z,20.40,1,20.45,3,DEF",
    )
    steps = save(
        "steps.yaml",
        "- order: {id: a, symbol: DEF, venue: NYSE, side: buy, qty: 1, price: 9}\n- cancel: a",
    )
    run = nmsim.backtest(file, Pair, orders=steps)
    assert [(row["symbol"], row["price"]) for row in run.fills.to_pylist()] == [("DEF", D("20.05"))]
    assert run.summary["accounts"]["DEF"]["pnl"] == "37.20"
    assert run.series.select(["symbol", "value"]).to_pylist() == [{"symbol": "DEF", "value": 100}]
    assert "cancelled on request" in run.explain("a")


def test_a_shared_instance_that_does_nothing_changes_nothing():
    class Shared(Strategy, shared=True):
        pass

    files = walking_day(("ABC", "DEF"))
    digests = {nmsim.backtest(files, each).summary["digest"] for each in (Shared, Idle, None)}
    assert len(digests) == 1


def test_a_released_subclass_keeps_its_own_attributes():
    names = [name for name in vars(Strategy) if not name.startswith(("_", "on_"))]
    released = ["symbol", "time", "nbbo", "position", "order", "cancel", "replace", "set_timer"]
    own = [name for name in (*names, "orders", "params") if name not in released]

    class Old(Strategy):
        def __init__(self):
            for name in own:
                setattr(self, name, [name])

        def on_quote(self, venue, quote):
            if not self.position:
                self.order("a", venue, "buy", 100, quote.ask, tif="ioc")

        def on_report(self, report):
            assert all(getattr(self, name) == [name] for name in own)

    run = nmsim.backtest(quotes("10:00:00,Z,10.00,1,10.05,3,ABC"), Old)
    assert "account" in own and run.summary["accounts"]["ABC"]["position"] == 100


def test_the_mark_ignores_a_wide_quote_after_the_close():
    file = quotes("15:59:00,Z,10.00,1,10.04,3,ABC", "16:30:00,Z,10.00,1,99.00,1,ABC")
    steps = save(
        "steps.yaml",
        "- until: 15:59:30\n- order: {id: a, venue: BZX, side: buy, qty: 100, price: 10.04}",
    )
    account = nmsim.backtest(file, orders=steps).summary["accounts"]["ABC"]
    assert (account["mark"], account["pnl"]) == ("10.02", "-2.30")


FLOODER = """
import nmsim
class Flooder(nmsim.Strategy):
    def on_start(self): self.on_report(None)
    def on_report(self, report):
        for _ in range({}): self.buy("BZX", 100, "10.001")
"""


@pytest.mark.parametrize("workers", [[], ["--workers", 1]])
def test_a_flood_is_told_of_as_it_happens_and_warned_of(workers, caplog):
    save("flooder.py", FLOODER.format(1))
    file = quotes("10:00:00,Z,10.00,1,10.05,3,ABC")
    run = replay(file, "--strategy", "flooder:Flooder", "--to", "10:00:09", *workers)
    assert "flooding ABC: 10,001 requests so far, and the clock is at 10:00:03" in caplog.text
    assert "flood" in [each["kind"] for each in run.summary["warnings"]]


def test_a_flood_that_doubles_is_stopped(monkeypatch):
    monkeypatch.setattr(flood, "MOST_A_SECOND", 2000)
    save("flooder.py", FLOODER.format(2))
    message = refusal(quotes("10:00:00,Z,10.00,1,10.05,3,ABC"), "--strategy", "flooder:Flooder")
    assert "over the limit of 2,000 requests" in message and "flooder.py:6" in message


def test_a_step_ends_even_if_the_market_never_rests(market):
    scope = {}
    exec(FLOODER.format(1), scope)
    market.attach(scope["Flooder"])
    assert market.order("mine", "BZX", "buy", 100, "10.01").order.status == "open"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("def on_stop(self): self.buy('BZX', 1, 1)", "too late to trade"),
        ("def on_start(self): self.record('x', 'one')", "'one' is not a number"),
        ("def on_start(self): [self.record(n, 1) for n in range(999)]", "limit of 100 series"),
        ("def on_start(self): self.of('DEF')", "shared=True"),
        ("def on_quote(self, quote): pass", "takes 2 positional arguments"),
        ("def __init__(self): self.nbbo", "there is no market yet"),
    ],
)
def test_a_misuse_names_its_line(body, cause):
    save("broken.py", f"from nmsim import Strategy\nclass Broken(Strategy):\n    {body}\n")
    message = refusal(quotes("10:00:00,Z,10.00,1,10.05,3,ABC"), "--strategy", "broken:Broken")
    assert cause in message and "broken.py:3" in message


def test_the_bare_fixtures_need_no_symbol(nmsim_market, nmsim_client):
    assert nmsim_market.order("a", "BZX", "buy", 100, "10.01").reports[0].symbol == "XYZ"
    assert nmsim_market.nbbo().bid == D("10.01")
    assert nmsim_market.order("b", "BZX", "buy", 100, "10.01", symbol="ABC").order.rule == "PILOT-1"
    assert nmsim_client.order("a", "BZX", "buy", 100, "10.01")[0].symbol == "XYZ"


def test_an_idle_strategy_is_told_why():
    class Misspelt(Strategy):
        def on_quotes(self, venue, quote):
            pass

        def on_start(self):
            self.buy("BZX", 100, "10.001")

        def on_stop(self):
            self.record("ended", self.time == "10:01:00.000000000")

    class Asynchronous(Strategy):
        async def on_quote(self, venue, quote):
            pass

    files = walking_day(("ABC", "DEF"), rows=20)
    run = nmsim.backtest(files, Misspelt, to="10:01")
    kinds = [(each["kind"], each["symbol"]) for each in run.summary["warnings"]]
    assert kinds == [("misspelt_callback", ""), ("all_rejected", "ABC"), ("all_rejected", "DEF")]
    assert run.series["value"].to_pylist() == [1, 1]
    with pytest.raises(InputError, match="on_quote would never run"):
        nmsim.backtest(files, Asynchronous)


class Halves(nmsim.Router):
    def route(self, parent, quotes):
        venues = () if parent.wave else ("BZX", "EDGA")
        return [nmsim.Child(venue, parent.qty // 2, parent.price, tif="day") for venue in venues]


class Watcher(nmsim.Strategy):
    def on_start(self):
        self.bids = {self.nbbo_of_others.bid}

    def on_quote(self, venue, quote):
        self.bids.add(self.nbbo_of_others.bid)


@pytest.mark.parametrize("router", [nmsim.Router, Halves])
def test_nor_does_it_show_an_order_that_the_router_rests(router):
    market = nmsim.Market("ABC", router=router)
    market.quote("NASDAQ", "9.90", "10.10")
    me = market.attach(Watcher)
    id = me.buy("ROUTER", 400, "10.00")
    market.wait("1s")
    me.replace(id, price="10.02")
    market.wait("1s")
    assert me.nbbo.bid == D("10.02") and me.bids - {None} == {D("9.90")}


def test_nor_does_it_hide_others_beside_its_own_reserve_order():
    market = nmsim.Market("ABC")
    me = market.attach(Watcher)
    me.buy("BZX", 1000, "10.00", display_qty=500)
    market.wait("1s")
    market.order("other", "BZX", "buy", 200, "10.00")
    market.order("hit", "BZX", "sell", 300, "10.00")
    assert (me.nbbo.bid_size, me.nbbo_of_others.bid_size) == (400, 200)


def test_a_timers_name_comes_back_as_it_was_given(market):
    names, heard = [7, None, ("a", 1), "text"], []

    class Timed(Strategy):
        def on_start(self):
            for name in names:
                self.set_timer("1ms", name)

        def on_timer(self, name):
            heard.append(name)

    market.attach(Timed())
    market.wait("5ms")
    assert heard == names


def test_a_float_of_numpys_kind_is_a_price(market):
    class Float64(float):
        def __repr__(self):
            return f"np.float64({float(self)})"

    order = market.order("b", "BZX", "buy", Float64(100), Float64(10.01)).order
    assert (order.leaves, order.displayed) == (100, D("10.01"))
