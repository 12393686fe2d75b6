"""What audit, explain and the measures make of a replay that covers part of a day."""

import json

import pytest

from nmsim.audit import audit
from replay.running import busy_day, lobster, nmsim, quotes, replay, save

FLOW = "time,symbol,action,id,venue,side,qty,price,tif,iso\n"
# 10 cents for nine minutes, and 1 cent for one.
NARROWING = (
    "10:00:00,Z,10.00,3,10.10,2,ABC",
    "10:09:00,Z,10.00,3,10.01,2,ABC",
    "10:10:00,Z,10.00,3,10.02,2,ABC",
)
TRADES = "DATE,TIME_M,EX,SYM_ROOT,SIZE,PRICE\n"


def flow(*rows):
    return save("flow.csv", FLOW + "".join(f"{row}\n" for row in rows))


def compared(*words):
    return json.loads(nmsim("compare", "--json", replay(*words).folder).stdout)


def measured(*words):
    (run,) = compared(*words)["runs"]
    return run["measures"] | run["basis"]


@pytest.mark.parametrize(
    ("options", "cents", "seconds"),
    [
        ([], 9.1, 600),
        (["--to=12:00"], 9.1, 600),
        (["--to=10:05"], 10, 300),
        (["--from=10:08"], 5.5, 120),
    ],
)
def test_quotes_are_measured_as_far_as_the_input_goes(options, cents, seconds):
    found = measured(quotes(*NARROWING), *options)
    assert (found["quoted_spread"], found["quoted_seconds"]) == pytest.approx((cents, seconds))


def test_a_symbols_quotes_end_with_its_own_file():
    longer = quotes(
        "10:00:00,Z,20.00,1,20.02,1,DEF", "10:20:00,Z,30.00,1,30.02,1,GHI", name="longer.csv"
    )
    late = flow("15:00:00,ABC,order,a,BZX,buy,100,10.02,ioc,")
    found = measured(quotes(*NARROWING), longer, late)
    assert found["quoted_seconds"] == pytest.approx(600 + 1200)
    assert found["effective_shares"] == 100


def test_no_realised_spread_is_taken_after_the_quotes_end():
    rows = "20161115,10:01:00,Z,ABC,100,10.10\n20161115,10:08:00,Z,ABC,200,10.10\n"
    found = measured(quotes(*NARROWING), save("t.csv", TRADES + rows))
    assert (found["effective_shares"], found["realised_shares"]) == (300, 100)


@pytest.mark.parametrize(("group", "noted"), [("C", False), ("G3", True)])
def test_compare_says_when_prints_meet_rounded_quotes(group, noted):
    trades = save("t.csv", f"{TRADES}20161115,10:09:30,Z,ABC,100,10.01\n")
    notes = compared(quotes(*NARROWING), trades, "--group", group)["notes"]
    assert any("rounded to the nickel" in note for note in notes) == noted


def test_from_keeps_what_stands_and_all_that_follows():
    files = busy_day("day.csv", 400, symbols=1), lobster((0, 1, 1, 100, "10", 1))
    whole = replay(*files, "--depth", 1, out="whole")
    part = replay(*files, "--depth", 1, "--from", "10:00:02")
    start = "2016-11-15 10:00:02"
    for table, columns in (("quotes", "venue event_no"), ("nbbo", "symbol event_no")):
        rows = whole.rows(table, f"symbol time {columns}")
        standing = {(row[0], row[2]): row for row in rows if row[1] < start}
        kept = [row for row in rows if row[1] >= start or row in standing.values()]
        assert part.rows(table, f"symbol time {columns}") == kept
    assert ("ABC", "10", 100) in part.rows("depth", "symbol price size")
    assert ("ABC", "open") in part.rows("status", "symbol kind")
    assert ("ABC", "pre_open") not in part.rows("status", "symbol kind")


def test_each_day_has_its_own_standing_quotes():
    days = [quotes(*NARROWING, name=f"{day}.csv", date=day) for day in ("20161115", "20161116")]
    run = replay(*days, "--from=10:09:30", "--to=10:10")
    assert [time[8:] for (time,) in run.rows("quotes", "time")] == [
        *("15 10:09:00", "15 10:10:00"),
        *("16 10:09:00", "16 10:10:00"),
    ]


def test_an_order_is_judged_explained_and_priced_on_the_standing_quotes():
    orders = flow(
        "10:02:00,ABC,order,bad,NYSE,buy,100,10.11,ioc,iso",
        "10:03:00,ABC,order,take,BZX,buy,100,10.10,ioc,",
    )
    replay(quotes(*NARROWING), orders, "--from", "10:01")
    assert [(each.kind, each.orders) for each in audit("run").findings] == [("false_iso", ("bad",))]
    assert "knows: BZX 300 at 10.00 x 200 at 10.10" in nmsim("explain", "run", "bad").stdout
    assert nmsim("report", "run").exit_code == 0
    with open("run/report.html", encoding="utf-8") as page:
        assert '"midpoint":"5.00' in page.read().replace(" ", "")


def test_a_sweep_that_from_cuts_in_two_is_not_judged():
    orders = flow(
        "10:00:59.9997,ABC,order,first,BZX,buy,200,10.10,ioc,iso",
        "10:00:59.99995,ABC,order,second,NYSE,buy,100,10.11,ioc,iso",
    )
    replay(quotes(*NARROWING), orders, out="whole")
    replay("quotes.csv", orders, "--from", "10:01")
    result = audit("run")
    assert audit("whole").clean and result.clean
    assert result.checked["not_judged_at_start"] == 1
