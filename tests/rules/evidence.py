"""Which rules a run really triggered, on which venue and in which group.

A scenario's `covers` is not believed. The evidence is a rule's id on a report or a notice; or,
for what leaves no id, one of the signs below. A sign looks at one step and gives the trades,
routes or reports that show the rule at work.
"""

from decimal import Decimal
from typing import NamedTuple

from nmsim.scenario.file import load_scenario
from nmsim.scenario.player import play

BATS = ("BZX", "EDGA")
REPORTED_ONLY = {"negotiated", "stopped", "non_regular_way", "fractional", "error_correction"}


class Trigger(NamedTuple):
    rule: str
    venue: str
    group: str


class Seen(NamedTuple):
    """Evidence that is no trade or report."""

    symbol: str
    venue: str


class Step:
    """What one step caused, and each order's last report before it, oldest order first."""

    def __init__(self, scenario, market, outcome, before):
        self.cluster, self.market, self.before = scenario.cluster, market, before
        self.symbols = {symbol.name: symbol for symbol in scenario.symbols}
        self.trades, self.routes = outcome.trades, outcome.routes
        self.reports, self.notices = outcome.reports, outcome.notices

    def excused(self, *exceptions):
        return [trade for trade in self.trades if set(exceptions) & set(trade.exceptions)]

    def makers(self, *venues):
        """Trades on these venues, each with its resting order as that stood before."""
        for trade in self.trades:
            maker = self.before.get(trade.sell if trade.taker == trade.buy else trade.buy)
            if maker and trade.taker and trade.venue in venues:
                yield trade, maker

    def waiting_beside(self, maker):
        """The other orders that rested at its price: those older, and those younger."""
        level = [
            each
            for each in self.before.values()
            if (each.venue, each.side, each.ranked) == (maker.venue, maker.side, maker.ranked)
        ]
        place = level.index(maker)
        return level[:place], level[place + 1 :]

    def untouched(self, order):
        return self.market.orders[order.order].filled == order.filled


def participant(report):
    return report.instructions.get("participant")


def better(side, price, other):
    return price > other if side == "buy" else price < other


def displayed_but_not_quoted(step):
    for report in step.reports:
        latest = step.market.orders.get(report.order)  # a routed child has no entry
        shown = latest and report.displayed and latest.displayed == report.displayed
        if shown and report.venue != "ROUTER":
            quote = step.market.bbo(report.venue, report.symbol)
            if report.side == "buy" and (quote.bid is None or report.displayed > quote.bid):
                yield report


def iso_through_a_quote(step):
    for trade in step.excused("iso"):
        ask = step.market.nbbo(trade.symbol).ask
        if ask is not None and trade.price > ask:
            yield trade


def swept_for_by_another_order(step):
    parents = {route.parent for route in step.routes}
    return [trade for trade in step.excused("routed_sweep") if trade.taker not in parents]


def stopped_by_a_new_quote(step):
    """The quote that it could not trade through was worse less than a second ago."""
    for report in step.reports:
        if report.rule == "NMS-3" and report.event == "passed_over":
            asks = [
                quote.ask
                for time, venue, quote in step.market._stepper.quotes()
                if time[:8] == report.time[:8]
                and venue == step.market.nbbo(report.symbol).ask_venue
            ]
            if report.last_price in asks:
                yield report


def later_class_first(step):
    """On a BATS venue, an order trades ahead of an older hidden one at its price."""
    served = set()
    for trade, maker in step.makers(*BATS):
        served.add(maker.order)
        older, _ = step.waiting_beside(maker)
        if maker.displayed and any(not o.displayed and o.order not in served for o in older):
            yield trade


def discretion_used(*venues):
    return lambda step: [
        trade
        for trade, maker in step.makers(*venues)
        if "discretion" in maker.instructions and better(maker.side, trade.price, maker.ranked)
    ]


def discretion_withheld(step):
    """An order within a d-Quote's discretion goes unfilled."""
    for report in step.reports:
        for quote in step.before.values():
            reach = quote.instructions.get("discretion")
            if (
                reach
                and quote.leaves
                and (quote.venue, quote.side) == ("NYSE", "buy")
                and (report.venue, report.side, report.event) == ("NYSE", "sell", "cancelled")
                and report.price <= Decimal(reach)
                and not report.filled
            ):
                yield report


def market_peg_takes(step):
    """A resting market peg is the taker of an order that has just arrived."""
    for trade in step.trades:
        taker = step.before.get(trade.taker)
        arrived = {trade.buy, trade.sell} - step.before.keys()
        if taker and arrived and taker.instructions.get("type") == "market_peg":
            yield trade


