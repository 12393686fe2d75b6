"""Files and spans parsed apart, and parses that are kept, give what reading in turn gives."""

import os
import pickle
import random
from functools import partial
from pathlib import Path

import pyarrow.csv
import pyarrow.parquet as pq
import pytest

from nmsim.feeds import spans
from nmsim.jobs.replay import parse_tasks, parsing
from nmsim.runtime import tasks
from nmsim_core.model.times import SECOND, clock
from replay.running import busy_day, lobster, quotes, refusal, replay, save

HEADER = "DATE,TIME_M,EX,BID,BIDSIZ,ASK,ASKSIZ,QU_COND,SSR,SYM_ROOT\n"
MEASURED = ("seconds", "ray_start_seconds", "workers")


@pytest.fixture
def parsed(monkeypatch):
    """Tasks run here, but through pickles and last first. Gives the spans that were asked for."""
    asked = []

    def run(pool, function, items, while_waiting=None):
        asked.extend(each.span for each in items if hasattr(each, "span"))
        for place in reversed(range(len(items))):
            function_there, item = pickle.loads(pickle.dumps((function, items[place])))
            yield place, pickle.loads(pickle.dumps(function_there(item)))

    monkeypatch.setattr(tasks.Pool, "run", run)
    monkeypatch.setattr(spans, "LEAST_BYTES", 2000)
    monkeypatch.setattr(parse_tasks, "LEAST_BYTES", 0)
    return asked


def same_apart(*words):
    alone, apart = (replay(*words, *more).summary for more in ([], ["--workers=2"]))
    assert {**alone, **dict.fromkeys(MEASURED)} == {**apart, **dict.fromkeys(MEASURED)}
    return apart


def eventful_day(seed, by_symbol, date=20161115):
    """With halts, restrictions, Nasdaq's stocks and clocks that differ a little."""
    dice, rows = random.Random(seed), []
    for number in range(600):
        symbol, venue = dice.choice("ABCDEFGH"), dice.choice("NZ" * 60 + "Q")
        time = 36_000 * SECOND + number * 10**7 - (venue == "Z") * 15 * 10**6
        condition, restriction = (
            dice.choice("R" * 60 + "DF"),
            dice.choice(["", ""] * 90 + ["A", "D"]),
        )
        size = dice.choice([1, 2, 40, 100] if date > 20251101 else [1, 2])
        bid, ask = f"10.0{dice.randint(0, 4)}", f"10.0{dice.randint(5, 9)}"
        rows.append(
            f"{date},{clock(time)},{venue},{bid},{size},{ask},{size},{condition},{restriction},{symbol}\n"
        )
    return save("day.csv", HEADER + "".join(sorted(rows, key=lambda row: by_symbol and row[-2])))


def test_a_plain_file_is_read_once_in_many_spans(parsed):
    assert same_apart(busy_day("day.csv", 800))["input_events"] == 800
    assert len(parsed) > 10 and None not in parsed
    assert [start for start, _ in parsed] == [0, *(end for _, end in parsed[:-1])]


