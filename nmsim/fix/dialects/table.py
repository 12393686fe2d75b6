"""What a dialect's table is made of, and the parts that all dialects share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from nmsim.fix.dictionary import Dictionary, Field, Layout

# How far a row can be trusted.
VERIFIED, UNVERIFIED, OURS = "", "unverified", "nmsim's own"


class Value(NamedTuple):
    meaning: str
    # The order's terms that it sets. None if it is not modelled, and so is rejected by name.
    words: Mapping[str, object] | None = None
    standing: str = VERIFIED


class Tag(NamedTuple):
    name: str
    type: str
    meaning: str = ""
    values: Mapping[str, Value] = {}
    # The term that takes its value as it is.
    term: str = ""
    modelled: bool = True
    standing: str = VERIFIED


class Dialect(NamedTuple):
    name: str
    # Those of an order; and any others of its messages.
    terms: Mapping[int, Tag]
    others: Mapping[int, Tag]
    messages: Mapping[str, Layout]
    # The order's tags that its reports repeat.
    echoed: Sequence[int]
    # By rule id, the venue's code for a reject or a cancel; under "", for any other.
    reasons: Mapping[str, str]

    def tags(self) -> dict[int, Tag]:
        return {**COMMON, **self.others, **self.terms}

    def dictionary(self, any_value: bool = False) -> Dictionary:
        """With `any_value`, a value that is not listed is left for the order to be rejected for."""
        fields = {
            number: Field(
                tag.name,
                tag.type,
                {} if any_value else {key: each.meaning for key, each in tag.values.items()},
            )
            for number, tag in self.tags().items()
        }
        return Dictionary(fields, {**MARKET_DATA, **self.messages})


def named(**meanings: str) -> dict[str, Value]:
    """Values that only a report has. A key may begin with `_`, so that it can be a digit."""
    return {key.lstrip("_"): Value(meaning, {}) for key, meaning in meanings.items()}


def not_modelled(name: str, type: str) -> Tag:
    return Tag(name, type, modelled=False)


SIDE = Tag(
    "Side",
    "CHAR",
    values={
        "1": Value("buy", {"side": "buy"}),
        "2": Value("sell", {"side": "sell"}),
        "5": Value("sell short", {"side": "sell_short"}),
        "6": Value("sell short exempt", {"side": "sell_short_exempt"}),
        "3": Value("buy minus"),
        "4": Value("sell plus"),
        "7": Value("undisclosed"),
    },
)
# In both dialects' orders.
SHARED_TERMS = {
    1: Tag("Account", "STRING", "Only repeated."),
    11: Tag("ClOrdID", "STRING", "At most 20 characters, and not that of an open order."),
    38: Tag("OrderQty", "QTY", term="qty"),
    44: Tag("Price", "PRICE", term="price"),
    54: SIDE,
    55: Tag("Symbol", "STRING"),
    60: Tag("TransactTime", "UTCTIMESTAMP", "In a report, the market's time."),
    65: Tag("SymbolSfx", "STRING", "`BRK` with `B` is `BRK.B`."),
    110: Tag(
        "MinQty",
        "QTY",
        "Cboe ignores it unless the order is hidden or immediate, and not routable.",
        term="min_qty",
    ),
    111: Tag("MaxFloor", "QTY", "0 shows it all.", term="display_qty"),
    114: Tag("LocateReqd", "BOOLEAN", values={"N": Value("no", {}), "Y": Value("yes")}),
    526: Tag("SecondaryClOrdID", "STRING", "Your parent's id.", term="parent", standing=OURS),
    **{
        number: not_modelled(name, type)
        for number, name, type in (
            (63, "SettlmntTyp", "CHAR"),
            (126, "ExpireTime", "UTCTIMESTAMP"),
            (152, "CashOrderQty", "QTY"),
            (168, "EffectiveTime", "UTCTIMESTAMP"),
            (202, "StrikePrice", "PRICE"),
            (210, "MaxShow", "QTY"),
            (388, "DiscretionInst", "CHAR"),
            (389, "DiscretionOffset", "PRICEOFFSET"),
        )
    },
}

_STATUSES = named(
    _0="new",
    _1="partly filled",
    _2="filled",
    _3="done for day",
    _4="cancelled",
    _5="replaced",
    _6="pending cancel",
    _8="rejected",
)
COMMON = {
    14: Tag("CumQty", "QTY"),
    17: Tag("ExecID", "STRING"),
    20: Tag("ExecTransType", "CHAR", values=named(_0="new", _3="status")),
    31: Tag("LastPx", "PRICE"),
    32: Tag("LastShares", "QTY"),
    37: Tag("OrderID", "STRING"),
    39: Tag("OrdStatus", "CHAR", values=_STATUSES),
    41: Tag("OrigClOrdID", "STRING"),
    58: Tag("Text", "STRING"),
    150: Tag("ExecType", "CHAR", values=_STATUSES | named(D="restated")),
    151: Tag("LeavesQty", "QTY"),
    378: Tag(
        "ExecRestatementReason", "INT", values=named(_3="repriced", _4="stop elected", _5="reduced")
    ),
    434: Tag("CxlRejResponseTo", "CHAR", values=named(_1="cancel", _2="replace")),
    45: Tag("RefSeqNum", "INT"),
    372: Tag("RefMsgType", "STRING"),
    380: Tag("BusinessRejectReason", "INT"),
    553: Tag("Username", "STRING"),
    554: Tag("Password", "STRING"),
    146: Tag("NoRelatedSym", "INT"),
    262: Tag("MDReqID", "STRING"),
    263: Tag("SubscriptionRequestType", "CHAR"),
    264: Tag("MarketDepth", "INT"),
    265: Tag("MDUpdateType", "INT"),
    266: Tag("AggregatedBook", "BOOLEAN"),
    267: Tag("NoMDEntryTypes", "INT"),
    268: Tag("NoMDEntries", "INT"),
    269: Tag("MDEntryType", "CHAR"),
    270: Tag("MDEntryPx", "PRICE"),
    271: Tag("MDEntrySize", "QTY"),
    275: Tag("MDMkt", "STRING"),
    279: Tag("MDUpdateAction", "CHAR"),
    281: Tag("MDReqRejReason", "CHAR"),
    326: Tag("SecurityTradingStatus", "INT"),
    332: Tag("HighPx", "PRICE"),
    333: Tag("LowPx", "PRICE"),
    9001: Tag("PilotGroup", "STRING", standing=OURS),
    9002: Tag("ShortSalesRestricted", "BOOLEAN", standing=OURS),
}
MARKET_DATA = {
    "V": Layout(
        "MarketDataRequest", (262, 263, 264, 267, 146), (265, 266), {267: (269,), 146: (55, 65)}
    ),
    "W": Layout("MarketDataSnapshotFullRefresh", (262, 55, 268), (), {268: (269, 270, 271, 275)}),
    "X": Layout(
        "MarketDataIncrementalRefresh", (262, 268), (), {268: (279, 269, 55, 270, 271, 275)}
    ),
    "Y": Layout("MarketDataRequestReject", (262,), (281, 58)),
    "f": Layout("SecurityStatus", (55, 326), (332, 333, 58, 9001, 9002)),
    "j": Layout("BusinessMessageReject", (372, 380), (45, 58)),
}


def layout(
    name: str, required: Sequence[int], *others: Sequence[int] | Mapping[int, Tag]
) -> Layout:
    optional = [tag for each in others for tag in each if tag not in required]
    return Layout(name, required, tuple(dict.fromkeys(optional)))
