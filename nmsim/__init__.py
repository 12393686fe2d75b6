"""nmsim: the US national market system in a box.

The names below, `nmsim.client`, the command line and the protos are the public interface.
Everything else may change between releases.
"""

from nmsim.cluster import Symbol
from nmsim.errors import InputError
from nmsim.market import Market, Outcome
from nmsim.results import Nbbo, Notice, Order, Quote, Report, Route, Trade
from nmsim.strategy import Strategy

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Market",
    "Nbbo",
    "Notice",
    "Order",
    "Outcome",
    "Quote",
    "Report",
    "Route",
    "Strategy",
    "Symbol",
    "Trade",
]
