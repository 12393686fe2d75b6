"""nmsim: an emulator of the US national market system.

The public Python interface is what this package, `nmsim.client`, `nmsim.audit` and `nmsim.gym`
export, and the pytest fixtures. Every other module may change between releases.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

import nmsim_core
from nmsim_core import __version__ as __version__

if TYPE_CHECKING:
    from nmsim.conformance.suite import conform
    from nmsim.inputs.cluster import Symbol
    from nmsim.inputs.errors import InputError, PlacementError
    from nmsim.jobs.backtest import backtest, grid
    from nmsim.market.market import Market
    from nmsim.market.stepper import Outcome
    from nmsim.report.run import Run
    from nmsim.results.types import (
        Account,
        Depth,
        Nbbo,
        Notice,
        OpenOrder,
        Order,
        Quote,
        Report,
        Route,
        Trade,
        Venue,
    )
    from nmsim.routing.router import Router
    from nmsim.strategy.strategy import Strategy
    from nmsim_router.terms import Child, Parent, ProtectedQuote

__all__ = [
    "Account",
    "Child",
    "Depth",
    "InputError",
    "Market",
    "Nbbo",
    "Notice",
    "OpenOrder",
    "Order",
    "Outcome",
    "Parent",
    "PlacementError",
    "ProtectedQuote",
    "Quote",
    "Report",
    "Route",
    "Router",
    "Run",
    "Strategy",
    "Symbol",
    "Trade",
    "Venue",
    "backtest",
    "conform",
    "grid",
]

_MODULES = {
    "Child": "nmsim_router.terms",
    "InputError": "nmsim.inputs.errors",
    "Market": "nmsim.market.market",
    "Outcome": "nmsim.market.stepper",
    "Parent": "nmsim_router.terms",
    "PlacementError": "nmsim.inputs.errors",
    "ProtectedQuote": "nmsim_router.terms",
    "Router": "nmsim.routing.router",
    "Run": "nmsim.report.run",
    "Strategy": "nmsim.strategy.strategy",
    "Symbol": "nmsim.inputs.cluster",
    "backtest": "nmsim.jobs.backtest",
    "conform": "nmsim.conformance.suite",
    "grid": "nmsim.jobs.backtest",
}

# Python, and Ray's workers, look in the current folder first. In a checkout they find this package
# there, but an installed engine works only with the copy that was installed with it.
_installed = os.path.join(os.path.dirname(nmsim_core.__path__[0]), "nmsim")
if os.path.isdir(_installed):
    __path__ = [_installed]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """On first use, because pytest imports this package for its plugin in every project."""
        if name not in __all__:
            raise AttributeError(f"module 'nmsim' has no attribute {name!r}")
        module = import_module(_MODULES.get(name, "nmsim.results.types"))
        globals()[name] = getattr(module, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
