"""What a recorded event does, and which columns it uses."""

from typing import Final

QUOTE: Final = 0  # price and qty are the bid, ask and ask_size the offer; 0, 0 is an empty side
ADD: Final = 1  # ref, side, price, qty
REDUCE: Final = 2  # ref, qty cancelled
DELETE: Final = 3  # ref
EXECUTE: Final = 4  # ref, qty; price and the resting side where the feed gives them
MODIFY: Final = 5  # ref, new_ref, price, qty (the new size); side where the feed gives it
CLEAR: Final = 6  # empties this venue's book for this symbol
TRADE: Final = 7  # touches no visible order: price, qty, conditions; the resting side if known
