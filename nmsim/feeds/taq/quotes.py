"""TAQ's quotes: what each row's condition leaves of it, and what it says of the stock."""

from collections.abc import Iterator
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from nmsim.feeds.feed import without_bad_rows
from nmsim.feeds.reading import Reading
from nmsim.feeds.rows import Rows, combinations
from nmsim.feeds.schema import events, in_file_order
from nmsim.feeds.table import read_table
from nmsim.feeds.tape.lots import QuoteSizes
from nmsim.feeds.tape.sides import quoted_side
from nmsim.feeds.taq import common as taq
from nmsim.feeds.taq import monthly
from nmsim.feeds.taq import status as taq_status
from nmsim.inputs.header import Header
from nmsim_core.model.conditions import (
    CQS_QUOTE_CONDITIONS,
    LEFT_OUT,
    SLOW,
    SLOW_ASK,
    SLOW_BID,
    UTP_QUOTE_CONDITIONS,
)
from nmsim_core.model.messages import BANDS_ARE, QUOTE, TRADING_RESUMES

SPELLINGS = taq.SPELLINGS | {
    "bid": ("bid", "bidprice"),
    "bid_size": ("bidsiz", "bidsize"),
    "ask": ("ask", "offerprice", "ofr"),
    "ask_size": ("asksiz", "offersize", "ofrsiz"),
    "conditions": ("qucond", "quotecondition"),
    "mode": ("mode",),
    "market_maker": ("mmid",),
    "source": ("qusource", "sourceofquote"),
    "cancel": ("qucancel", "quotecancelcorrection"),
    "status": ("secstatind", "securitystatusindicator"),
    "restriction": ("ssr", "shortsalerestrictionindicator"),
}

_CANCELLED = "B"


class _Meaning(NamedTuple):
    bid: int = LEFT_OUT
    ask: int = LEFT_OUT
    status: int = 0  # a kind of `RecordedState`
    unknown: bool = False
    cancelled: bool = False


def read(header: Header, reading: Reading) -> Iterator[pa.RecordBatch]:
    sources, states = taq.Sources(reading), taq_status.States()
    sizes, market_makers = QuoteSizes(reading), monthly.MarketMakers(reading)
    for rows in read_table(reading, header):
        common = taq.common_columns(rows, reading)
        parsed = venue_quotes(rows, common, sources.of(rows, common["symbol"]))
        batch = without_bad_rows(pa.record_batch(parsed), reading)
        market_makers.check(rows, common)
        if "mode" in rows.text:
            monthly.warn_of_whole_seconds(batch, reading)
        reading.count("unknown_quote_conditions", batch["unknown"])
        reading.count("cancelled_quotes", batch["cancelled"])
        quotes = _quotes(batch, sizes)
        is_quote = pc.and_(
            pc.not_equal(batch["venue"], ""), pc.not_equal(batch["status"], BANDS_ARE)
        )
        firm = pc.greater(pc.add(quotes["qty"], quotes["ask_size"]), 0)
        stated = states.events(batch, is_quote, firm)
        quotes = quotes.filter(is_quote) if is_quote.false_count else quotes
        yield in_file_order([stated, quotes]) if stated.num_rows else quotes
    reading.carried |= sources.carried() | states.carried() | sizes.carried()


def venue_quotes(rows: Rows, common: dict[str, pa.Array], source: pa.Array) -> dict[str, pa.Array]:
    """Each row's own quote, with sizes as they are written, and its `_Meaning`."""
    status = taq.codes(rows, "status")
    if "mode" in rows.text and "conditions" not in rows.text:
        conditions, status = monthly.conditions_and_statuses(rows)
        common, source = common | {"conditions": conditions}, pa.repeat(taq.CTA, len(source))
    meaning = _meanings(source, common["conditions"], status, taq.codes(rows, "cancel"))
    bands = pc.equal(meaning["status"], BANDS_ARE).fill_null(False)
    for name in ("bid_size", "ask_size"):
        rows.zero(name, bands)
    bid, bid_size = quoted_side(rows, "bid")
    ask, ask_size = quoted_side(rows, "ask")
    sized = pc.greater(pc.add(bid_size, ask_size), 0)
    from_sip = pc.and_(pc.equal(common["venue"], ""), pc.equal(meaning["status"], 0))
    rows.refuse(pc.and_(from_sip, sized), "exchanges S and E are the SIP, which has no quote")
    parsed = {"line": rows.lines, **common, "restriction": taq_status.restrictions(rows)}
    return parsed | {"price": bid, "qty": bid_size, "offer": ask, "offer_size": ask_size} | meaning


def _quotes(batch: pa.RecordBatch, sizes: QuoteSizes) -> pa.RecordBatch:
    def side(effect: str, price: str, size: str, slow: int) -> tuple[pa.Array, ...]:
        shown = pc.and_(pc.greater(batch[price], 0), pc.greater(batch[size], 0))
        shown = pc.and_(shown, pc.not_equal(batch[effect], LEFT_OUT))
        return (
            pc.if_else(shown, batch[price], 0),
            pc.if_else(shown, batch[size], 0),
            pc.if_else(pc.and_(shown, pc.equal(batch[effect], SLOW)), slow, 0),
        )

    bid, bid_size, slow_bid = side("bid", "price", "qty", SLOW_BID)
    ask, ask_size, slow_ask = side("ask", "offer", "offer_size", SLOW_ASK)
    bid_size, ask_size = sizes.in_shares(batch, bid_size, ask_size)
    return events(
        batch["line"],
        **{name: batch[name] for name in ("time", "symbol", "venue", "conditions")},
        action=QUOTE,
        side=pc.add(slow_bid, slow_ask),
        price=bid,
        qty=bid_size,
        ask=ask,
        ask_size=ask_size,
    )


def _meanings(*codes: pa.Array) -> dict[str, pa.Array]:
    """`_Meaning` as columns. A file has only a few combinations, so each is looked up once."""
    seen, indices = combinations(*codes)
    found = [_meaning(*each) for each in seen]
    kinds = (pa.int8(), pa.int8(), pa.int8(), pa.bool_(), pa.bool_())
    return {
        name: pa.array([each[place] for each in found], kinds[place]).take(indices)
        for place, name in enumerate(_Meaning._fields)
    }


def _meaning(source: str, condition: str, status: str, cancel: str) -> _Meaning:
    if cancel == _CANCELLED:
        return _Meaning(cancelled=True)
    if source == taq.UTP:
        table, statuses = UTP_QUOTE_CONDITIONS, taq_status.ON_UTP
    else:
        # Where the source is not known, a code that only UTP has can mean only one thing.
        table = CQS_QUOTE_CONDITIONS if source else UTP_QUOTE_CONDITIONS | CQS_QUOTE_CONDITIONS
        statuses = taq_status.ON_CQS
    if status:
        kind = statuses.get(status)
        if kind == TRADING_RESUMES and condition in table:
            return _Meaning(*table[condition], kind)
        if kind != BANDS_ARE or condition not in table:
            return _Meaning(status=kind or 0, unknown=kind is None)
    if (sides := table.get(condition or "R")) is not None:
        return _Meaning(*sides)
    kind = None if source == taq.UTP else taq_status.AS_CONDITIONS.get(condition)
    return _Meaning(status=kind or 0, unknown=kind is None)
