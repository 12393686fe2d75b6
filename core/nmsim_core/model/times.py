"""Time as integer nanoseconds since 1970 on New York's wall clock.

Market hours are then plain arithmetic; the zone is attached only when tables are written.
"""

from typing import Final

MICROSECOND: Final = 1_000
MILLISECOND: Final = 1_000_000
SECOND: Final = 1_000_000_000
MINUTE: Final = 60_000_000_000
HOUR: Final = 3_600_000_000_000
DAY: Final = 86_400_000_000_000
NEVER: Final = 4_000_000_000_000_000_000

OPENING: Final = 9 * HOUR + 30 * MINUTE
CLOSING: Final = 16 * HOUR
# On a day that closes early, `calendar.that_day` gives the afternoon's times.
# LULD bands and market makers' quotes are wider outside these two.
CALM_FROM: Final = 9 * HOUR + 45 * MINUTE
CALM_UNTIL: Final = 15 * HOUR + 35 * MINUTE


def clock(time: int) -> str:
    seconds = time % DAY // SECOND
    # Each part is padded by the digit above it, which is far quicker than a format.
    whole = str(1_000_000 + seconds // 3600 * 10_000 + seconds // 60 % 60 * 100 + seconds % 60)
    return f"{whole[1:3]}:{whole[3:5]}:{whole[5:]}.{str(SECOND + time % SECOND)[1:]}"
