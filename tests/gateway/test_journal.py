"""Nothing acknowledged is lost, and nothing damaged is taken for sound."""

import gzip
import json
import os
import resource
from decimal import Decimal

import pyarrow.parquet as pq
import pytest
from grpc import insecure_channel
from grpc_health.v1 import health_pb2, health_pb2_grpc
from msgspec.structs import replace

from gateway.harness import command, eventually, refused, resting, take
from nmsim import InputError
from nmsim.audit import audit
from nmsim.client import Batch
from nmsim.gateway.storage.journal import Journal
from nmsim.gateway.storage.segments import FILE, MAGIC, Position, Reader
from nmsim.gateway.storage.setup import Setup
from nmsim.inputs.cluster import Symbol, default_cluster, load_cluster
from nmsim.v1 import market_data_pb2, market_data_pb2_grpc
from nmsim_core.model.times import clock

SETUP = Setup(default_cluster(), (Symbol("ABC"),), 0)
RECORDS = [[["clock", 1]], [["speed", 1, 2.0], ["clock", 2]], [["clock", 256]]]


def state(client):
    orders = client.orders(all=True)
    last = max(report.number for report in orders.values())
    books = [client.snapshot(symbol.name, depth=True) for symbol in client.symbols()]
    return orders, take(client.reports(), last), client.positions(), books, client.clock()


@pytest.mark.parametrize("under", ["nothing", "recording", "traders"])
def test_a_killed_server_comes_back_the_same(spawn, tmp_path, quotes, under):
    options = {
        "nothing": ["--symbols", "ABC,XYZ"],
        "recording": ["--replay", quotes, "--from", "10:01"],
        "traders": ["--symbols", "ABC,XYZ", "--simulate"],
    }[under]
    server = spawn("--journal", tmp_path / "journal", "--speed", 20, *options)
    client = server.client(team="red")
    symbols = [symbol.name for symbol in client.symbols()]
    for n in range(10):
        batch = Batch()
        for symbol in symbols:
            batch.order(f"{symbol}{n}", "ROUTER", "buy", 100, "9.95", symbol=symbol)
            batch.order(f"{symbol}-{n}", "NYSE", "sell", 100, type="market", symbol=symbol)
        client.send(batch)
    client.set_speed(0)
    client.wait("2s")
    for id in "abc":
        client.order(id, "EDGA", "sell", 100, "900.00", symbol="ABC")
    client.replace("a", 200)
    before = state(client)

    server.restart()
    assert state(client) == before
    taken = client.order("t", "EDGA", "buy", 900_000, "900.00", symbol="ABC", iso="iso", tif="ioc")
    assert taken[0].number == len(before[1]) + 1
    if under != "traders":  # their trades have set bands
        fills = {id: each.number for id, each in client.orders(all=True).items() if id in "abc"}
        assert sorted(fills, key=fills.get) == ["b", "c", "a"]
    seq = next(client.market_data("ABC")).seq
    client.until("10:01:50")
    assert under == "nothing" or next(client.market_data("ABC")).seq > seq + 10
    if under == "recording":
        assert client.snapshot().quotes["NASDAQ"].bid in (Decimal("11.09"), Decimal("11.10"))


def test_report_numbers_do_not_depend_on_the_strides_of_the_clock(serve, tmp_path):
    def start():
        return serve(["ABC", "XYZ"], journal=str(tmp_path))

    server = start()
    batch = Batch()
    for symbol in ("XYZ", "ABC"):
        batch.order(symbol, "ROUTER", "buy", 100, "10.00", symbol=symbol)
    reports = server.client().send(batch)
    server.stop()
    assert len(reports) > 2 and take(start().client().reports(), len(reports)) == reports


def opened(folder):
    journal = Journal(str(folder), SETUP)
    try:
        return list(journal.entries(Position()))
    finally:
        journal.close()


@pytest.fixture
def written(tmp_path):
    """A journal's bytes, and where each record ends."""
    journal = Journal(str(tmp_path), SETUP)
    assert list(journal.entries(Position())) == []
    ends = [os.path.getsize(journal.path)]
    for record in RECORDS:
        ends.append(ends[-1] + journal.commit(record, True))
    journal.close()
    return (tmp_path / FILE).read_bytes(), ends


