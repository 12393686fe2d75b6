"""Cboe's, for BZX, EDGA, the router and every other venue but the NYSE.

What is verified comes from the binary protocol BOE 2.3.7, which names each FIX tag and its values.
"""

from nmsim.fix.dialects.table import (
    OURS,
    SHARED_TERMS,
    UNVERIFIED,
    Dialect,
    Tag,
    Value,
    layout,
    named,
    not_modelled,
)
from nmsim.fix.dictionary import Layout

_TERMS = {
    **SHARED_TERMS,
    18: Tag(
        "ExecInst",
        "STRING",
        "One value.",
        {
            "f": Value("ISO", {"iso": "iso"}),
            "y": Value("Trade-at ISO", {"iso": "trade_at"}),
            "R": Value("primary peg", {"type": "primary_peg", "hidden": True}),
            "P": Value("market peg", {"type": "market_peg"}),
            "M": Value("midpoint peg", {"type": "midpoint_peg"}),
            "L": Value("alternate midpoint peg", {"type": "midpoint_peg", "alt_peg": True}),
            "Q": Value("market maker peg", {"type": "market_maker_peg"}),
            "U": Value("supplemental peg", {"type": "supplemental_peg"}),
            "m": Value("midpoint peg that does not trade when locked"),
            **{code: Value(f"instruction {code}") for code in "droca"},
        },
    ),
    21: Tag("HandlInst", "CHAR", "It has no effect."),
    40: Tag(
        "OrdType",
        "CHAR",
        values={
            "1": Value("market", {"type": "market"}),
            "2": Value("limit", {}),
            "3": Value("stop", {"type": "market"}),
            "4": Value("stop limit", {}),
            "P": Value("pegged", {}),
        },
    ),
    47: Tag("Rule80A", "CHAR", "It has no effect."),
    59: Tag(
        "TimeInForce",
        "CHAR",
        "Day by default.",
        {
            "0": Value("day", {}),
            "1": Value("good till cancelled, which is day", {}),
            "2": Value("at the open", {"tif": "open"}),
            "3": Value("immediate or cancel", {"tif": "ioc"}),
            "4": Value("fill or kill", {"tif": "fok"}),
            "7": Value("at the close", {"tif": "close"}),
            "R": Value("regular hours only, taken only in those hours", {}),
            "5": Value("through the after hours session"),
            "6": Value("good till date"),
            **{code: Value(f"time in force {code}") for code in "ETX"},
        },
    ),
    99: Tag("StopPx", "PRICE", "With 40=3 or 4.", term="stop"),
    100: Tag(
        "ExDestination",
        "STRING",
        "Only on ROUTER: a venue's name, or its TargetCompID.",
        term="target",
        standing=OURS,
    ),
    211: Tag("PegDifference", "PRICEOFFSET", "Added to the peg's price, on either side."),
    439: Tag("ClearingFirm", "STRING", "The MPID, unless 115 gives it."),
    440: Tag("ClearingAccount", "STRING", "It has no effect."),
    7928: Tag(
        "PreventMatch",
        "STRING",
        "`N` newest, `O` oldest, `B` both, `S` smallest or `D` decrement; then `F` for the whole "
        "team or `M` for the MPID; then, optionally, a group.",
    ),
    8020: not_modelled("DisplayRange", "QTY"),
    9303: Tag(
        "RoutingInst",
        "STRING",
        "Routable by default.",
        {
            "B": Value("book only", {"route": False}),
            "R": Value("routable", {"route": True}),
            "S": Value("super aggressive", {"route": "super_aggressive"}),
            "P": Value("post only", {"route": False, "post_only": True}),
            "Q": Value("partial post only", {"route": False, "max_remove_pct": 0}),
            **{code: Value(f"routing instruction {code}") for code in "XKAN"},
        },
    ),
    9350: not_modelled("RouteDeliveryMethod", "STRING"),
    9400: Tag(
        "RoutStrategy",
        "STRING",
        values={
            "ROUT": Value("the usual sweep", {}),
            "BLOCK": Value("on ROUTER, use the Block exception", {"strategy": "block"}, OURS),
        },
    ),
    9416: Tag("ExtendedExecInst", "CHAR", values={"R": Value("retail", {"retail": True})}),
    9479: Tag(
        "DisplayIndicator",
        "CHAR",
        values={
            "V": Value("the default, which slides once", {}),
            "S": Value("slide once", {}),
            "M": Value("slide again and again", {"slide": "multiple"}),
            "P": Value("price adjust", {"slide": "adjust"}),
            "R": Value("cancel and do not slide", {"slide": "cancel"}),
            "I": Value("hidden", {"hidden": True}),
            "r": Value("hidden, cancel and do not slide", {"hidden": True, "slide": "cancel"}),
            "v": Value("displayed peg", {"hidden": False}, UNVERIFIED),
            **{code: Value(f"display indicator {code}") for code in "mLN"},
        },
    ),
    9618: Tag("MaxRemovePct", "INT", "With 9303=Q.", term="max_remove_pct"),
    9619: Tag("CancelOrigOnReject", "BOOLEAN", values={"N": Value("no", {}), "Y": Value("yes")}),
    9622: Tag("DiscretionAmount", "PRICE", "Dollars beyond the price.", standing=UNVERIFIED),
}
_OTHERS = {
    6: Tag("AvgPx", "PRICE"),
    102: Tag(
        "CxlRejReason",
        "INT",
        values=named(_0="too late", _1="unknown order", _2="other", _3="already pending"),
    ),
    103: Tag(
        "OrdRejReason",
        "INT",
        values=named(
            _0="other", _1="symbol", _2="closed", _3="over a limit", _5="unknown", _6="duplicate"
        ),
        standing=UNVERIFIED,
    ),
    375: Tag("ContraBroker", "STRING", "The venue of a fill: `BATS` is BZX, and `INET` is NASDAQ."),
    382: Tag("NoContraBrokers", "INT"),
    7693: Tag(
        "MassCancel",
        "CHAR",
        "In 35=F. Any value cancels the session's orders, in 55's symbol if that is given.",
        standing=UNVERIFIED,
    ),
    8013: Tag("CancelOnDisconnect", "BOOLEAN", "In a Logon. `Y` by default.", standing=OURS),
    9621: Tag("Fee", "AMT", "Of the whole fill, in dollars."),
    9690: Tag("WorkingPrice", "PRICE", "The price at which it is ranked."),
    9691: Tag("InitialDisplayPrice", "PRICE", "The price at which it is displayed."),
    9730: Tag(
        "TradeLiquidityIndicator",
        "STRING",
        "`A` added, `R` removed, `X` routed or `C` auction; then `H` if hidden, or `m` if a "
        "midpoint peg.",
        standing=UNVERIFIED,
    ),
}
_ECHOED = (1, 18, 40, 44, 54, 55, 59, 65, 99, 111)
_EXECUTION = layout(
    "ExecutionReport",
    (37, 11, 17, 20, 150, 39, 55, 54, 38, 151, 14, 6),
    _ECHOED,
    (41, 31, 32, 58, 60, 103, 378, 382, 9621, 9690, 9691, 9730),
)

