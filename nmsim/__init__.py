"""nmsim: the US national market system in a box.

The public Python interface is what this package, `nmsim.client` and `nmsim.audit` export, and the
pytest fixtures. Every other module may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from nmsim.cluster import Symbol
    from nmsim.errors import InputError, PlacementError
    from nmsim.market import Market
    from nmsim.results import Nbbo, Notice, Order, Quote, Report, Route, Trade
    from nmsim.stepper import Outcome
    from nmsim.strategy import Strategy

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Market",
    "Nbbo",
    "Notice",
    "Order",
    "Outcome",
    "PlacementError",
    "Quote",
    "Report",
    "Route",
    "Strategy",
    "Symbol",
    "Trade",
]

_MODULES = {
    "InputError": "errors",
    "Market": "market",
    "Outcome": "stepper",
    "PlacementError": "errors",
    "Strategy": "strategy",
    "Symbol": "cluster",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """On first use, because pytest imports this package for its plugin in every project."""
        if name not in __all__:
            raise AttributeError(f"module 'nmsim' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"nmsim.{_MODULES.get(name, 'results')}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
