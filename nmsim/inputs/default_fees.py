"""What each exchange charged in each period, for a recording or a model without users' fees.

These are base rates for displayed orders at $1 or more, with no volume tier. They come from fee
schedules, brokers' tables and memory, and show only the large changes. They are approximate.
"""

import datetime

from msgspec.structs import replace

from nmsim.inputs.cluster import VenueConfig

# Venue: the year and month from which it holds, and the micro-dollars to add and to remove a share.
_FEES: dict[str, list[tuple[int, int, int]]] = {
    "NYSE": [(0, -1500, 2300), (201501, -1400, 2750), (201901, -1200, 3000)],
    "BZX": [(0, -2500, 2900), (201301, -2000, 3000), (202105, -1600, 3000)],
    "EDGA": [(0, 500, -200), (201706, 300, 300), (201811, 3000, -1800), (202411, -2700, 3000)],
    "NASDAQ": [(0, -2000, 3000)],
    "ARCA": [(0, -2100, 3000)],
    "BYX": [(0, 200, -300), (201404, 1800, -1600), (201607, 1800, -1000), (201807, 2000, -200)],
    "EDGX": [(0, -2300, 2900), (202101, -1600, 3000)],
    "BX": [(0, 1800, -1400), (201509, 2000, -600), (201907, 3000, -500)],
    "PSX": [(0, -2400, 2700), (201407, -1500, 2600), (201506, -2000, 3000)],
    "IEX": [
        (0, 0, 0),
        (201801, 300, 300),
        (202104, 0, 600),
        (202309, -400, 1000),
        (202406, -1400, 2000),
        (202503, 0, 3000),
    ],
    "AMEX": [(0, -1600, 2800), (201707, 0, 200), (202002, -2400, 3000), (202307, -1600, 3000)],
    "CHX": [(0, -2600, 3000), (201301, -2000, 3000), (201911, 1000, 1000), (202505, -2900, 3000)],
    "NSX": [(0, -2600, 3000), (201512, 0, 300), (201805, 2800, -500)],
    "ISE_STOCK": [(0, -3200, 3000)],
    "CBSX": [(0, -2500, 3000), (201010, 1800, -1500)],
    "LTSE": [(0, 0, 0), (202409, -2800, 3000)],
    "MEMX": [(0, -2900, 2500), (202204, -1800, 3000)],
    "24X": [(0, -3400, 2950)],
    "MIAX": [(0, -3200, 2800), (202401, -2200, 2950), (202510, -1600, 3000)],
}
_AUCTION_FEES = {"NASDAQ": 1500}
_USUAL_AUCTION_FEE = 1000


def with_default_fees(venue: VenueConfig, day: datetime.date) -> VenueConfig:
    auction = _AUCTION_FEES.get(venue.name, _USUAL_AUCTION_FEE)
    if venue.own_fees or venue.name not in _FEES:
        return replace(venue, auction_fee=auction if venue.add_fee or venue.remove_fee else 0)
    month = day.year * 100 + day.month
    _, add, remove = max(period for period in _FEES[venue.name] if period[0] <= month)
    return replace(venue, add_fee=add, remove_fee=remove, auction_fee=auction)
