"""A recording may stop before its quotes are withdrawn."""

from replay.running import quotes, replay, save


def test_a_recorded_quote_ends_with_its_day():
    friday = quotes(
        "10:00:00,N,10.01,3,10.09,2,ABC",
        "15:00:00,P,10.02,3,10.08,2,ABC",
        name="friday.csv",
        date="20161104",
    )
    monday = quotes("10:00:00,Z,11.00,3,11.10,2,ABC", name="monday.csv", date="20161107")
    orders = save(
        "orders.yaml",
        '- until: "2016-11-07 10:00:01"\n'
        "- order: {id: b, venue: ROUTER, side: buy, qty: 100, price: 11.10, tif: ioc}\n",
    )
    run = replay(friday, monday, "--orders", orders)
    assert run.rows("trades", "venue price") == [("BZX", "11.1")]
    assert run.rows("nbbo", "bid ask")[-3:-1] == [(None, None), ("11", "11.1")]
