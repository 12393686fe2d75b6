"""FIX order entry and market data on the served market. docs/fix.md is its manual."""
