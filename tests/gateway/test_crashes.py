"""Eight teams trade while the server and its actors are killed. NMSIM_SOAK=1 kills over 200."""

import os
import random
import re
import resource
import signal
import subprocess
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from gateway.harness import NMSIM, PATIENCE, Process, command, eventually
from nmsim.audit import audit
from nmsim.client import Batch, ServerError
from nmsim.runtime.actors import CHECKPOINT_ROUNDS
from nmsim.v1 import trading_pb2
from release.frozen import FILES, JOURNALS

SOAK = os.environ.get("NMSIM_SOAK") == "1"
SYMBOLS = ("ABC", "XYZ")
MOST_BATCHES = 20_000

pytestmark = pytest.mark.skipif(not os.path.isdir("/proc/self"), reason="it reads /proc")


def despite_a_full_disk(call):
    while True:
        try:
            return call()
        except ServerError as error:
            if error.code != "FAILED_PRECONDITION":
                raise
        time.sleep(0.05)


class Trader:
    def __init__(self, server, number):
        self.team = f"team{number}"
        self.client = server.client(team=self.team)
        self._dice = random.Random(number)
        self.batches = 0
        self.sent = []
        self.answers = []
        self.streamed = []

    def trade(self, stop):
        while self.batches < MOST_BATCHES and not stop.wait(0.01):
            batch = Batch()
            for _ in range(3):
                self._add(batch)
            # On a full disk it is refused, and may or may not have been journalled.
            request = trading_pb2.TradeRequest(batch=batch._batch)
            request.batch.request_id = str(self.batches)
            self.answers += despite_a_full_disk(partial(self.client._trade, request))
            self.batches += 1

    def _add(self, batch):
        dice = self._dice
        if self.sent and dice.random() < 0.3:
            id = dice.choice(self.sent[-10:])
            batch.cancel(id) if dice.random() < 0.7 else batch.replace(id, dice.randint(1, 9) * 100)
            return
        self.sent.append(str(len(self.sent)))
        venue = dice.choice(("BZX", "EDGA", "NYSE", "ROUTER"))
        words = dice.choice(({}, {}, {"tif": "ioc"}, {"hidden": venue != "ROUTER"}))
        side, qty = dice.choice(("buy", "sell")), dice.randint(1, 5) * 100
        price = f"10.{dice.randint(2, 8) * 5}"
        batch.order(self.sent[-1], venue, side, qty, price, symbol=dice.choice(SYMBOLS), **words)

    def listen(self):
        despite_a_full_disk(self._listen)

    def _listen(self):
        for report in self.client.reports(len(self.streamed)):
            self.streamed.append(report)

    def check(self, rows):
        """`rows` are the journal's own account of every order."""
        assert [each.number for each in self.streamed] == list(range(1, len(self.streamed) + 1))
        assert all(self.streamed[each.number - 1] == each for each in self.answers)
        events = Counter((each.event, each.order) for each in self.streamed)
        assert [events["accepted", id] + events["rejected", id] for id in self.sent] == [1] * len(
            self.sent
        )
        assert Counter((r.order, r.event, r.filled, r.leaves) for r in self.streamed) == Counter(
            (row["order"].partition(":")[2], row["event"], row["filled"], row["leaves"])
            for row in rows
            if row["order"].startswith(f"{self.team}:")
            and not row["parent"]
            and row["event"] != "passed_over"
        )


def started_by(leader):
    """The command line of each live process in the session that the server leads."""
    found = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, _, session = stat.read_text().rpartition(")")[2].split()[:4]
            if int(session) == leader and state != "Z":
                found[int(stat.parent.name)] = (stat.parent / "cmdline").read_text()
    return found


def kill_server(server, dice):
    server.kill()
    eventually(lambda: not started_by(server.process.pid))
    server.start()


def kill_in_a_snapshot(server, dice):
    """As soon as its store or its file is seen to change."""
    files = [server.log.parent / "journal" / name for name in ("store.sqlite-wal", "snapshots")]
    file = dice.choice(files)
    changed = eventually(lambda: file.exists() and file.stat().st_mtime_ns)
    deadline = time.monotonic() + PATIENCE
    while file.stat().st_mtime_ns == changed:
        assert time.monotonic() < deadline
    kill_server(server, dice)


def kill_on_a_full_disk(server, dice):
    failures = server.log.read_text().count("cannot be written")
    room = (server.log.parent / "journal" / "journal.bin").stat().st_size + dice.randint(0, 3000)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (room, room))
    eventually(lambda: server.log.read_text().count("cannot be written") > failures)
    kill_server(server, dice)


def freeze_actor(server, dice):
    kill_actor(server, dice, signal.SIGSTOP)


