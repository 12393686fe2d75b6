"""An audit of a run's tables that shares no rule code with the engine. See docs/audit.md."""

from nmsim.audit.findings import Audit, Finding, QuoteInTheWay
from nmsim.audit.run import audit

__all__ = ["Audit", "Finding", "QuoteInTheWay", "audit"]
