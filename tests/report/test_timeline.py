from nmsim import Market
from report.runs import reported


def drawn(folder, order, tmp_path):
    """Quotes by lane, cards' words by lane and time, and arrows between those."""
    data = reported(folder, tmp_path / "page.html", "--order", order, "--no-audit")
    timeline = data["symbols"][0]["orders"][0]["timeline"]
    lanes, times = timeline["lanes"], timeline["times"]
    places = [f"{lanes[c['lane']]['name']} {times[c['column']]}" for c in timeline["cards"]]
    cards = {
        place: [" ".join([line["text"], *line.get("rules", ())]) for line in card["lines"]]
        for place, card in zip(places, timeline["cards"], strict=True)
    }
    arrows = {
        (each["kind"], places[each["from"]], places[each["to"]], *each["labels"])
        for each in timeline["arrows"]
    }
    return {lane["name"]: lane["quote"] and lane["quote"]["text"] for lane in lanes}, cards, arrows


def test_a_sweep(sweep, tmp_path):
    quotes, cards, arrows = drawn(sweep, "p", tmp_path)
    assert quotes == {
        "ROUTER": None,
        "BZX": None,
        "EDGA": "offer 200 at 10.05",
        "NYSE": "offer 100 at 10.05",
        "NASDAQ": "offer 100 at 10.05",
        "SIP": None,
    }
    assert cards["ROUTER 0 µs"][1] == "routed to EDGA, NASDAQ, NYSE, BZX ROUTER-3"
    assert cards["BZX +50 µs"] == ["filled 600 at 10.05 PILOT-5"]
    assert cards["NYSE +200 µs"] == ["filled 100 at 10.05 PILOT-5", "offer at 10.05 cleared"]
    assert len(arrows) == 12
    assert arrows > {
        ("child", "ROUTER 0 µs", "NYSE +200 µs", "100 at 10.05 · Trade-at ISO"),
        ("print", "NYSE +200 µs", "SIP +300 µs"),
        ("answer", "NYSE +200 µs", "ROUTER +400 µs"),
    }


def test_a_child_that_finds_its_quote_gone(tmp_path):
    market = Market("ABC")
    market.quote("NASDAQ", "10.00", "10.05")
    with market.together():
        market.order("s", "BZX", "sell", 100, "10.00", tif="ioc", route=True)
        market.quote("NASDAQ", None, "10.05")
    market.save(tmp_path / "run")
    quotes, cards, arrows = drawn(tmp_path / "run", "s", tmp_path)
    assert quotes["NASDAQ"] == "bid 100 at 10.00"
    assert cards["NASDAQ 0 µs"] == ["bid gone"]
    assert cards["BZX +400 µs"][0].startswith("100 came back from NASDAQ")
    assert ("answer", "NASDAQ +200 µs", "BZX +400 µs") in arrows


def test_the_quote_that_blocks_an_order_has_a_lane(tmp_path):
    market = Market("ABC", group="G3")
    market.quote("NASDAQ", "10.00", "10.05")
    market.quote("ARCA", "10.00", "10.10")
    market.order("h", "BZX", "sell", 300, "10.05", hidden=True)
    market.order("b", "BZX", "buy", 300, "10.05", tif="ioc")
    market.save(tmp_path / "run")
    quotes, cards, arrows = drawn(tmp_path / "run", "b", tmp_path)
    assert quotes == {"BZX": None, "NASDAQ": "offer 100 at 10.05", "SIP": None}
    assert cards["BZX 0 µs"][-1] == "cancelled, with 0 of 300 filled PILOT-3"
    assert not arrows
