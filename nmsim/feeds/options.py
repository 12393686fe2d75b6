"""What a user may say about a file that the file does not say itself."""

import datetime
from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    date: datetime.date | None = None  # dates an undated file; selects one day of a dated one
    venue: str | None = None  # moves a one-venue file
    symbol: str | None = None  # for a file that does not name its own
    skip_bad: bool = False  # count and list bad rows instead of stopping at the first
