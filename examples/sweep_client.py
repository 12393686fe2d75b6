"""Sweeps a served market's offers with Trade-at ISOs, and prints the fills by venue.

nmsim serve --replay QUOTES.csv.gz --from 10:00 --group G3     # or: nmsim serve --simulate
python examples/sweep_client.py [HOST:PORT]
"""

import sys
import uuid
from collections import Counter
from decimal import Decimal

from nmsim.client import Client


def main(address: str = "127.0.0.1:50051") -> None:
    with Client(address, team="sweeper") as client:
        symbol = next((each.name for each in client.symbols() if each.group == "G3"), None)
        if symbol is None:
            sys.exit("No stock is in Test Group Three: serve with --group G3.")
        for _ in client.market_data(symbol):
            market = client.snapshot(symbol)
            if market.nbbo.ask is not None:
                break
        assert market.nbbo.ask is not None

        # A child is a Trade-at ISO only if every offer at or below its price is taken in full.
        limit = market.nbbo.ask + Decimal("0.10")
        offers = {venue: q for venue, q in market.quotes.items() if q.ask and q.ask <= limit}
        shares = sum(quote.ask_size for quote in offers.values())
        print(f"{symbol}: {len(offers)} venues offer {shares} shares up to {limit}")

        id = f"sweep-{uuid.uuid4().hex[:6]}"
        first = client.order(id, "ROUTER", "buy", shares, limit, symbol=symbol, tif="ioc")[0]
        filled: Counter[str] = Counter()
        paid: dict[str, Decimal] = {}
        for report in client.reports(after=first.number - 1):
            if report.order != id:
                continue
            venue, qty, price = report.last_venue or "", report.last_qty, report.last_price or 0
            if report.event == "routed":
                print(f"  {report.instructions['iso']:<8} {qty:>6} at {price} to {venue}")
            elif report.event == "fill":
                filled[venue] += qty
                paid[venue] = paid.get(venue, Decimal(0)) + qty * price
            if report.status != "open":
                break

        print(f"Fills by venue ({report.status}, {report.filled} of {shares}):")
        for venue, qty in filled.most_common():
            print(f"  {venue:<8} {qty:>6} at {paid[venue] / qty:.4f}")


if __name__ == "__main__":
    main(*sys.argv[1:2])
