"""The conformance suite for a router in another process: parents out by FIX, children back in."""

from __future__ import annotations

import contextlib
import datetime
import socket
import time
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyarrow.parquet as pq

from nmsim.audit import audit
from nmsim.client import Client
from nmsim.conformance.checks import Fault, judge
from nmsim.conformance.suite import Verdict
from nmsim.conformance.trial import Played, Trial, is_for_a_parent, words_in
from nmsim.fix.dialects.table import SIDE
from nmsim.fix.initiator import Initiator
from nmsim.fix.wire import timestamp
from nmsim.gateway.journal_replay import replay_journal
from nmsim.gateway.server import Server, Settings
from nmsim.gateway.storage.setup import Setup
from nmsim.inputs.errors import InputError
from nmsim.market.market import read_market
from nmsim.results.types import Order, Report
from nmsim.tables.folder import RunFolder

SENDER, TARGET = "NMSIM", "ROUTER"
# All in real seconds: for the router to start; for a parent to end; for market data to reach the
# router; and the silence after which a Day parent is taken to be resting.
_TO_CONNECT, _TO_END, _FOR_DATA, _QUIET = 60.0, 5.0, 0.05, 0.5
_TEAM = "conform"
_ISO_WINDOW = datetime.timedelta(seconds=1)
_SIDES = {each.words["side"]: code for code, each in SIDE.values.items() if each.words}
_ENDED = ("2", "3", "4", "8")


def playable(trials: Sequence[Trial]) -> list[Trial]:
    """The others hang on the market's own clock, which an outside router does not follow."""
    verbs = {"order", "quote", "report"}
    return [
        trial
        for trial in trials
        if {step.verb for step in trial.case.steps} <= verbs
        and sum(map(is_for_a_parent, trial.case.steps)) == 1
    ]


def run_over_fix(
    router: tuple[str, int], port: int, trials: Sequence[Trial], tell: Callable[[str], None]
) -> Verdict:
    """The venues listen on `port`. Each trial has a symbol of its own: S1, S2 and so on."""
    symbols = {f"S{number}": trial for number, trial in enumerate(trials, 1)}
    listed = [
        {"name": name, "group": trial.group}
        | ({"prev_close": trial.case.prev_close} if trial.case.prev_close else {})
        for name, trial in symbols.items()
    ]
    with TemporaryDirectory(prefix="nmsim-") as folder:
        journal, run = Path(folder, "journal"), Path(folder, "run")
        settings = Settings("embedded", speed=0, journal=str(journal), fix_port=port)
        server = Server(Setup(*read_market(listed)), None, settings)
        with server.in_background() as address, Client(address, team=_TEAM) as client:
            tell(f"the venues are on {server.fix_address}, with symbols S1 to S{len(trials)}")
            tell(f"waiting up to {_TO_CONNECT:.0f} seconds for the router")
            with _logged_on(router) as parents:
                outcomes = [_play(client, parents, *each) for each in symbols.items()]
        replay_journal(str(journal / "journal.bin"), RunFolder(run), False)
        findings = audit(run, iso_window=_ISO_WINDOW).findings
        children: dict[str, list[dict[str, Any]]] = {name: [] for name in symbols}
        for row in pq.read_table(run / "orders").to_pylist():
            if not row["order"].startswith(f"{_TEAM}:") and not row["parent"]:
                children[row["symbol"]].append(row)
    failures = []
    for symbol, (played, faults) in zip(symbols, outcomes, strict=True):
        faults += _add_children(played, children[symbol])
        failures += judge(played, [each for each in findings if each.symbol == symbol], faults)
    return Verdict(trials, failures)


@contextlib.contextmanager
def _logged_on(router: tuple[str, int]) -> Iterator[Initiator]:
    deadline, where = time.monotonic() + _TO_CONNECT, f"the router at {router[0]}:{router[1]}"
    try:
        while True:
            try:
                connection = socket.create_connection(router, _TO_END)
                break
            except ConnectionRefusedError:
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.2)
        with contextlib.closing(Initiator(connection, SENDER, TARGET)) as parents:
            parents.send("A", {98: 0, 108: 30, 141: "Y"})
            if (answer := parents.receive(_TO_CONNECT)).type != "A":
                raise InputError(f"{where} refused the Logon: {answer.fields.get(58, '')!r}")
            yield parents
    except OSError as error:
        raise InputError(f"{where}: {error.strerror or error}") from None


