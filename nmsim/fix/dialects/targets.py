"""What a TargetCompID chooses."""

from nmsim.fix.dialects.cboe import CBOE
from nmsim.fix.dialects.nyse import NYSE
from nmsim.fix.dialects.table import Dialect

_VENUES = {"BATS": "BZX", "XNYS": "NYSE"}


def dialect_of(target: str) -> Dialect:
    return NYSE if target == "XNYS" else CBOE


def venue_of(target: str) -> str:
    return _VENUES.get(target, target)
