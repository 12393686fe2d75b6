"""Choosing, merging and moving recorded rows."""

import gzip
import zipfile
from pathlib import Path

import pyarrow as pa
import pytest

from replay.running import busy_day, lobster, quotes, refusal, replay, save

ROWS = (
    "10:00:00,N,10.01,1,10.07,2,ABC",
    "10:00:01,T,20.00,3,20.10,4,DEF",
    "11:00:00,Z,10.02,5,10.06,6,ABC",
    "12:00:00,T,10.03,7,10.04,8,ABC",
)


@pytest.mark.parametrize(
    ("group", "prices"),
    [
        ("C", [("10.01", "10.07"), ("10.02", "10.06"), ("10.03", "10.04"), ("20", "20.1")]),
        ("g3", [("10", "10.1"), ("10", "10.1"), ("10", "10.05"), ("20", "20.1")]),
    ],
)
def test_a_test_group_rounds_quotes_outward(group, prices):
    assert replay(quotes(*ROWS), "--group", group).rows("quotes", "bid ask") == prices


def test_a_test_group_rounds_orders_outward_too():
    file = lobster((0, 1, 1, 100, "10.04", 1), (1, 1, 2, 50, "10.01", 1), (2, 1, 3, 7, "10.06", -1))
    depth = replay(file, "--group", "G1", "--depth", 2).rows("depth", "side level price size")
    assert depth[-2:] == [("bid", 0, "10", 150), ("ask", 0, "10.1", 7)]


def test_a_later_edition_has_no_pilot():
    run = replay(quotes(*ROWS), "--group", "G3", "--edition", "nms-2026")
    assert run.summary["edition"] == "nms-2026"
    assert run.rows("quotes", "bid ask")[0] == ("10.01", "10.07")


def test_files_merge_by_time_whatever_their_order(monkeypatch):
    monkeypatch.setattr("nmsim.replay.spool._ROWS_A_PIECE", 7)
    whole = busy_day("whole.csv", 600, symbols=2)
    header, *lines = Path(whole).read_text().splitlines(keepends=True)
    parts = [
        save(f"{code}.csv", header + "".join(line for line in lines if f",{code}," in line))
        for code in "PTJZN"
    ]
    assert replay(*parts).digest == replay(whole).digest


def test_quotes_trades_and_orders_make_one_market():
    trades = save("t.csv", "DATE,TIME_M,EX,SYM_ROOT,SIZE,PRICE\n20161115,10:30:00,P,ABC,70,10.05\n")
    book = lobster((5, 1, 1, 300, "10.02", 1), (6, 4, 1, 100, "10.02", 1))
    run = replay(quotes(ROWS[0]), trades, book)
    assert run.rows("nbbo", "bid bid_size bid_venue ask_venue")[:3] == [
        ("10.01", 100, "NYSE", "NYSE"),
        ("10.02", 300, "NASDAQ", "NYSE"),
        ("10.02", 200, "NASDAQ", "NYSE"),
    ]
    assert run.rows("trades", "venue price qty") == [
        ("NASDAQ", "10.02", 100),
        ("ARCA", "10.05", 70),
    ]
    assert run.summary["venues"]["NASDAQ"]["rulebook"] != run.summary["venues"]["ARCA"]["rulebook"]


def test_each_day_starts_with_an_empty_book():
    days = [
        lobster((0, 1, 1, size, price, 1), name=f"ABC_2016-11-{day}_0_0_message_1.csv")
        for day, size, price in ((21, 200, "9.5"), (18, 100, "10"))
    ]
    run = replay(*days)
    assert [row for row in run.rows("nbbo", "time bid bid_size") if row[1]] == [
        ("2016-11-18 10:00:00.0002", "10", 100),
        ("2016-11-21 10:00:00.0002", "9.5", 200),
    ]
    assert "2016-11-18 to 2016-11-21" in run.stdout


def test_venue_moves_a_one_venue_file():
    file = lobster((0, 1, 1, 100, "10", 1))
    assert replay(file, "--venue", "edga").rows("nbbo", "bid_venue")[0] == ("EDGA",)
    assert "did you mean EDGA?" in refusal(file, "--venue", "EDGAR", out="other")
    assert "only a one-venue file" in refusal(quotes(*ROWS), "--venue", "BZX", out="other")


