"""A scenario's mirror image: buy for sell, bid for ask, and prices reflected about a pivot.

The pivot is a symbol's previous close, so that its bands map onto themselves; or else the first
price in the file, from which a collar is usually measured.
"""

from decimal import Decimal

import yaml

_PRICES = {"price", "discretion", "stop", "bid", "ask", "ranked", "displayed", "low", "high"}
_PRICE_PAIRS = {"nbbo", "bands"}
_PAIRS = [
    ("buy", "sell"),
    ("bid", "ask"),
    ("bid_size", "ask_size"),
    ("buy_fee", "sell_fee"),
    ("low", "high"),
]
_OPPOSITE = dict(_PAIRS) | {second: first for first, second in _PAIRS}


class _Loader(yaml.SafeLoader):
    """Leaves decimals as text."""


_Loader.add_constructor("tag:yaml.org,2002:float", _Loader.construct_scalar)


def write_mirror(path, folder):
    scenario = yaml.load(path.read_text(), _Loader)
    symbols = scenario.get("symbols") or [scenario["symbol"]]
    closes = {each["name"]: each["prev_close"] for each in symbols if "prev_close" in each}
    pivots = closes | {None: next(iter(closes.values()), None) or _pivot(scenario["steps"])}
    scenario["steps"] = _reflect(scenario["steps"], pivots, pivots[None])
    if "cluster" in scenario:
        scenario["cluster"] = str(path.parent / scenario["cluster"])
    if "symbol_files" in scenario:
        scenario["symbol_files"] = [str(path.parent / each) for each in scenario["symbol_files"]]
    image = folder / path.name
    image.write_text(yaml.safe_dump(scenario, sort_keys=False))
    return image


def _pivot(steps):
    prices = [Decimal(price) for price in _prices(steps)]
    # A reflection must stay above zero.
    return prices[0] if 2 * prices[0] > max(prices) else max(prices)


def _prices(steps):
    for details in (each for step in steps for each in step.values()):
        if isinstance(details, list):
            yield from _prices(details)
        elif isinstance(details, dict):
            yield from (details[key] for key in ("price", "bid", "ask") if details.get(key))


def _reflect(node, pivots, pivot):
    if isinstance(node, list):
        return [_reflect(each, pivots, pivot) for each in node]
    if not isinstance(node, dict):
        return node
    pivot = pivots.get(node.get("symbol") or "", pivot)
    return {
        _OPPOSITE.get(key, key): _reflect_field(key, value, pivots, pivot)
        for key, value in node.items()
    }


def _reflect_field(key, value, pivots, pivot):
    if value is None:
        return None
    if key in _PRICES:
        return _across(pivot, value)
    if key in _PRICE_PAIRS:
        return [_across(pivot, price) for price in reversed(value)]
    if key == "nbbo_venues":
        return value[::-1]
    if key == "side":
        return "sell" if value == "buy" else "buy"
    if key == "bbo":
        return {venue: _reflect_field("nbbo", pair, pivots, pivot) for venue, pair in value.items()}
    if key == "orders":  # its keys are ids, which may be any word
        return {id: _reflect(order, pivots, pivot) for id, order in value.items()}
    return _reflect(value, pivots, pivot)


def _across(pivot, price):
    return None if price is None else str(2 * Decimal(pivot) - Decimal(price))
