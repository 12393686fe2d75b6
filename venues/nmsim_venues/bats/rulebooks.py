"""BZX as proposed in SR-BatsBZX-2016-29, and EDGA as approved in SR-BatsEDGA-2016-15."""

from typing import Final

from nmsim_core.model import instructions, rules
from nmsim_core.model.security import CONTROL, G1, G2, G3, GROUPS, PILOT_GROUPS, TEST_GROUPS
from nmsim_core.model.times import HOUR
from nmsim_venues.rulebook import Refusal, Rulebook

# What the equities and the options platform share.
PLATFORM: Final[list[str]] = [
    instructions.MARKET,
    instructions.RESERVE,
    instructions.ROUTE,
    instructions.SUPER_AGGRESSIVE,
    instructions.FILL_OR_KILL,
    instructions.SWEEP_MARK,
    instructions.POST_ONLY,
    instructions.SLIDE_CHOICE,
    instructions.MIN_QTY,
    instructions.STP,
    instructions.STP_BY_SIZE,
]

_EQUITIES: Final[list[str]] = [
    *PLATFORM,
    instructions.HIDDEN,
    instructions.PRIMARY_PEG,
    instructions.MARKET_PEG,
    instructions.MIDPOINT_PEG,
    instructions.ALT_PEG,
    instructions.MARKET_MAKER_PEG,
    instructions.SUPPLEMENTAL_PEG,
    instructions.DISCRETION,
    instructions.TRADE_AT_MARK,
    instructions.LASTING_TRADE_AT,
    instructions.RETAIL,
]

_PEG_RULES: Final = {
    instructions.PRIMARY_PEG: rules.PRIMARY_PEG,
    instructions.MARKET_PEG: rules.MARKET_PEG,
}

BZX: Final = Rulebook(
    "bzx",
    options=False,
    opens=8 * HOUR,
    closes=17 * HOUR,
    offers=[*_EQUITIES, instructions.STOP, instructions.PARTIAL_POST_ONLY],
    refusals=[
        Refusal(instructions.MARKET_PEG, [G3], rules.PILOT_MARKET_PEG),
        Refusal(instructions.ALT_PEG, TEST_GROUPS, rules.PILOT_ALT_PEG),
        Refusal(instructions.DISCRETION, PILOT_GROUPS, rules.PILOT_DISCRETION),
        Refusal(instructions.SUPPLEMENTAL_PEG, [G3], rules.PILOT_SUPPLEMENTAL_PEG),
    ],
    behaviours={
        rules.BATS_MARKET_ORDER: GROUPS,  # a market order uses no trade-through exception
        rules.BLOCK_SIZE: [G3],  # a Block Size order is excused from Trade-at
        rules.PILOT_MARKET_PEG: [G1, G2],  # a market peg takes the Post Only that locks it
        rules.HIDDEN_AT_MIDPOINT: [G3],  # hidden orders go no further than the midpoint
        rules.SLID_AT_MIDPOINT: [G3],  # slid orders are ranked at the midpoint
        rules.SLIDE_ONTO_HIDDEN: [G3],  # a single slide onto a hidden order is cancelled
    },
    peg_rules=_PEG_RULES,
)

# For any other exchange whose recorded orders give it a book. It is not that exchange's rules.
PRICE_TIME: Final = Rulebook(
    "price_time",
    options=False,
    opens=4 * HOUR,
    closes=20 * HOUR,
    offers=_EQUITIES,
    refusals=[],
    behaviours={rules.SLID_AT_MIDPOINT: [G3]},  # at the locking price, Trade-at would strand it
    peg_rules=_PEG_RULES,
)

EDGA: Final = Rulebook(
    "edga",
    options=False,
    opens=8 * HOUR,
    closes=17 * HOUR,
    offers=[*_EQUITIES, instructions.STOP],
    refusals=[
        Refusal(instructions.MARKET_PEG, PILOT_GROUPS, rules.PILOT_MARKET_PEG),
        Refusal(instructions.ALT_PEG, PILOT_GROUPS, rules.PILOT_ALT_PEG),
        Refusal(instructions.DISCRETION, PILOT_GROUPS, rules.PILOT_DISCRETION),
        Refusal(instructions.SUPPLEMENTAL_PEG, PILOT_GROUPS, rules.PILOT_SUPPLEMENTAL_PEG),
        Refusal(instructions.PARTIAL_POST_ONLY, GROUPS, rules.PARTIAL_POST_ONLY),
    ],
    behaviours={
        rules.BATS_MARKET_ORDER: GROUPS,
        rules.BLOCK_SIZE: [G3],
        rules.SLID_AT_MIDPOINT: [G3],
        rules.SLID_OPPOSITE_POST_ONLY: [
            CONTROL,
            G1,
            G2,
        ],  # a Post Only opposite sends a slid order to the midpoint
        rules.SLIDE_ONTO_HIDDEN: PILOT_GROUPS,
    },
    peg_rules=_PEG_RULES,
)
