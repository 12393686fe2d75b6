import re
import socket

from gateway.harness import PATIENCE
from nmsim.fix.initiator import Initiator

NYSE_NEEDS = {386: 1, 336: 2, 528: "A"}


def connect(address):
    host, port = address.split(":")
    return socket.create_connection((host, int(port)), PATIENCE)


def fix_address_of(process):
    return re.findall(r"FIX on (\S+)", process.log.read_text())[-1]


class Peer(Initiator):
    def __init__(self, connection, sender, target, next_out=1):
        super().__init__(connection, sender, target, next_out)
        self.target = target

    def logon(self, more=None):
        self.send("A", {**(more or {}), 98: 0, 108: 60})
        return self.next()

    def next(self):
        return self.receive(PATIENCE).fields

    def terms(self, id, side=1, qty=100, price="10.00", more=None):
        fields = {11: id, 55: "ABC", 54: side, 38: qty, 40: 2, 44: price, 59: 0}
        return fields | (NYSE_NEEDS if self.target == "XNYS" else {}) | (more or {})

    def order(self, *terms, **named):
        return self.ask("D", self.terms(*terms, **named))

    def ask(self, type, fields):
        self.send(type, fields)
        return self.drain()

    def drain(self):
        """All up to the answer to an order status request, which is read in a later turn."""
        found = []
        for _ in range(2):
            self.send("H", {11: "drain"})
            while 43 in (fields := self.next()) or not _answers_drain(fields):
                found.append(fields)
        return found


def column(messages, *tags):
    rows = [tuple(each.get(tag) for tag in tags) for each in messages]
    return rows if len(tags) > 1 else [row[0] for row in rows]


def _answers_drain(fields):
    return fields.get(11) == "drain" or fields.get(372) == "H"
