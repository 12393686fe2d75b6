"""`nmsim conform --fix`, against small routers that speak only FIX."""

import contextlib
import socket
import subprocess
from decimal import Decimal

import pytest

from gateway.fix.harness import Peer, connect
from gateway.harness import NMSIM, PATIENCE

TARGETS = {"BZX": "BATS", "NYSE": "XNYS"}


class OutsideRouter:
    """Takes the best quote, one at a time; or has one fault."""

    def __init__(self, address, stack, fault):
        self.address, self.stack, self.fault, self.peers, self.sent = address, stack, fault, {}, 0

    def peer(self, venue):
        if venue not in self.peers:
            connection = self.stack.enter_context(connect(self.address))
            self.peers[venue] = Peer(connection, "outside", TARGETS.get(venue, venue))
            self.peers[venue].logon()
        return self.peers[venue]

    def quotes(self, symbol, buy):
        peer = self.peer("ROUTER")
        peer.send("V", {262: "q", 263: 0, 264: 1, 267: 1, 269: int(buy), 146: 1, 55: symbol})
        values = [value for tag, value in peer.receive(PATIENCE).pairs if tag in (270, 271, 275)]
        peer.next()
        found = zip(map(Decimal, values[::3]), map(int, values[1::3]), values[2::3], strict=True)
        return sorted((each for each in found if each[2] != "NBBO"), reverse=not buy)

    def route(self, parent):
        buy, left, limit = parent[54] == "1", int(parent[38]), Decimal(parent.get(44, 0))
        while left and self.fault != "idle":
            quotes = [
                each
                for each in self.quotes(parent[55], buy)
                if not limit
                or self.fault == "greedy"
                or (each[0] <= limit) == buy
                or each[0] == limit
            ]
            if not quotes:
                return
            price, size, venue = quotes[-1 if self.fault == "liar" else 0]
            self.sent += 1
            more = {55: parent[55], 59: 3, 18: "f" if self.fault == "liar" else None}
            reports = self.peer(venue).order(self.sent, parent[54], min(left, size), price, more)
            if not (filled := int(reports[-1][14])):
                return
            left -= filled


@pytest.mark.parametrize(
    ("fault", "case", "words"),
    [
        (None, "sweep", " passed, 0 failed"),
        ("liar", "sweep.best_price/C", "FAIL NMS-5 false_iso"),
        ("greedy", "sweep.limit/C", "FAIL NMS-10 beyond_limit"),
        ("idle", "sweep.limit/C", "FAIL ROUTER-4 untaken"),
    ],
)
def test_an_outside_router_is_judged(fault, case, words):
    with contextlib.ExitStack() as stack:
        listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        options = f"--case={case} --fix=127.0.0.1:{listener.getsockname()[1]} --fix-port={port}"
        suite = stack.enter_context(
            subprocess.Popen(
                [*NMSIM, "conform", *options.split()], stdout=subprocess.PIPE, text=True
            )
        )
        stack.callback(suite.kill)
        listener.settimeout(PATIENCE)
        parents = Peer(stack.enter_context(listener.accept()[0]), "ROUTER", "NMSIM")
        router = OutsideRouter(f"127.0.0.1:{port}", stack, fault)
        assert parents.next()[35] == "A"
        parents.send("A", {98: 0, 108: 30})
        while (parent := parents.next())[35] == "D":
            router.route(parent)
            parents.send("8", {11: parent[11], 39: 4})
        output = suite.communicate(timeout=PATIENCE)[0]
    assert words in output and suite.returncode == bool(fault), output
