"""The audit's rows a second, beside the quotes a second of plain_nbbo.py, by processor time.

Both run in this process, so neither pays for starting Python. The TAQ day is NMSIM_TAQ and
NMSIM_TAQ_TRADES, WRDS files in gzip; without both, a day like it is made up.
"""

from __future__ import annotations

import contextlib
import csv
import gzip
import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import plain_nbbo
from commands import made_up_day
from engine import Contender, compare, race

from nmsim.audit import audit

MAKER = f"{Path(__file__).parent.parent / 'examples' / 'market_maker.py'}:MarketMaker"
PLAIN = "plain script"


def made_up_trades(quotes: str, path: str) -> None:
    """One for every six quotes, and nearly half of them odd lots, as on the real day."""
    with gzip.open(quotes, "rt") as source, gzip.open(path, "wt") as file:
        file.write("DATE,TIME_M,EX,SYMBOL,TR_SCOND,SIZE,PRICE\n")
        for number, row in enumerate(csv.DictReader(source)):
            if number % 6 == 0:
                sale = "I,40" if number % 7 < 3 else ",100"
                file.write(f"{row['DATE']},{row['TIME_M']},{row['EX']},XXX,{sale},{row['BID']}\n")


def plain(quotes: str) -> Contender:
    def work() -> str:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            plain_nbbo.main(quotes)
        return printed.getvalue()

    with gzip.open(quotes) as file:
        return lambda: work, sum(1 for _ in file) - 1, lambda changes: int(changes) > 0


def audited(folder: str, *command: str) -> Contender:
    words = [sys.executable, "-m", "nmsim", *command, "--out", folder]
    subprocess.run(words, check=True, capture_output=True)
    first = audit(folder)
    return lambda: lambda: audit(folder), first.checked["rows"], first.__eq__


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        quotes, trades = os.environ.get("NMSIM_TAQ"), os.environ.get("NMSIM_TAQ_TRADES")
        if not (quotes and trades):
            quotes, trades = f"{scratch}/made-up.csv.gz", f"{scratch}/made-up-trades.csv.gz"
            made_up_day(Path(quotes))
            made_up_trades(quotes, trades)
        print(os.path.basename(quotes))
        runs = {
            "quotes": ["replay", quotes],
            "quotes and trades": ["replay", quotes, trades],
            "with a market maker": ["replay", quotes, trades, "--strategy", MAKER],
            "simulated orders": ["simulate", "--stress", "--events", "40000"],
        }
        audits = {name: audited(f"{scratch}/{name}", *words) for name, words in runs.items()}
        rates = race({**audits, PLAIN: plain(quotes)})
    targets = {"with a market maker": "audit", "simulated orders": "audit of orders"}
    for name in audits:
        compare(rates, name, PLAIN, targets.get(name, ""))


if __name__ == "__main__":
    main()
