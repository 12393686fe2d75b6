"""The NYSE's. What is verified comes from Pillar FIX 5.15 and its Floor Broker specification 2.6.

The gateway of 2016 was another, whose specification we have not seen.
"""

from nmsim.fix.dialects.table import (
    SHARED_TERMS,
    UNVERIFIED,
    Dialect,
    Tag,
    Value,
    layout,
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
            "N": Value("hidden", {"hidden": True}),
            "R": Value("primary peg", {"type": "primary_peg"}),
            "M": Value("midpoint peg", {"type": "midpoint_peg"}),
            "L": Value("last sale peg"),
        },
    ),
    40: Tag(
        "OrdType",
        "CHAR",
        values={
            "1": Value("market", {"type": "market"}),
            "2": Value("limit", {}),
            "P": Value("pegged", {}),
            "7": Value("inside limit"),
        },
    ),
    59: Tag(
        "TimeInForce",
        "CHAR",
        values={
            "0": Value("day", {}),
            "2": Value("at the open", {"tif": "open"}),
            "3": Value("immediate or cancel", {"tif": "ioc"}),
            "4": Value("fill or kill, which Pillar refuses", {"tif": "fok"}, UNVERIFIED),
            "7": Value("at the close", {"tif": "close"}),
        },
    ),
    336: Tag(
        "TradingSessionID",
        "STRING",
        values={
            "2": Value("core", {}),
            **{code: Value(f"core and others {code}", {}) for code in "456"},
        },
    ),
    386: Tag("NoTradingSessions", "INT", "1."),
    528: Tag("OrderCapacity", "CHAR", "It has no effect."),
    7928: Tag(
        "SelfTradeType",
        "CHAR",
        "Within the MPID in 115, or else the team.",
        {
            "N": Value("cancel newest", {"stp": "cancel_newest"}),
            "O": Value("cancel oldest", {"stp": "cancel_oldest"}),
            "C": Value("cancel both", {"stp": "cancel_both"}),
            "D": Value("decrement", {"stp": "decrement"}),
            "T": Value("none", {}),
            "0": Value("the default of the session", {}),
        },
    ),
    9303: Tag(
        "RoutingInst",
        "CHAR",
        "Routable by default (unverified).",
        {
            "N": Value("not routable", {"route": False}),
            "R": Value("routable", {"route": True}),
            **{code: Value(f"routing instruction {code}") for code in "8AE"},
        },
    ),
    9403: Tag("OffsetPrice", "PRICEOFFSET", "Dollars of improvement.", term="offset"),
    9416: Tag(
        "ExtendedExecInst",
        "CHAR",
        values={
            "4": Value("retail", {"retail": True}),
            "7": Value("retail price improvement", {"type": "rpi"}),
            "A": Value("add liquidity only", {"post_only": True}),
            "L": Value("d-Quote", {"floor_quote": "d"}, UNVERIFIED),
            "8": Value("instruction 8"),
        },
    ),
    9448: Tag("IntroducingBadgeID", "STRING", "A floor broker.", term="participant"),
    9478: Tag(
        "InterestType", "CHAR", values={"Y": Value("g-Quote", {"floor_quote": "g"}, UNVERIFIED)}
    ),
    20002: not_modelled("ProactiveIfLocked", "CHAR"),
    20003: Tag(
        "CancelInsteadOfReprice",
        "CHAR",
        values={"0": Value("reprice", {}), "3": Value("cancel", {"slide": "cancel"})},
    ),
}
_OTHERS = {
    30: Tag("LastMkt", "STRING", "`XNYS`, even if it was routed."),
    95: Tag("RawDataLength", "LENGTH"),
    96: Tag(
        "RawData",
        "DATA",
        "In a Logon. Its first character is cancel on disconnect: `0` off, which is the default, "
        "`1` all but auction orders, or `2` all. Its third is the default for 7928.",
    ),
    789: Tag("NextExpectedMsgSeqNum", "INT"),
    1409: Tag("SessionStatus", "INT"),
    9730: Tag(
        "LiquidityIndicator",
        "STRING",
        "`A` added or `R` removed, and then `ND` if hidden or `ML` if a midpoint peg; `O` open, "
        "`C` close or `X` routed.",
        standing=UNVERIFIED,
    ),
    20004: Tag("WorkingPrice", "PRICE", "The price at which it is ranked."),
    20005: Tag("FlowIndicator", "CHAR", "Always 0."),
    20006: Tag("WorkingAwayFromDisplay", "CHAR", "1 if it is displayed at another price."),
    20009: Tag("NanosecondSendingTime", "STRING"),
    20010: Tag("NanosecondTransactTime", "STRING"),
}
_ECHOED = (1, 18, 40, 44, 54, 55, 59, 65, 111, 386, 336, 528)

NYSE = Dialect(
    "nyse",
    _TERMS,
    _OTHERS,
    {
        "A": Layout("Logon", (), (95, 96, 553, 554, 789, 1409)),
        "3": Layout("Reject", (), (789,)),
        "5": Layout("Logout", (), (789, 1409)),
        "D": layout("NewOrderSingle", (11, 38, 40, 54, 55, 59, 386, 336, 528), _TERMS),
        "F": layout("OrderCancelRequest", (11,), (41, 37, 54, 55, 65, 60, 38)),
        "G": layout("OrderCancelReplaceRequest", (11, 41, 38), _TERMS),
        "H": layout("OrderStatusRequest", (11,), (37, 55, 65, 54)),
        "8": layout(
            "ExecutionReport",
            (11, 17, 20, 38, 39, 54, 55, 150, 20005, 20009, 20010),
            _ECHOED,
            (14, 151, 37, 41, 58, 60, 31, 32, 30, 378, 9730, 20004, 20006),
        ),
        "9": layout("OrderCancelReject", (11, 37, 39, 434, 20009, 20010), (41, 58)),
    },
    _ECHOED,
    {
        "": "R126",
        "duplicate": "R011",
        "symbol": "R020",
        "unknown": "R107",
        "NMS-1": "R016",
        "NMS-4": "R200",
        "NMS-9": "R152",
        "NMS-11": "R104",
        "SIP-5": "R085",
        "PILOT-1": "R158",
        "PILOT-2": "R158",
        "PILOT-3": "R158",
        "ORDER-2": "R098",
        "ORDER-3": "R107",
        "ORDER-4": "R099",
        "ORDER-5": "R106",
        "ORDER-6": "R079",
    },
)