@pytest.mark.parametrize("zeros", [0, 4096])
def test_a_torn_tail_of_any_length_is_cut(tmp_path, written, zeros):
    data, ends = written
    for length in range(len(data) + 1):
        (tmp_path / FILE).write_bytes(data[:length] + bytes(zeros))
        whole = sum(end <= length for end in ends[1:])
        assert opened(tmp_path) == [entry for record in RECORDS[:whole] for entry in record]
        assert (tmp_path / FILE).read_bytes() == data[: ends[whole]]


@pytest.mark.parametrize("harm", ["removed", "doubled", "swapped", "zeroed", "half zeroed"])
def test_a_record_missing_or_out_of_place_is_refused(tmp_path, written, harm):
    data, ends = written
    one, two, three = (data[ends[n] : ends[n + 1]] for n in range(3))
    rest = {
        "removed": three,
        "doubled": one + two + three,
        "swapped": three + two,
        "zeroed": bytes(len(two)) + three,
        "half zeroed": two[:-5] + bytes(5) + three,
    }
    damaged = data[: ends[1]] + rest[harm]
    (tmp_path / FILE).write_bytes(damaged)
    with pytest.raises(InputError, match=f"is damaged: the record at byte {ends[1]} "):
        opened(tmp_path)
    assert (tmp_path / FILE).read_bytes() == damaged


def test_damage_to_any_byte_is_refused_by_name_and_left_as_it_is(tmp_path, written):
    data, _ = written
    for at in range(len(data)):
        damaged = data[:at] + bytes([data[at] ^ 0x10]) + data[at + 1 :]
        (tmp_path / FILE).write_bytes(damaged)
        words = "is damaged: the record at byte"
        if at < len(MAGIC) + 2:
            words = "is not an nmsim journal" if at < len(MAGIC) else "formats up to 2"
        with pytest.raises(InputError, match=f"{FILE}.* {words}"):
            opened(tmp_path)
        assert (tmp_path / FILE).read_bytes() == damaged


def test_another_market_or_a_second_server_is_refused(serve, tmp_path):
    journal, file = str(tmp_path / "journal"), tmp_path / "cluster.yaml"
    first = serve(journal=journal)
    with pytest.raises(InputError, match="in use by another server"):
        serve(journal=journal)
    first.stop()
    file.write_text("latency: {default: 1ms}\n")
    with pytest.raises(InputError, match=rf"{FILE} .*\(latency changed\)"):
        serve(journal=journal, cluster=load_cluster(file))
    with pytest.raises(InputError, match=r"\(symbols changed\)"):
        serve("XYZ", journal=journal)
    with pytest.raises(InputError, match="takes the folder"):
        serve(journal=os.path.join(journal, FILE))
    assert serve(journal=journal).client().orders() == {}


def test_a_recording_whose_rows_have_changed_is_refused(spawn, tmp_path, quotes):
    """Its file may change in any way that leaves the rows the same."""
    file = tmp_path / "day.csv.gz"
    options = "--replay", file, "--speed", 0, "--journal", tmp_path / "journal"
    file.write_bytes(gzip.compress(quotes.read_bytes()))
    spawn(*options).stop()
    file.write_bytes(gzip.compress(quotes.read_bytes().replace(b"15.99,1,16", b"15.98,1,16")))
    result = command("serve", "--runtime", "embedded", "--port", 0, *options)
    assert result.returncode == 2 and "(the rows taken from day.csv.gz changed)" in result.stderr
    file.write_bytes(gzip.compress(quotes.read_bytes(), 1))
    spawn(*options)


def test_a_journal_with_no_fingerprint_opens_under_any(tmp_path, written):
    journal = Journal(str(tmp_path), replace(SETUP, recordings=(("quotes.csv", 7),), id="new"))
    assert len(list(journal.entries(Position()))) == 4
    journal.close()


