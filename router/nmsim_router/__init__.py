"""The smart order router and its strategies.

Internal: programs should import from `nmsim`.
"""
