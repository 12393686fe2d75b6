"""Which exceptions a trade has earned, worked out from its orders and the quotes around it."""

from __future__ import annotations

from nmsim.audit.knowledge import NodeState
from nmsim.audit.rows import Print, Quote, Record
from nmsim.audit.rules import HALF_CENT, block_size
from nmsim.audit.shares import Fill
from nmsim.tables.units import NO_OFFER

# The rule that grants each exception.
RULES = {
    "iso": "NMS-5",
    "trade_at_iso": "PILOT-5",
    "auction": "NYSE-16",
    "midpoint": "PILOT-2",
    "retail": "PILOT-2",
    "display": "PILOT-4",
    "routed_sweep": "NMS-7",
    "block": "PILOT-8",
    "crossed": "NMS-3",
    "self_help": "NMS-6",
}
# Only an off-exchange report has these, and they are taken at its word.
OFF_THE_MARKET = frozenset({"benchmark", "stopped", "non_regular_way"})

EXCUSE_INCREMENT = frozenset({"midpoint", "retail", "negotiated"})
EXCUSE_TRADE_THROUGH = OFF_THE_MARKET | {"iso", "trade_at_iso", "crossed", "auction"}
EXCUSE_TRADE_AT = EXCUSE_INCREMENT | {
    *("display", "block", "crossed", "auction"),
    *("stopped", "non_regular_way", "fractional", "error_correction"),
}
# Each rests on events that may lie before the start of a replay's tables.
NEED_HISTORY = frozenset({"routed_sweep", "self_help", "block"})


class Execution(Record, frozen=True):
    trade: Print
    # The users' sides: one if the other was recorded or quoted size, or for a cross.
    fills: list[Fill]
    node_state: NodeState
    rulebook: str
    group: str
    # The protected ones.
    quotes: list[Quote]
    nbb: int
    nbo: int
    # Was the resting size on display at this price before the taker came?
    displayed: bool
    # Were the protected quotes crossed? Slow ones may cross the NBBO alone.
    crossed: bool
    auction: bool
    # Was the taker recorded size that came as an ISO? What it had swept is the recording's affair.
    recorded_iso: bool

    def earned(self) -> set[str]:
        trade, node_state = self.trade, self.node_state
        earned = set()
        if self.crossed:
            earned.add("crossed")
        elif self._at_the_midpoint():
            earned.add("midpoint")
        if self.recorded_iso:
            earned.add("iso")
        if self.displayed:
            earned.add("display")
        if node_state.self_help:
            earned.add("self_help")
        if "routed_sweep" in trade.exceptions and self._swept():
            earned.add("routed_sweep")
        if self.auction:
            earned.add("auction")
        if trade.venue == "TRF" and "retail" in trade.exceptions and self._improved_for_either():
            earned.add("retail")
        for fill in self.fills:
            row = fill.row
            if fill.mark:
                earned.add("iso" if fill.mark == "iso" else "trade_at_iso")
                if self._day_iso_on_the_nyse(fill):
                    earned.add("trade_at_iso")
            if "retail" in row.instructions and self._improved(row.side == "buy"):
                earned.add("retail")
            if self._block(fill):
                earned.add("block")
        return earned

    def declared_clear(self, bid: bool) -> bool:
        """PILOT-5, PILOT-6 and NYSE-7: does a mark cover that side's quotes at this price?"""
        if self.recorded_iso and (self.trade.taker_side == "buy") != bid:
            return True
        return any(
            fill.mark == "trade_at"
            or fill.row.price != self.trade.price
            or self._day_iso_on_the_nyse(fill)
            for fill in self.fills
            if fill.mark and (fill.row.side == "buy") != bid
        )

    def _day_iso_on_the_nyse(self, fill: Fill) -> bool:
        return self.rulebook == "nyse" and fill.row.tif == "day"

    def _at_the_midpoint(self) -> bool:
        if not 0 < self.nbb <= self.nbo or 2 * self.trade.price != self.nbb + self.nbo:
            return False
        return self.nbb < self.nbo or any(fill.row.type == "midpoint_peg" for fill in self.fills)

    def _improved(self, buy: bool) -> bool:
        if self.group not in ("G2", "G3"):
            return True  # it excuses nothing there, and only says that the order was retail
        if buy:
            return self.nbo != NO_OFFER and self.trade.price <= self.nbo - HALF_CENT
        return self.nbb > 0 and self.trade.price >= self.nbb + HALF_CENT

    def _improved_for_either(self) -> bool:
        """An off-exchange report does not say which side was the customer's."""
        inside = self.nbb < self.trade.price < self.nbo
        return inside and (self._improved(True) or self._improved(False))

    def _swept(self) -> bool:
        return any(
            self.node_state.excuse(quote, bid, self.trade.venue_time) == "routed_sweep"
            for quote in self.quotes
            for bid in (True, False)
        )

    def _block(self, fill: Fill) -> bool:
        row, trade = fill.row, self.trade
        offer = 0 if self.nbo == NO_OFFER or row.side != "buy" else self.nbo
        price = max(trade.price, row.price or offer)
        if not block_size(row.qty, price):
            return False
        if self.rulebook == "nyse":
            return row.contra == row.order  # NYSE-9: only in the Cross Function
        incoming = (row.side == "buy") == (trade.taker_side == "buy")
        return incoming and (not fill.burst.left_here or block_size(fill.burst.shares, price))