def parity_before_time(step):
    """An order trades though another participant's older order at its price is not done."""
    for trade, maker in step.makers("NYSE"):
        older, _ = step.waiting_beside(maker)
        for each in older:
            rival = participant(each) != participant(maker) and each.displayed == maker.displayed
            if rival and step.market.orders[each.order].leaves:
                yield trade


def setter_out_of_turn(step):
    """An order that has had its turn trades again before another participant has had one."""
    for trade, maker in step.makers("NYSE"):
        _, younger = step.waiting_beside(maker)
        rivals = [each for each in younger if participant(each) != participant(maker)]
        if maker.filled and any(each.displayed and step.untouched(each) for each in rivals):
            yield trade


def held_market_order(step):
    return [r for r in step.reports if r.instructions.get("type") == "market" and r.ranked]


def day_iso_as_trade_at_iso(step):
    day_isos = {each.order for each in step.reports if each.instructions == {"iso": "iso"}}
    return [trade for trade in step.excused("trade_at_iso") if trade.taker in day_isos]


def tie_for_the_best_bid(step):
    """Two venues bid the same size at the best price, so that time decides."""
    for symbol in step.symbols:
        nbbo = step.market.nbbo(symbol)
        quotes = [step.market.bbo(venue, symbol) for venue in step.market.venues]
        tied = [each for each in quotes if (each.bid, each.bid_size) == (nbbo.bid, nbbo.bid_size)]
        if nbbo.bid and len(tied) > 1:
            yield Seen(symbol, "SIP")


def pilot_group_ignored(step):
    for trade in step.trades:
        in_nickels = step.symbols[trade.symbol].group in ("G2", "G3")
        if step.cluster.edition == "nms-2026" and in_nickels and trade.price % Decimal("0.05"):
            yield trade


def unexcused_trade_through(step):
    for trade in step.trades:
        ask = step.market.nbbo(trade.symbol).ask
        if not (step.cluster.order_protection or trade.exceptions) and ask and trade.price > ask:
            yield trade


SIGNS = {
    "NMS-2": displayed_but_not_quoted,
    "NMS-4": lambda step: [r for r in step.reports if "lock or cross an away" in (r.reason or "")],
    "NMS-5": iso_through_a_quote,
    "NMS-7": swept_for_by_another_order,
    "NMS-8": stopped_by_a_new_quote,
    "PILOT-4": lambda step: [t for t in step.excused("display") if t.venue in (*BATS, "NYSE")],
    "PILOT-8": lambda step: step.excused("block"),
    "PILOT-9": lambda step: step.excused(*REPORTED_ONLY),
    "BATS-1": later_class_first,
    "BATS-8": discretion_used(*BATS),
    "BATS-16": lambda step: [trade for trade in step.trades if trade.buy_fee * trade.sell_fee < 0],
    "DIFF-1": market_peg_takes,
    "NYSE-1": parity_before_time,
    "NYSE-2": setter_out_of_turn,
    "NYSE-6": held_market_order,
    "NYSE-7": day_iso_as_trade_at_iso,
    "NYSE-12": discretion_withheld,
    "SIP-1": lambda step: [notice for notice in step.notices if notice.node == "SIP"],
    "SIP-2": tie_for_the_best_bid,
    "SIP-3": lambda step: [trade for trade in step.trades if trade.conditions],
    "ROUTER-2": lambda step: [Seen(r.symbol, r.from_) for r in step.routes if r.iso != "none"],
    "nms-2026": pilot_group_ignored,
    "half_penny": lambda step: [
        each for each in step.reports if (each.displayed or 0) % Decimal("0.01") == Decimal("0.005")
    ],
    "order_protection": unexcused_trade_through,
}


def triggers(path):
    scenario = load_scenario(path)
    pilot = scenario.cluster.edition == "pilot-2016"
    groups = {symbol.name: symbol.group if pilot else "none" for symbol in scenario.symbols}
    found, before = set(), {}

    def look(_, market, outcome):
        step = Step(scenario, market, outcome, before)
        shown = [(each.rule, each) for each in [*step.reports, *step.notices] if each.rule]
        shown += [(rule, each) for rule, sign in SIGNS.items() for each in sign(step)]
        found.update(Trigger(rule, each.venue, groups[each.symbol]) for rule, each in shown)
        groups.update((each.symbol, "C") for rule, each in shown if rule == "PILOT-10")
        before.update(
            (each.order, each)
            for each in step.reports
            if each.order in market.orders and each.status
        )

    play(scenario, each_step=look)
    return found