@pytest.mark.parametrize("shown_by", ["clock", "snapshot", "stream", "metrics"])
def test_an_idle_market_shows_the_time_and_journals_it_first(spawn, tmp_path, shown_by):
    server = spawn("--symbols", "XYZ", "--journal", tmp_path, "--metrics-port", 0)
    client = server.client()
    snapshot = market_data_pb2_grpc.MarketDataServiceStub(client._channel).GetSnapshot
    show = {
        "clock": lambda: client.clock().time,
        "snapshot": lambda: snapshot(market_data_pb2.GetSnapshotRequest()).update.time,
        "stream": lambda: next(client.market_data()).time,
        "metrics": lambda: clock(round(server.metrics()["nmsim_clock_seconds"] * 1e6) * 1000),
    }[shown_by]
    shown = [show() for _ in range(3)]
    server.kill()
    with open(tmp_path / FILE, "rb") as file:
        *_, (_, journalled, _) = Reader(FILE, file).entries()
    assert shown[0] < shown[1] < shown[2] == clock(journalled)
    server.start()
    assert client.clock().time > shown[2]


def test_a_clock_stopped_just_after_an_order_comes_back_where_it_stopped(serve, tmp_path):
    server = serve(speed=0.001, journal=str(tmp_path))
    client = server.client()
    client.send(resting("a"))
    stopped = client.set_speed(0)
    server.stop()
    assert serve(journal=str(tmp_path)).client().clock() == stopped


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="it limits another process's files")
def test_a_full_disk_stops_acknowledgements(spawn, tmp_path):
    server = spawn("--symbols", "ABC", "--journal", tmp_path)
    client, acknowledged = server.client(), []
    room = (tmp_path / FILE).stat().st_size + 5000
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (room, room))
    reports, updates = client.reports(), client.market_data()
    next(updates)
    with refused("FAILED_PRECONDITION", "journal cannot be written"):
        for n in range(1000):
            acknowledged += client.send(resting([n]))
    for stream in (reports, updates):
        with refused("FAILED_PRECONDITION"):
            take(stream, 10_000)
    with insecure_channel(server.address, [("grpc.enable_http_proxy", 0)]) as channel:
        check, request = health_pb2_grpc.HealthStub(channel).Check, health_pb2.HealthCheckRequest()
        eventually(lambda: check(request).status == health_pb2.HealthCheckResponse.NOT_SERVING)
    assert f"{FILE} cannot be written" in server.log.read_text()
    server.restart()
    assert list(client.orders().values()) == acknowledged != []


def test_a_journal_replays_into_tables_while_its_server_runs(serve, tmp_path):
    server = serve(journal=str(tmp_path / "journal"))
    server.client(team="red").order("a", "BZX", "sell", 100, "10.00")
    server.client(team="blue").order("a", "ROUTER", "buy", 100, "10.00")
    result = command("replay", tmp_path / "journal", "--out", tmp_path / "run")
    assert result.returncode == 0, result.stderr
    (trade,) = pq.read_table(tmp_path / "run" / "trades").to_pylist()
    assert (trade["buy"], trade["sell"], trade["price"]) == ("blue:a", "red:a", Decimal(10))
    assert json.loads((tmp_path / "run" / "summary.json").read_text())["input_events"] == 2


def test_the_tables_end_where_the_servers_clock_did(spawn, tmp_path, quotes):
    """The server has read ahead to a bid that would take the order."""
    server = spawn("--replay", quotes, "--speed", 0, "--journal", tmp_path / "journal")
    client = server.client()
    client.until("10:00:03.5")
    client.order("a", "BZX", "sell", 100, "10.07")
    assert list(client.orders()) == ["a"]
    result = command("replay", tmp_path / "journal", "--out", tmp_path / "run")
    assert result.returncode == 0, result.stderr
    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert (summary["rows"]["trades"], summary["input_events"]) == (0, 4 + 1)
    times = pq.read_table(tmp_path / "run" / "quotes")["time"].to_pylist()
    assert "10:00:03.5" < f"{max(times):%H:%M:%S.%f}" <= client.clock().time
    assert audit(tmp_path / "run").findings == []
