"""The yardstick for a TAQ day: read it with `csv`, keep the NBBO, and count its changes."""

import csv
import gzip
import sys

NOTHING = (0.0, 0, 0, "")


def main(path: str) -> None:
    # venue -> (price, size, how early, venue); offers are negated, so the best is the largest
    bids: dict[str, tuple[float, int, int, str]] = {}
    asks: dict[str, tuple[float, int, int, str]] = {}
    nbbo, changes = (0.0, 0, "", 0.0, 0, ""), 0
    with gzip.open(path, "rt", newline="") as file:
        rows = csv.reader(file)
        names = ("EX", "BID", "BIDSIZ", "ASK", "ASKSIZ", "QU_COND")
        ex, bid_at, bid_size_at, ask_at, ask_size_at, condition = map(next(rows).index, names)
        for number, row in enumerate(rows):
            venue, bid, ask = row[ex], float(row[bid_at]), float(row[ask_at])
            if bid and row[condition] != "C":
                bids[venue] = bid, int(row[bid_size_at]), -number, venue
            else:
                bids.pop(venue, None)
            if ask and row[condition] != "C":
                asks[venue] = -ask, int(row[ask_size_at]), -number, venue
            else:
                asks.pop(venue, None)
            b, a = max(bids.values(), default=NOTHING), max(asks.values(), default=NOTHING)
            latest = b[0], b[1], b[3], a[0], a[1], a[3]
            changes += latest != nbbo
            nbbo = latest
    print(changes)


if __name__ == "__main__":
    main(sys.argv[1])
