"""QuickFIX sweeps three venues with Trade-at ISOs, trades a block, and then marks one falsely.

Start `nmsim serve --fix-port 9878 --group G3 --symbols ABC --speed 0 --runtime embedded`, and run
`python examples/fix/sweep.py 9878`. It needs the `quickfix` module, as from `quickfix-tls`.
"""

import queue
import subprocess
import sys
import tempfile
from pathlib import Path

import quickfix as fix

VENUES = ("BATS", "EDGA", "XNYS")
BUY, SELL = "1", "2"
SETTINGS = """[DEFAULT]
ConnectionType=initiator
BeginString=FIX.4.2
SocketConnectHost=127.0.0.1
SocketConnectPort={port}
StartTime=00:00:00
EndTime=00:00:00
HeartBtInt=30
ReconnectInterval=1
"""
SESSION = "[SESSION]\nSenderCompID={team}\nTargetCompID={venue}\nDataDictionary={dictionary}\n"


class Firm(fix.Application):
    def __init__(self) -> None:
        super().__init__()
        self.heard: queue.SimpleQueue[dict[str, str]] = queue.SimpleQueue()

    def onLogon(self, session: fix.SessionID) -> None:
        self.heard.put({})

    def fromApp(self, message: fix.Message, session: fix.SessionID) -> None:
        self.heard.put(dict(each.split("=", 1) for each in message.toString().split("\x01")[:-1]))

    def toAdmin(self, message: fix.Message, session: fix.SessionID) -> None:
        if message.getHeader().getField(35) == "3":
            print("QuickFIX rejected a message:", message.getField(58))

    def ignore(self, *arguments: object) -> None:
        pass

    onCreate = onLogout = fromAdmin = toApp = ignore


def send(team: str, venue: str, id: str, side: str, qty: int, more: dict[int, str]) -> None:
    """A limit order at $10.05. The NYSE needs a trading session and a capacity."""
    message = fix.Message()
    message.getHeader().setField(35, "D")
    fields = {11: id, 55: "ABC", 54: side, 38: str(qty), 40: "2", 44: "10.05", 59: "0"}
    fields |= {386: "1", 336: "2", 528: "A"} if venue == "XNYS" else {47: "A", 9303: "B"}
    for tag, value in (fields | more).items():
        message.setField(tag, value)
    message.setField(fix.TransactTime())
    fix.Session.sendToTarget(message, fix.SessionID("FIX.4.2", team, venue))


def trade(firm: Firm) -> None:
    def offer(venue: str, id: str, qty: int, more: dict[int, str]) -> None:
        send("MAKER", venue, id, SELL, qty, more)
        while firm.heard.get(timeout=30)["11"] != id:
            pass

    def buy(title: str, sizes: dict[str, int], more: dict[int, str]) -> None:
        for venue, qty in sizes.items():
            send("TAKER", venue, f"{title}-{venue}", BUY, qty, {59: "3"} | more)
        ended = []
        while len(ended) < len(sizes):
            report = firm.heard.get(timeout=30)
            if report["56"] == "TAKER" and report["39"] in "248":
                ended.append(f"{report['11']}: filled {report['14']} {report.get('58', '')}")
        print(*sorted(each.strip() for each in ended), sep="\n")

    offer("BATS", "hidden", 6000, {9479: "I"})
    offer("EDGA", "shown-1", 100, {})
    offer("XNYS", "shown-2", 200, {})
    buy("plain", {"BATS": 600}, {})
    buy("sweep", {"EDGA": 100, "XNYS": 200, "BATS": 600}, {18: "y"})
    offer("EDGA", "shown-3", 100, {})
    buy("block", {"BATS": 5000}, {})
    offer("XNYS", "shown-4", 300, {})
    buy("false", {"BATS": 100}, {18: "y"})


def main(port: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        text = SETTINGS.format(port=port)
        for dialect, venues in (("cboe", VENUES[:2]), ("nyse", VENUES[2:])):
            file = Path(folder, f"{dialect}.xml")
            command = [sys.executable, "-m", "nmsim", "fix-dictionary", dialect]
            file.write_bytes(subprocess.check_output(command))
            for team in ("MAKER", "TAKER"):
                text += "".join(SESSION.format(team=team, venue=v, dictionary=file) for v in venues)
        Path(folder, "settings").write_text(text)
        firm, store = Firm(), fix.MemoryStoreFactory()
        settings = fix.SessionSettings(str(Path(folder, "settings")))
        initiator = fix.SocketInitiator(firm, store, settings)
        initiator.start()
        try:
            for _ in range(2 * len(VENUES)):
                firm.heard.get(timeout=30)
            trade(firm)
        finally:
            initiator.stop()


if __name__ == "__main__":
    main(sys.argv[1])
