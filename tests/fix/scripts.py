"""Plays acceptance scripts against an acceptor that echoes, on a clock of its own."""

import re

from nmsim.fix.dictionary import HEADER, Dictionary, Field, Layout
from nmsim.fix.session import Admission, Connection, InMemory, Profile, Refusal
from nmsim.fix.wire import Framer, encode, seconds, timestamp

START = 1_800_000_000.0


def one_of(values):
    return {value: value for value in values}


FIELDS = {
    6: Field("AvgPx", "PRICE"),
    11: Field("ClOrdID", "STRING"),
    14: Field("CumQty", "QTY"),
    17: Field("ExecID", "STRING"),
    18: Field("ExecInst", "MULTIPLEVALUESTRING", {"1": "not held", "G": "all <or> none"}),
    20: Field("ExecTransType", "CHAR"),
    21: Field("HandlInst", "CHAR", one_of("123")),
    22: Field("IDSource", "STRING"),
    37: Field("OrderID", "STRING"),
    38: Field("OrderQty", "QTY"),
    39: Field("OrdStatus", "CHAR"),
    40: Field("OrdType", "CHAR", one_of("1234")),
    44: Field("Price", "PRICE"),
    54: Field("Side", "CHAR", one_of("125")),
    55: Field("Symbol", "STRING"),
    60: Field("TransactTime", "UTCTIMESTAMP"),
    126: Field("ExpireTime", "UTCTIMESTAMP"),
    146: Field("NoRelatedSym", "INT"),
    150: Field("ExecType", "CHAR"),
    151: Field("LeavesQty", "QTY"),
    167: Field("SecurityType", "STRING", one_of(["CS", "FUT", "OPT"])),
    311: Field("UnderlyingSymbol", "STRING"),
    320: Field("SecurityReqID", "STRING"),
    322: Field("SecurityResponseID", "STRING"),
    323: Field("SecurityResponseType", "INT"),
    336: Field("TradingSessionID", "STRING"),
    386: Field("NoTradingSessions", "INT"),
    393: Field("TotalNumSecurities", "INT"),
}
MESSAGES = {
    "D": Layout(
        "NewOrderSingle", (11, 21, 55, 54, 60, 40), (18, 38, 44, 126, 167, 386), {386: (336,)}
    ),
    "d": Layout(
        "SecurityDefinition", (320, 322, 393), (22, 55, 58, 146, 167, 323, 336), {146: (311,)}
    ),
    "8": Layout("ExecutionReport", (37, 17, 20, 150, 39, 55, 54, 151, 14, 6)),
}
PLAIN = Profile(Dictionary(FIELDS, MESSAGES), reset_on_logon=True)
ENVELOPE = {*HEADER.required, *HEADER.optional, 10}


class Echo:
    """One connection, with both its application and the client's view of it."""

    def __init__(self, profile=PLAIN, numbers=None, others=(), now=START):
        self.profile, self.numbers, self.others = profile, numbers or InMemory(), others
        self.now = now
        self.connection = Connection(self, now)
        self.seen, self.closes, self.unread = [], [], []

    def on_logon(self, message):
        known = (message.fields[49], message.fields[56]) == ("TW42", "ISLD")
        if not known or any(other.connection.logged_on for other in self.others):
            return Refusal()
        return Admission(self.profile, self.numbers)

    def on_ready(self):
        pass

    def on_message(self, message):
        get = message.fields.get
        if message.type not in ("D", "d"):
            body = [(45, get(34)), (58, "Unsupported Message Type"), (372, message.type), (380, 3)]
            self.connection.send("j", encode(body), self.now)
        elif get(97) != "Y" or get(11) not in self.seen:
            self.seen.append(get(11))
            body = sorted(pair for pair in message.pairs if pair[0] not in ENVELOPE)
            self.connection.send(message.type, encode(body), self.now, encode([(97, get(97))]))

    def on_close(self, reason):
        self.closes.append(reason)

    def read(self):
        messages = list(Framer().feed(self.connection.take_output()))
        assert None not in messages
        return messages

    def wait(self):
        """The next message, or None for the close, however long either takes."""
        self.unread += self.read()
        while not self.unread and not self.connection.closed:
            self.now = max(self.now, self.connection.deadline())
            self.connection.tick(self.now)
            self.unread += self.read()
        return self.unread.pop(0) if self.unread else None


def complete(line, now):
    """Fills in the times, and tags 9 and 10 where the line has none."""
    line = re.sub(r"<TIME([+-]\d+)?>", lambda at: timestamp(now + int(at[1] or 0))[:17], line)
    if "\x019=" not in line:
        first, rest = line.split("\x01", 1)
        length = len(re.sub(r"(?<=\x01)10=\d+\x01$", "", rest))
        line = f"{first}\x019={length}\x01{rest}"
    if "\x0110=" not in line:
        line += f"10={sum(line.encode('latin-1')) % 256:03d}\x01"
    return line.encode("latin-1")


def compare(message, line):
    assert message is not None, "closed"
    parts = complete(line, START).decode("latin-1")[:-1].split("\x01")
    expected = [(int(tag), value) for tag, value in (part.split("=", 1) for part in parts)]
    assert [tag for tag, _ in message.pairs] == [tag for tag, _ in expected], message
    for (tag, value), (_, wanted) in zip(message.pairs, expected, strict=True):
        if tag in (42, 52, 60, 122):
            assert seconds(value) is not None, message
        elif tag != 10:  # the framer has checked it
            assert value == wanted, message


def play(text):
    clients, numbers, now = {}, InMemory(), START
    for line in text.split("\n"):
        step = re.fullmatch(r"([iIeE])(?:(\d),)?(.*)", line.rstrip("\r"))
        if not step:
            assert not line.strip() or line.startswith("#"), line
            continue
        action, name, rest = step.groups("1")
        if (action, rest) == ("i", "CONNECT"):
            clients[name] = Echo(PLAIN, numbers, clients.values(), now)
            continue
        client = clients[name]
        client.now = now
        if action == "i":
            client.connection.lost()
        elif action == "I":
            client.connection.receive(complete(rest, now), now)
        elif action == "E":
            compare(client.wait(), rest)
        else:
            assert client.wait() is None
            # Closing at last for want of a Logon would hide that a bad one was let pass.
            assert client.closes or client.now == now
        now = client.now