def _play(
    client: Client, parents: Initiator, symbol: str, trial: Trial
) -> tuple[Played, list[Fault]]:
    *steps, last = trial.steps()
    for step in steps:
        said = words_in(trial, step, symbol)
        said |= {"id": f"{symbol}-{said['id']}"} if "id" in said else {}
        getattr(client, step.verb)(**said)
    client.wait("2s")
    bands, words = client.snapshot(symbol).bands, last.words
    time.sleep(_FOR_DATA)
    order = {55: symbol, 54: _SIDES[words["side"]], 38: words["qty"], 60: timestamp(time.time())}
    terms = {21: 1, 40: 2 if words["price"] else 1, 44: words["price"], 47: "A"}
    terms |= {59: 3 if words["tif"] == "ioc" else 0, 100: words.get("target")}
    parents.send("D", {11: symbol, **order, **terms, 9400: words.get("strategy", "").upper()})
    ended = _ends(parents, symbol, _TO_END if words["tif"] == "ioc" else _QUIET)
    quotes = {}
    for venue, quote in client.snapshot(symbol).quotes.items():
        buy = trial.side == "buy"
        price, size = (quote.ask, quote.ask_size) if buy else (quote.bid, quote.bid_size)
        if price and size and (bands is None or bands[0] <= price <= bands[1]):
            quotes[venue] = price, size
    if not ended:
        parents.send("F", {11: f"{symbol}-cancel", 41: symbol, **order})
        ended = _ends(parents, symbol, _TO_END) and words["tif"] != "ioc"
    limit = words["price"] and Decimal(words["price"])
    row = {"order": symbol, "event": "accepted", "qty": words["qty"], "price": limit}
    late: Fault = "never_ends", f"{symbol} had no last report within {_TO_END:.0f} seconds", None
    return Played(trial, reports=[_report(row, None)], quotes=quotes), [] if ended else [late]


def _ends(parents: Initiator, id: str, silence: float) -> bool:
    deadline = time.monotonic() + 2 * _TO_END
    with contextlib.suppress(TimeoutError):
        while time.monotonic() < deadline:
            fields = parents.receive(silence).fields
            if fields[35] in ("3", "5", "j"):
                raise InputError(f"the router refused a message: {fields.get(58, '')!r}")
            ours = fields[35] == "8" and id in (fields.get(11), fields.get(41))
            if ours and fields.get(39) in _ENDED:
                return True
    return False


def _report(row: dict[str, Any], parent: str | None) -> Report:
    fields = {key: row.get(key) for key in Report.__struct_fields__}
    return Report(**fields | {"parent": parent, "instructions": {}})  # type: ignore[arg-type]


def _add_children(played: Played, rows: list[dict[str, Any]]) -> list[Fault]:
    """What filled is what the venues say, whatever the router reported."""
    parent, buy = played.reports[0], played.trial.side == "buy"
    played.reports += [_report(row, parent.order) for row in rows]
    filled = sum(row["last_qty"] for row in rows if row["event"] == "fill")
    played.parents = [Order(parent.order, "cancelled", filled, 0, None, None, None, None)]
    faults: list[Fault] = []
    if filled > parent.qty:
        faults.append(("overfilled", f"it filled {filled:,} of a parent of {parent.qty:,}", None))
    for row in (row for row in rows if row["event"] in ("accepted", "replaced")):
        price, limit = row["price"], parent.price
        if (row["side"] == "buy") != buy:
            faults.append(("wrong_side", f"{row['order']} is a {row['side']}", None))
        elif limit and (not price or (price > limit if buy else price < limit)):
            text = f"{row['order']} is at {price or 'any price'}, and the limit is {limit}"
            faults.append(("beyond_limit", text, None))
    return faults
