"""Rule ids. docs/rules.md says what each one means."""

from typing import Final

from mypy_extensions import mypyc_attr

from nmsim_core.model.state import State

TICK: Final = "NMS-1"
PROTECTED_QUOTE: Final = "NMS-2"
TRADE_THROUGH: Final = "NMS-3"
NO_LOCKING: Final = "NMS-4"
ISO: Final = "NMS-5"
SELF_HELP: Final = "NMS-6"
ROUTED_FOR: Final = "NMS-7"
FLICKERING_QUOTE: Final = "NMS-8"
SHORT_SALE: Final = "NMS-9"
ORDER_SIZE: Final = "NMS-10"
HOURS: Final = "NMS-11"
ROUTING: Final = "NMS-12"
OPTIONS_PROTECTION: Final = "NMS-13"

QUOTING_INCREMENT: Final = "PILOT-1"
TRADING_INCREMENT: Final = "PILOT-2"
TRADE_AT: Final = "PILOT-3"
DISPLAY_EXCEPTION: Final = "PILOT-4"
TRADE_AT_ISO: Final = "PILOT-5"
ISO_UNDER_TRADE_AT: Final = "PILOT-6"
TRADE_AT_ROUTING: Final = "PILOT-7"
BLOCK_SIZE: Final = "PILOT-8"
OTHER_EXCEPTIONS: Final = "PILOT-9"
CLOSE_BELOW_A_DOLLAR: Final = "PILOT-10"

BATS_PRIORITY: Final = "BATS-1"
BATS_MARKET_ORDER: Final = "BATS-2"
PRIMARY_PEG: Final = "BATS-3"
MARKET_PEG: Final = "BATS-4"
MIDPOINT_PEG: Final = "BATS-5"
MARKET_MAKER_PEG: Final = "BATS-6"
SUPPLEMENTAL_PEG: Final = "BATS-7"
DISCRETION: Final = "BATS-8"
SLIDING: Final = "BATS-9"
HIDDEN_CROSSING: Final = "BATS-10"
POST_ONLY: Final = "BATS-11"
HALF_TICK: Final = "BATS-12"
PARTIAL_POST_ONLY: Final = "BATS-13"
SUPER_AGGRESSIVE: Final = "BATS-14"
BATS_SELF_TRADE: Final = "BATS-15"
FEES: Final = "BATS-16"
STOP: Final = "BATS-17"

PILOT_MARKET_PEG: Final = "DIFF-1"
PILOT_ALT_PEG: Final = "DIFF-2"
PILOT_DISCRETION: Final = "DIFF-3"
PILOT_SUPPLEMENTAL_PEG: Final = "DIFF-4"
HIDDEN_AT_MIDPOINT: Final = "DIFF-5"
SLID_AT_MIDPOINT: Final = "DIFF-6"
SLID_OPPOSITE_POST_ONLY: Final = "DIFF-7"
SLIDE_ONTO_HIDDEN: Final = "DIFF-8"

OPTION_TICK: Final = "OPT-1"
OPTION_POST_ONLY: Final = "OPT-2"
OPTION_SLID_RERANK: Final = "OPT-3"

PARITY: Final = "NYSE-1"
SETTER: Final = "NYSE-2"
NYSE_TRADE_AT_ISO: Final = "NYSE-3"
MPL: Final = "NYSE-4"
RETAIL_IMPROVEMENT: Final = "NYSE-5"
NYSE_G3_EXECUTION: Final = "NYSE-6"
NYSE_G3_ISO: Final = "NYSE-7"
NYSE_G3_HIDDEN: Final = "NYSE-8"
CROSS_FUNCTION: Final = "NYSE-9"
NYSE_SELF_TRADE: Final = "NYSE-10"
G_QUOTE_AND_BUY_MINUS: Final = "NYSE-11"
D_QUOTE: Final = "NYSE-12"
NYSE_COLLAR: Final = "NYSE-13"
NYSE_BANDS: Final = "NYSE-14"
INDICATION: Final = "NYSE-15"
AUCTION: Final = "NYSE-16"
NYSE_LOCKING: Final = "NYSE-17"
NYSE_MARKET_ORDER: Final = "NYSE-18"

TAPE: Final = "SIP-1"
NBBO: Final = "SIP-2"
SALE_CONDITIONS: Final = "SIP-3"
BANDS: Final = "SIP-4"
LIMIT_UP_DOWN: Final = "SIP-5"

ROUTER_SWEEP: Final = "ROUTER-1"
ROUTER_MARKS: Final = "ROUTER-2"
ROUTER_TARGET: Final = "ROUTER-3"
ROUTER_WAVES: Final = "ROUTER-4"
ROUTER_BLOCK: Final = "ROUTER-5"

# Order handling that belongs to no regulation.
CONTRADICTION: Final = "ORDER-1"
UNSUPPORTED: Final = "ORDER-2"
UNKNOWN_OR_LATE: Final = "ORDER-3"
ON_REQUEST: Final = "ORDER-4"
MAY_NOT_REST: Final = "ORDER-5"
HALT: Final = "ORDER-6"


@mypyc_attr(acyclic=True)
class Ruling(State):
    """Why something was refused, cancelled or re-priced."""

    def __init__(self, rule: str, reason: str) -> None:
        self.rule = rule
        self.reason = reason