def test_symbols_selects():
    run = replay(quotes(*ROWS), "--symbols", "def")
    assert (run.rows("quotes", "symbol"), run.summary["input_events"]) == ([("DEF",)], 1)
    assert "no row for GHI" in refusal("quotes.csv", "--symbols", "ABC,GHI", out="other")


def test_symbols_names_only_a_file_that_has_no_name_of_its_own():
    abc = lobster((0, 1, 1, 100, "10", 1))
    other = lobster((1, 1, 2, 100, "20", 1), name="DEF_2016-11-15_0_0_message_1.csv")
    assert replay(abc, other, "--symbols", "ABC").summary["input_events"] == 1
    unnamed = lobster((0, 1, 1, 100, "10", 1), name="messages.csv")
    assert list(replay(unnamed, "--symbols", "XYZ").summary["symbols"]) == ["XYZ"]


def test_rows_before_from_build_the_market_and_leave_no_trace():
    run = replay(
        quotes(*ROWS[:2], "11:00:00,Z,10.02,5,0,0,ABC", ROWS[3]), "--from=10:30", "--to=11:00"
    )
    assert run.rows("nbbo", "time bid ask") == [("2016-11-15 11:00:00", "10.02", "10.07")]
    assert run.summary["input_events"] == 1
    assert "no row is left" in refusal("quotes.csv", "--from", "13:00", out="other")


def test_date_selects_a_day_or_dates_a_file():
    days = [quotes(ROWS[0], name=f"{day}.csv", date=day) for day in ("20161115", "20161116")]
    undated = save("undated.csv", f"TIME_M,EX,BID,BIDSIZ,ASK,ASKSIZ,SYM_ROOT\n{ROWS[2]}\n")
    run = replay(*days, undated, "--date", "2016-11-16")
    assert run.rows("quotes", "time") == [("2016-11-16 10:00:00",), ("2016-11-16 11:00:00",)]


def test_a_bad_row_stops_the_run_or_is_listed():
    file = quotes(ROWS[0], "10:30:00,N,ten,1,10.07,2,ABC", *ROWS[1:])
    cause = "quotes.csv:3: BID 'ten' is not a number"
    assert refusal(file) == f"nmsim: {cause}\n"
    run = replay(file, "--skip-bad")
    assert (run.summary["bad_rows"], run.summary["bad_rows_listed"]) == (1, [cause])
    assert cause in run.stderr and "1 bad row skipped" in run.stdout
    assert run.digest == replay(quotes(*ROWS)).digest


def test_a_file_sorted_by_venue_is_refused():
    message = refusal(quotes(ROWS[2], ROWS[0]))
    assert message.startswith("nmsim: quotes.csv: ABC has a row at 2016-11-15 10:00:00")


def test_events_for_unknown_orders_are_counted():
    pitch = save(
        "day.txt", "36000000A00000000000AB000100ABC   0000100000Y\n36000001X00000000000B000100\n"
    )
    mbo = save(
        "mbo.csv",
        "ts_event,publisher_id,action,side,price,size,order_id,symbol\n"
        "2016-11-01T14:00:00Z,2,C,B,10.00,100,7,ABC\n",
    )
    run = replay(pitch, mbo)
    assert run.summary["unknown_orders"] == 2
    assert "2 events for unknown orders" in run.stdout


@pytest.mark.parametrize("kind", ["gzip", "zstd", "zip"])
def test_an_archive_is_read_whole_or_not_at_all(kind):
    plain, packed = Path(busy_day("day.csv", 3000)), Path("day.packed")
    if kind == "zip":
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(plain)
    else:
        text = plain.read_bytes()
        packed.write_bytes(gzip.compress(text) if kind == "gzip" else pa.compress(text, kind, True))
    assert replay(packed).digest == replay(plain).digest
    packed.write_bytes(packed.read_bytes()[:-200])
    assert "truncated" in refusal(packed, "--skip-bad", out="other")
    assert not Path("other").exists()


def test_uris_for_input_and_output(tmp_path):
    file = tmp_path / quotes(*ROWS)
    run = replay(file.as_uri(), out=(tmp_path / "far").as_uri())
    assert (run.digest, len(run.rows("quotes", "time"))) == (replay(file).digest, 4)