CBOE = Dialect(
    "cboe",
    _TERMS,
    _OTHERS,
    {
        "A": Layout("Logon", (), (553, 554, 8013)),
        "D": layout("NewOrderSingle", (11, 55, 54, 38, 40), _TERMS),
        "F": layout("OrderCancelRequest", (11,), (41, 37, 60, 55, 65, 54, 38, 7693)),
        "G": layout("OrderCancelReplaceRequest", (11, 41), (37,), _TERMS),
        "H": layout("OrderStatusRequest", (11,), (37, 55, 65, 54)),
        "8": _EXECUTION._replace(groups={382: (375,)}),
        "9": layout("OrderCancelReject", (11, 41, 37, 39, 434), (58, 102)),
    },
    _ECHOED,
    {
        "": "Z",
        "duplicate": "D",
        "symbol": "Y",
        "unknown": "O",
        "rate": "K",
        "NMS-3": "T",
        "NMS-4": "L",
        "NMS-9": "S",
        "NMS-11": "X",
        "SIP-5": "u",
        "BATS-11": "W",
        "BATS-13": "W",
        "BATS-15": "V",
        "ORDER-3": "J",
        "ORDER-4": "U",
        "ORDER-5": "N",
        "ORDER-6": "H",
        "RISK-1": "M",
        "RISK-2": "M",
        "RISK-6": "A",
    },
)
