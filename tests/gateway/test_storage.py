"""What has left memory is still there, and a damaged file costs nothing that was acknowledged."""

import gzip
import json
import logging
import shutil
import sqlite3
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from gateway.harness import bids, command, eventually, refused, resting, take
from nmsim import InputError
from nmsim.audit import audit
from nmsim.client import Batch
from nmsim.client.admin import AdminClient
from nmsim.gateway import trading_service
from nmsim.gateway.storage import journal as journal_module
from nmsim.gateway.storage import snapshots
from nmsim.jobs.simulate.flow import SimulatedFlow
from nmsim.v1 import trading_pb2, trading_pb2_grpc
from nmsim_core.model.times import MINUTE
from nmsim_venues.trade_publisher import TradePublisher
from replay.running import nmsim


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "journal"


@pytest.fixture
def start(serve, folder, monkeypatch):
    monkeypatch.setattr(journal_module, "SEGMENT_BYTES", 3000)
    return lambda **more: serve(journal=str(folder), snapshot_every=20, **more)


def busy(client, rounds=12, name=""):
    for n in range(rounds):
        ids = [f"{name}{n}-{each}" for each in range(5)]
        client.send(resting(ids))
        client.order(f"{name}s{n}", "ROUTER", "sell", 150, "10.00", tif="ioc")
        client.send(Batch().cancel(ids[3]).cancel(ids[4]).replace(ids[2], 300))


def state(client):
    last = max(each.number for each in client.orders(all=True).values())
    book = client.snapshot(depth=True)
    return client.orders(all=True), take(client.reports(), last), client.positions(), book


def test_a_server_that_stores_answers_as_one_that_does_not(serve, start, monkeypatch):
    monkeypatch.setattr(trading_service, "ORDERS_A_PAGE", 7)
    seen = []
    for server in (serve(), serve(snapshot_every=10), start()):
        client, stub = server.client(), trading_pb2_grpc.TradingServiceStub(server.channel())
        once = trading_pb2.SendBatchRequest(batch=bids(["early"], request_id="r"))
        answers = [stub.SendBatch(once)]
        busy(client)
        answers += [
            stub.SendBatch(once),
            client.order("0-3", "BZX", "buy", 100, "10.00"),  # the same again
            client.order("0-4", "BZX", "buy", 200, "10.00"),  # another under a used id
            client.cancel("s0"),
            client.replace("1-3", 500),
            take(client.reports(after=17), 3),
            list(client.orders()),
        ]
        with refused("INVALID_ARGUMENT", "already been used"):
            stub.SendBatch(trading_pb2.SendBatchRequest(batch=bids(["other"], request_id="r")))
        seen.append((answers, state(client), list(client.orders(all=True))))
    assert seen[0] == seen[1] == seen[2]
    assert [each.event for each in seen[0][0][3]] == ["duplicate_rejected"]


