"""Eight teams trade while the server and its actors are killed. NMSIM_SOAK=1 kills 20 of each."""

import os
import random
import re
import signal
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from gateway.harness import PATIENCE, command, eventually
from nmsim.audit import audit
from nmsim.client import Batch
from nmsim.runtime.actors import CHECKPOINT_ROUNDS

SOAK = os.environ.get("NMSIM_SOAK") == "1"
SYMBOLS = ("ABC", "XYZ")
MOST_BATCHES = 20_000

pytestmark = pytest.mark.skipif(not os.path.isdir("/proc/self"), reason="it reads /proc")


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
            self.answers += self.client.send(batch)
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
        for report in self.client.reports():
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
    # Some of Ray's helpers would take a minute to notice.
    for pid in started_by(server.process.pid):
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    server.start()


def kill_actor(server, dice):
    def rebuilds():
        client.snapshot("ABC", depth=True)  # it asks every venue, the idle ones too
        return server.log.read_text().count("rebuilt ")

    client = server.client()
    before = rebuilds()
    actors = [pid for pid, line in started_by(server.process.pid).items() if "NodeActor" in line]
    assert len(actors) == 5
    os.kill(dice.choice(actors), signal.SIGKILL)
    eventually(lambda: rebuilds() > before)


@pytest.mark.parametrize(
    ("runtime", "servers", "actors"),
    [("embedded", 20, 0), ("ray", 20, 20)] if SOAK else [("embedded", 3, 0), ("ray", 1, 3)],
)
def test_nothing_acknowledged_is_lost_or_repeated(spawn, tmp_path, runtime, servers, actors):
    cluster = tmp_path / "cluster.yaml"
    cluster.write_text("symbols: [{name: ABC, group: G3}, {name: XYZ}]\n")
    server = spawn("--journal", tmp_path / "journal", "--cluster", cluster, runtime=runtime)
    traders, stop, dice = [Trader(server, n) for n in range(8)], threading.Event(), random.Random(1)
    kills = [kill_server] * servers + [kill_actor] * actors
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
    assert len(rebuilt) == actors
    assert all(int(rounds) <= CHECKPOINT_ROUNDS for _, _, rounds in rebuilt)
    orders = sum(len(trader.sent) for trader in traders)
    print(f"{runtime}: {servers} server kills, {orders} orders, {printed} shares; {rebuilt=}")
