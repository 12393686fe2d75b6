"""Joins the best bid on BZX once, and gives up after a minute.

nmsim replay examples/quotes.csv --strategy examples/join_strategy.py:JoinTheBid --out runs/join
"""

from nmsim import Quote, Report, Strategy


class JoinTheBid(Strategy):
    def on_start(self) -> None:
        self.sent = False

    def on_quote(self, venue: str, quote: Quote) -> None:
        if venue == "BZX" and not self.sent and self.nbbo.bid:
            self.sent = True
            self.order("join", "BZX", "buy", 100, self.nbbo.bid)
            self.set_timer("1m")

    def on_report(self, report: Report) -> None:
        if report.last_qty:
            print(f"{self.time} bought {report.last_qty} {self.symbol} at {report.last_price}")

    def on_timer(self, name: str) -> None:
        if not self.position:
            self.cancel("join")