def flip(path):
    data = bytearray(Path(path).read_bytes())
    data[len(data) // 2] ^= 1
    Path(path).write_bytes(data)


HARMS = {
    "nothing": lambda folder: None,
    "the last snapshot": lambda folder: flip(snapshots.listed(folder)[0].path),
    "every snapshot": lambda folder: [flip(each.path) for each in snapshots.listed(folder)],
    "no store": lambda folder: (folder / "store.sqlite").unlink(),
    "a garbled store": lambda folder: (folder / "store.sqlite").write_bytes(b"garbled" * 99),
    "archived segments": lambda folder: (folder / "segments" / "00000001.bin").unlink(),
    "half a rotation": lambda folder: (folder / "journal.bin").rename(folder / "journal.next"),
}


@pytest.mark.parametrize("harm", HARMS)
def test_it_comes_back_the_same(start, folder, harm):
    server = start()
    busy(server.client())
    before = state(server.client())
    server.stop()
    assert len(list(folder.glob("segments/*"))) > 1 and len(snapshots.listed(folder)) == 2
    HARMS[harm](folder)
    for name in "ab":
        server = start()
        assert state(server.client()) == before
        busy(server.client(), 3, name)
        before = state(server.client())
        server.stop()


def test_a_snapshot_makes_up_for_the_end_of_its_segment(serve, folder, caplog, tmp_path):
    server = serve(journal=str(folder))
    busy(server.client())
    before = state(server.client())
    server.stop()
    file = folder / "journal.bin"
    file.write_bytes(file.read_bytes()[:-900])
    for _ in range(2):
        server = serve(journal=str(folder))
        assert state(server.client()) == before
        server.stop()
    assert "has lost records" in caplog.text
    assert "00000001.bin is damaged" in nmsim("replay", folder, "--out", tmp_path / "run").stderr


def test_a_missing_segment_is_named_when_it_is_needed(start, folder):
    server = start()
    busy(server.client())
    server.stop()
    (folder / "segments" / "00000001.bin").unlink()
    shutil.rmtree(folder / "snapshots")
    with pytest.raises(InputError, match=r"00000001\.bin is missing"):
        start()


def test_archived_segments_give_the_same_tables(start, folder, tmp_path):
    def digest(*more):
        result = nmsim("replay", folder, *more, "--out", tmp_path / "run", "--force")
        return result.stdout.split("digest")[1] if not result.exit_code else result.stderr

    busy(start().client())
    whole, (first, second, *_) = digest(), sorted(folder.glob("segments/*"))
    second.with_suffix(".bin.gz").write_bytes(gzip.compress(second.read_bytes()))
    second.unlink()
    (tmp_path / "archive").mkdir()
    shutil.move(first, tmp_path / "archive")
    assert "00000001.bin is missing" in digest() and digest(tmp_path / "archive") == whole


def test_changed_rules_never_serve_another_history(serve, folder, tmp_path):
    server = serve(journal=str(folder))
    busy(server.client(), 2)
    before = state(server.client())
    killed = shutil.copytree(folder, tmp_path / "killed")
    server.stop()
    with pytest.MonkeyPatch.context() as patch:
        fill = TradePublisher.report_fill
        patch.setattr(
            TradePublisher, "report_fill", lambda *given: fill(*given[:-1], given[-1] + 1)
        )
        journalled = (killed / "journal.bin").read_bytes()
        with pytest.raises(
            InputError, match=r"another history.*report \d+ on order '0-0' with fee"
        ):
            serve(journal=str(killed))
        assert (killed / "journal.bin").read_bytes() == journalled
        result = nmsim("replay", killed, "--out", tmp_path / "run", "--strict")
        assert result.exit_code == 1 and "other_history" in result.stderr
        assert state(serve(journal=str(folder)).client()) == before
    assert state(serve(journal=str(killed)).client()) == before


def test_other_wording_is_no_other_history(serve, folder, monkeypatch):
    server = serve(journal=str(folder))
    busy(server.client(), 2)
    before = state(server.client())[1]
    server.stop()
    shutil.rmtree(folder / "snapshots")
    monkeypatch.setattr("nmsim_core.regnms.reporter.ON_REQUEST.reason", "as asked")
    assert state(serve(journal=str(folder)).client())[1] == before


def test_a_snapshot_that_fails_stops_nothing(start, folder, caplog):
    server = start()
    (folder / "snapshots").write_text("in the way")
    with caplog.at_level(logging.ERROR):
        busy(server.client())
    with AdminClient(server.address) as admin, refused("FAILED_PRECONDITION", "no snapshot"):
        admin.take_snapshot()
    before = state(server.client())
    server.stop()
    assert "no snapshot was taken" in caplog.text and state(start().client()) == before


def test_each_day_can_be_saved_without_the_segments_before_it(start, folder, tmp_path):
    flow = SimulatedFlow(1, 3 * MINUTE, team="sim")
    client = start(source=flow).client(team="red")
    for day in range(5):  # Tuesday to Saturday
        client.order(f"day{day}", "BZX", "buy", 100, "1.00")
        client.cancel("day0")
        for _ in range(6):
            client.wait("4h")
    assert client.orders(all=True)["day2"].rule == "NMS-11"
    assert command("replay", folder, "--out", tmp_path / "all").returncode == 0
    (folder / "segments" / "00000001.bin").unlink()
    result = command("replay", folder, "--date=2016-11-03", "--out", tmp_path / "day")
    assert result.returncode == 0 and not result.stderr

    def rows(run, table):
        found = pq.read_table(tmp_path / run / table).drop_columns("event_no").to_pylist()
        return [row for row in found if row["time"].day == 3]

    for table in ("orders", "trades", "quotes", "nbbo", "status"):
        assert rows("day", table) == rows("all", table) != []
    assert {row["time"].day for row in pq.read_table(tmp_path / "day/orders").to_pylist()} == {3}
    assert json.loads((tmp_path / "day/summary.json").read_text())["first_day"] == "2016-11-03"
    assert audit(tmp_path / "day").clean
    assert nmsim("report", tmp_path / "day").exit_code == 0
    assert "never in" in command("replay", folder, "--date=2017-01-03", "--out", tmp_path).stderr


def test_a_resend_just_after_a_snapshot_is_no_new_order_in_a_days_replay(serve, folder, tmp_path):
    server = serve(journal=str(folder))
    client = server.client()
    client.order("x", "BZX", "buy", 100, "10.00", tif="ioc")
    with AdminClient(server.address) as admin:
        admin.take_snapshot()
    client.order("x", "BZX", "buy", 100, "10.00", tif="ioc")
    client.wait("24h")
    client.send(resting("y"))
    client.wait("24h")
    result = nmsim("replay", folder, "--date=2016-11-02", "--out", tmp_path / "day", "--strict")
    assert result.exit_code == 0 and "played 1 event " in result.stdout


def test_a_stop_takes_a_snapshot_of_what_came_with_no_input(serve, folder):
    server = serve(journal=str(folder))
    server.client().send(resting("a"))
    with AdminClient(server.address) as admin:
        admin.take_snapshot()
    server.client().until("16:30")
    server.stop()
    assert snapshots.listed(folder)[0].number == 2


def test_requests_that_send_nothing_still_lead_to_a_snapshot(start, folder):
    client = start().client()
    for _ in range(30):
        client.mass_cancel()
    eventually(lambda: snapshots.listed(folder))


def test_a_store_that_cannot_be_read_refuses_and_does_not_hang(start, monkeypatch):
    def damaged(*_):
        raise sqlite3.DatabaseError("database disk image is malformed")

    client = start().client()
    monkeypatch.setattr("nmsim.gateway.storage.store.Store.orders", damaged)
    with refused("DATA_LOSS", "store cannot be read"):
        client.send(resting("a"))
