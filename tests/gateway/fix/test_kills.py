"""A session trades while the server is killed. NMSIM_SOAK=1 kills it twenty times."""

import contextlib
import os
import random
from collections import Counter

import pyarrow.parquet as pq

from gateway.fix.harness import fix_address_of
from gateway.harness import command
from nmsim.fix.wire import encode, frame

KILLS = 20 if os.environ.get("NMSIM_SOAK") == "1" else 3


def as_a_duplicate(data):
    fields = [each.split("=", 1) for each in data.decode().split("\x01")[2:-2]]
    return frame(encode([*fields[:5], (43, "Y"), (122, fields[4][1]), *fields[5:]]))


def test_no_execution_report_is_lost_or_repeated(spawn, log_on, tmp_path):
    options = "--symbols=ABC", "--speed=0", "--fix-port=0", "--snapshot-every=100"
    server, dice = spawn(*options, "--journal", tmp_path / "journal"), random.Random(1)
    sent, heard, seen, next_out, placed = {}, {}, set(), 1, 0

    def hear(peer):
        fields = peer.next()
        assert fields[35] not in "35j", fields
        seen.update(range(int(fields[34]), int(fields.get(36, int(fields[34]) + 1))))
        if fields[35] == "2":
            for number in range(int(fields[7]), int(fields[16]) + 1):
                peer.socket.sendall(as_a_duplicate(sent[number]) if number in sent else gap(number))
        elif fields[35] == "8":
            said = {tag: fields[tag] for tag in fields.keys() - {9, 10, 43, 52, 122}}
            assert 43 in fields or int(fields[34]) not in heard, "a number was used twice"
            assert heard.setdefault(int(fields[34]), said) == said
        return fields

    def gap(number):
        was, peer.next_out = peer.next_out, number
        data = peer.framed("4", {123: "Y", 36: number + 1})
        peer.next_out = was
        return as_a_duplicate(data)

    for round in range(KILLS + 1):
        peer = log_on(fix_address_of(server), more={8013: "N"}, next_out=next_out)
        assert peer.answer[35] == "A" and int(peer.answer[34]) > max(heard, default=0)
        before = set(range(1, int(peer.answer[34]) + 1))
        peer.send("2", {7: min(before - seen), 16: max(before)})
        peer.send("H", {11: f"up{round}"})
        while hear(peer).get(11) != f"up{round}":
            pass
        while not before <= seen:
            hear(peer)
        if round == KILLS:
            peer.send("H", {11: "end"})
            while hear(peer).get(11) != "end":
                pass
            break
        for _ in range(300):
            number, placed = peer.next_out, placed + 1
            terms = peer.terms(placed, dice.choice("12"), 100, f"10.{dice.randint(1, 4)}0")
            sent[number] = peer.framed("D", terms)
            peer.socket.sendall(sent[number])
        for _ in range(dice.randint(0, 200)):
            hear(peer)
        next_out = peer.next_out
        server.kill()
        with contextlib.suppress(OSError):
            peer.socket.close()
        server.start()

    reports = [each for each in heard.values() if each[20] == "0"]
    assert len({each[17] for each in reports}) == len(reports)
    acknowledged = Counter(each[11] for each in reports if each[150] == "0")
    assert acknowledged == Counter(map(str, range(1, placed + 1)))
    assert command("replay", tmp_path / "journal", "--out", tmp_path / "run").returncode == 0
    rows = pq.read_table(tmp_path / "run" / "orders").to_pylist()
    fills = Counter((row["order"], row["last_qty"]) for row in rows if row["event"] == "fill")
    assert fills and fills == Counter((f"firm:{e[11]}", int(e[32])) for e in reports if 32 in e)
    print(f"{KILLS} kills, {placed} orders, {len(reports)} reports")
