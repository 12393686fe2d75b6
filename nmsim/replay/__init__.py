"""Recorded market data, played through the market."""
