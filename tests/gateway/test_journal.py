"""Nothing acknowledged is lost, and nothing damaged is taken for sound."""

import json
import os
import resource
import shutil
from decimal import Decimal
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from grpc import insecure_channel
from grpc_health.v1 import health_pb2, health_pb2_grpc

from gateway.harness import command, eventually, refused, resting, take
from nmsim import InputError
from nmsim.client import Batch
from nmsim.cluster import Symbol, default_cluster, load_cluster
from nmsim.gateway.journal import FILE, MAGIC, Journal, Setup

SETUP = Setup(default_cluster(), (Symbol("ABC"),), 0)
RECORDS = [[["clock", 1]], [["speed", 1, 2.0], ["clock", 2]], [["clock", 3]]]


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
        return list(journal.entries())
    finally:
        journal.close()


@pytest.fixture
def written(tmp_path):
    """A journal's bytes, and where each record ends."""
    journal = Journal(str(tmp_path), SETUP)
    assert list(journal.entries()) == []
    ends = [os.path.getsize(journal.path)]
    for record in RECORDS:
        ends.append(ends[-1] + journal.commit(record, True))
    journal.close()
    return (tmp_path / FILE).read_bytes(), ends


def test_a_torn_tail_of_any_length_is_cut(tmp_path, written):
    data, ends = written
    for length in range(len(data) + 1):
        (tmp_path / FILE).write_bytes(data[:length])
        whole = sum(end <= length for end in ends[1:])
        assert opened(tmp_path) == [entry for record in RECORDS[:whole] for entry in record]
        assert (tmp_path / FILE).read_bytes() == data[: ends[whole]]
    (tmp_path / FILE).write_bytes(data + bytes(4096))
    assert len(opened(tmp_path)) == 4 and (tmp_path / FILE).read_bytes() == data


def test_damage_to_any_byte_is_refused_by_name_and_left_as_it_is(tmp_path, written):
    data, _ = written
    for at in range(len(data)):
        damaged = data[:at] + bytes([data[at] ^ 0x10]) + data[at + 1 :]
        (tmp_path / FILE).write_bytes(damaged)
        words = "is damaged: the record at byte"
        if at < len(MAGIC) + 2:
            words = "is not an nmsim journal" if at < len(MAGIC) else "formats up to 1"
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


def test_a_journal_of_format_1_still_opens(tmp_path):
    """Never write this file again. It has every kind of entry."""
    shutil.copy(Path(__file__).parent / "format-1.journal", tmp_path / FILE)
    result = command("replay", tmp_path, "--out", tmp_path / "run")
    assert result.returncode == 0, result.stderr
    trades = pq.read_table(tmp_path / "run" / "trades").to_pylist()
    assert [(each["venue"], each["qty"], each["buy"], each["sell"]) for each in trades] == [
        ("BZX", 100, "blue:b", "red:a"),
        ("EDGA", 100, "blue:c", "sim:1"),
        ("ARCA", 700, None, None),
    ]
    orders = pq.read_table(tmp_path / "run" / "orders").to_pylist()
    assert [each["status"] for each in orders if each["order"] == "red:a"][-1] == "cancelled"
    quoting = set(pq.read_table(tmp_path / "run" / "quotes")["venue"].to_pylist())
    assert quoting == {"BZX", "EDGA", "NASDAQ", "ARCA", "NYSE"}
