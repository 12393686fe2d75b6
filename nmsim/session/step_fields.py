"""What users may write in each kind of request, other than an order."""

from __future__ import annotations

import msgspec

from nmsim.inputs.schema import Fields
from nmsim.inputs.values import Count, Duration, Name, Price, Shares


class QuoteFields(Fields, frozen=True):
    venue: Name
    symbol: Name | None = None
    bid: Price | None = None
    ask: Price | None = None
    bid_size: Count | None = None
    ask_size: Count | None = None


class ReplaceFields(Fields, frozen=True):
    id: Name
    qty: Shares | None = None
    price: Price | None = None
    symbol: Name | None = None


class CrossFields(Fields, frozen=True):
    id: Name
    qty: Shares
    price: Price
    venue: Name = Name("NYSE")
    symbol: Name | None = None


class ReportFields(Fields, frozen=True):
    qty: Shares
    price: Price
    exception: str | None = None
    symbol: Name | None = None


class LatencyFields(Fields, frozen=True):
    sender: Name = msgspec.field(name="from")
    to: Name
    latency: Duration