@pytest.mark.parametrize("date", [20161115, 20260401])
@pytest.mark.parametrize("by_symbol", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_what_a_reader_remembers_is_not_lost_at_a_cut(seed, by_symbol, date, parsed):
    same_apart(eventful_day(seed, by_symbol, date))
    once = len({span[0] for span in parsed if span}) == len(parsed)
    assert len(parsed) > 4 and once == by_symbol


def test_parquet_is_cut_between_row_groups(parsed):
    as_text = pyarrow.csv.ConvertOptions(column_types={"TIME_M": "string"})
    table = pyarrow.csv.read_csv(busy_day("day.csv", 800), convert_options=as_text)
    pq.write_table(table, "day.parquet", row_group_size=100)
    same_apart("day.parquet")
    assert parsed == [(group, group + 1) for group in range(8)]


@pytest.mark.parametrize("wrong", [("10:00:05.00", "noon"), ("10:00:05.00", "09:00:05.00")])
def test_a_bad_row_keeps_its_line_number(wrong, parsed):
    save("day.csv", Path(busy_day("day.csv", 800)).read_text().replace(*wrong))
    assert "day.csv:502" in refusal("day.csv") == refusal("day.csv", "--workers=2")
    assert same_apart("day.csv", "--skip-bad")["bad_rows"] == 1


def test_unknown_venues_are_numbered_in_the_order_of_the_files(parsed):
    files = [
        quotes(f"10:00:0{n},{code},10.0{n},1,10.09,1,ABC", name=f"{n}.csv")
        for n, code in enumerate("OOR")
    ]
    for some, venues in ((files[:2], ["EX_O"]), (files, ["EX_O", "EX_R"])):
        summary = same_apart(*some)
        assert list(summary["venues"])[-len(venues) :] == venues
        assert len(summary["warnings"]) == len(venues)


def test_the_parts_of_one_day_stay_together(parsed):
    first = lobster((0, 1, 1, 100, "10.00", 1), name="ABC_2016-11-15_1_2_message_10.csv")
    second = lobster((5, 4, 1, 100, "10.00", 1), name="ABC_2016-11-15_2_3_message_10.csv")
    assert same_apart(second, first)["restored_orders"] == 0 and parsed == [None]


def test_the_driver_reads_a_file_that_no_worker_can_see(parsed, monkeypatch, tmp_path_factory):
    elsewhere, parse = tmp_path_factory.mktemp("elsewhere"), parse_tasks._parse_on_worker
    day = busy_day("day.csv", 800)
    monkeypatch.setattr(
        parse_tasks, "partial", lambda _, parser, uri, cwd: partial(parse, parser, uri, elsewhere)
    )
    assert same_apart(day)["input_events"] == 800 and parsed[-1] is None


def test_a_kept_parse_serves_until_the_file_or_an_option_changes(monkeypatch):
    read, parse = [], parsing.FileParser.parse
    monkeypatch.setattr(
        parsing.FileParser, "parse", lambda *given: read.append(given[1].path) or parse(*given)
    )

    def parsed_again(*words):
        expected = replay(*words).digest
        read.clear()
        assert replay(*words, "--parsed=kept").digest == expected
        return read[:]

    day, other = eventful_day(1, False), quotes("10:00:00,Z,10.00,1,10.09,1,ABC")
    assert parsed_again(day) == [day]
    assert parsed_again(day, "--group=G3") == []
    assert parsed_again(day, "--to=10:00:03") == [day]
    assert parsed_again(day, other) == [day, other]
    assert parsed_again(other, day) == []
    for file in Path("kept").glob("*/input-*"):
        os.truncate(file, 10)
    assert parsed_again(day) == [day] and parsed_again(day) == []
    for pattern in ("*/input-*", "*/parsed.msgpack"):
        for file in Path("kept").glob(pattern):
            data = bytearray(file.read_bytes())
            data[len(data) // 2] ^= 1
            file.write_bytes(data)
        assert parsed_again(day) == [day] and parsed_again(day) == []
    assert parsed_again(eventful_day(2, False)) == [day]


def test_a_bad_file_does_not_cost_the_others_their_kept_parses(parsed):
    bad = quotes("10:00:00,Z,10.00,1,10.09,1,ABC", "noon,Z,10.00,1,10.09,1,ABC", name="bad.csv")
    assert "bad.csv:3" in refusal(bad, busy_day("day.csv", 800), "--workers=2", "--parsed=kept")
    assert len(list(Path("kept").glob("*/parsed.msgpack"))) == 1


def test_kept_parses_in_an_input_folder_are_not_input():
    Path("in").mkdir()
    busy_day("in/day.csv", 100)
    assert replay("in", "--parsed=in/kept").digest == replay("in", "--parsed=in/kept").digest


def test_orders_on_an_object_store_are_refused_without_opening_it(monkeypatch):
    monkeypatch.setattr("nmsim.inputs.uris._bucket", None)  # so that a failure reaches no host
    refused = refusal(busy_day("day.csv", 10), "--orders=s3://bucket/steps.yaml")
    assert "must be on this machine" in refused
