"""The yardstick for a TAQ day: read it with `csv`, keep the NBBO, and count its changes."""

import csv
import gzip
import sys


def main(path: str) -> None:
    # venue -> (price, size, how early); the offer's price is negated, so the best is the largest
    bids: dict[str, tuple[float, int, int, str]] = {}
    asks: dict[str, tuple[float, int, int, str]] = {}
    nbbo, changes = None, 0
    with gzip.open(path, "rt", newline="") as file:
        for number, row in enumerate(csv.DictReader(file)):
            venue, closed = row["EX"], row["QU_COND"] == "C"
            for side, sign, key in ((bids, 1, "BID"), (asks, -1, "ASK")):
                price, size = float(row[key]), int(row[key + "SIZ"])
                if price and size and not closed:
                    side[venue] = sign * price, size, -number, venue
                else:
                    side.pop(venue, None)
            bid, ask = (max(side.values(), default=(0, 0, 0, "")) for side in (bids, asks))
            latest = bid[0], bid[1], bid[3], ask[0], ask[1], ask[3]
            changes += latest != (nbbo or (0, 0, "", 0, 0, ""))
            nbbo = latest
    print(changes)


if __name__ == "__main__":
    main(sys.argv[1])
