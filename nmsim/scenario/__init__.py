"""Scenario files: reading them, playing them, and comparing what came of them."""
