"""Takes all that the venues show at the best price, every few seconds, buying and selling in turn.

Its fill rate shows how much of a quote is still there when a router's children arrive.

nmsim simulate --model small --strategy examples/sweeper.py:Sweeper --out runs/sweeps
"""

from nmsim import Strategy


class Sweeper(Strategy):
    def __init__(self, every: str = "30s") -> None:
        self.every = every

    def on_start(self) -> None:
        self.set_timer(self.every)

    def on_timer(self, name: str) -> None:
        if self.time < "15:55":
            self.set_timer(self.every)
        bid, ask = self.nbbo.bid, self.nbbo.ask
        if not (self.is_open and bid and ask):
            return
        quotes = self.quotes.values()
        if self.position <= 0:
            self.buy("ROUTER", sum(q.ask_size for q in quotes if q.ask == ask), ask, tif="ioc")
        else:
            self.sell("ROUTER", sum(q.bid_size for q in quotes if q.bid == bid), bid, tif="ioc")