def kill_actor(server, dice, how=signal.SIGKILL):
    def rebuilds():
        client.snapshot("ABC", depth=True)  # it asks every venue, the idle ones too
        return server.log.read_text().count("rebuilt ")

    client = server.client()
    before = rebuilds()
    actors = [pid for pid, line in started_by(server.process.pid).items() if "NodeActor" in line]
    assert len(actors) == 5
    os.kill(victim := dice.choice(actors), how)
    eventually(lambda: rebuilds() > before)
    eventually(lambda: victim not in started_by(server.process.pid))


KILLS = (kill_server, kill_in_a_snapshot, kill_on_a_full_disk, kill_actor, freeze_actor)
# How many of each.
PLANS = {"embedded": (2, 2, 1, 0, 0), "ray": (1, 0, 0, 2, 1)}
if SOAK:
    PLANS = {"embedded": (90, 50, 20, 0, 0), "ray": (6, 4, 2, 10, 2)}


@pytest.mark.parametrize("runtime", PLANS)
def test_nothing_acknowledged_is_lost_or_repeated(spawn, tmp_path, runtime):
    cluster = tmp_path / "cluster.yaml"
    cluster.write_text("symbols: [{name: ABC, group: G3}, {name: XYZ}]\n")
    server = spawn(
        "--journal",
        tmp_path / "journal",
        "--cluster",
        cluster,
        "--snapshot-every=150",
        runtime=runtime,
    )
    traders, stop, dice = [Trader(server, n) for n in range(8)], threading.Event(), random.Random(1)
    kills = [kill for kill, count in zip(KILLS, PLANS[runtime], strict=True) for _ in range(count)]
    dice.shuffle(kills)

    def go_on():
        goals = [trader.batches + dice.randint(2, 6) for trader in traders]
        for trader, goal, work in zip(traders, goals, trading, strict=True):
            eventually(lambda t=trader, g=goal, w=work: t.batches >= g or w.done())
            assert not work.done(), work.result()

    with ThreadPoolExecutor(16) as pool:
        listening = [pool.submit(trader.listen) for trader in traders]
        trading = [pool.submit(trader.trade, stop) for trader in traders]
        try:
            for kill in kills:
                go_on()
                kill(server, dice)
            go_on()
            stop.set()
            for work in trading:
                work.result(PATIENCE)
            traders[0].client.set_speed(0)
            traders[0].client.wait("1s")
            for trader, work in zip(traders, listening, strict=True):
                last = trader.client.cancel("the end")[0].number
                eventually(lambda t=trader, n=last, w=work: len(t.streamed) >= n or w.done())
            held = [each for trader in traders for each in trader.client.positions().values()]
        finally:
            stop.set()
            for trader in traders:
                trader.client.close()
    for work in listening:
        work.result()

    result = command("replay", tmp_path / "journal", "--out", tmp_path / "run")
    assert result.returncode == 0, result.stderr
    rows = pq.read_table(tmp_path / "run" / "orders").to_pylist()
    for trader in traders:
        trader.check(rows)
    printed = sum(pq.read_table(tmp_path / "run" / "trades")["qty"].to_pylist())
    assert sum(each.bought for each in held) == sum(each.sold for each in held) == printed > 0
    assert audit(tmp_path / "run").findings == []
    rebuilt = re.findall(r"rebuilt (\w+) in (\S+) s.* (\d+) rounds", server.log.read_text())
    assert len(rebuilt) == sum(PLANS[runtime][3:])
    assert all(int(rounds) <= CHECKPOINT_ROUNDS for _, _, rounds in rebuilt)
    orders = sum(len(trader.sent) for trader in traders)
    print(f"{runtime}: kills {PLANS[runtime]}, {orders} orders, {printed} shares; {rebuilt=}")


def test_a_migration_that_is_killed_or_runs_out_of_room_loses_nothing(tmp_path):
    original, dice, answers = (FILES / "teams.journal").read_bytes(), random.Random(1), []
    tokens = re.findall(r"token: ([\w-]+)", (FILES / "tokens.yaml").read_text())
    for number in range(21 if SOAK else 4):
        folder = tmp_path / str(number)
        folder.mkdir()
        (folder / "journal.bin").write_bytes(original)
        options = [*JOURNALS["teams"], "--journal", folder]
        command = [*NMSIM, "serve", "--runtime=embedded", "--port=0", *map(str, options)]
        if number % 4 == 1:
            limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (dice.randint(9, 3000),) * 2)
            result = subprocess.run(
                command, capture_output=True, preexec_fn=limit, timeout=PATIENCE
            )
            assert b"cannot be migrated, and is as it was" in result.stderr
        elif number:
            awaited = folder / dice.choice(["journal.next", "journal-format-1.bin"])
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
                while not (awaited.exists() or (folder / "journal-format-1.bin").exists()):
                    assert process.poll() is None
                process.kill()
        server = Process(tmp_path / "log", *options)
        try:
            answers.append([server.client(token=token).orders(all=True) for token in tokens])
        finally:
            server.stop()
        assert answers[-1] == answers[0] and any(answers[0])
        assert (folder / "journal-format-1.bin").read_bytes() == original
    assert "played under today's rules" in (tmp_path / "log").read_text()
