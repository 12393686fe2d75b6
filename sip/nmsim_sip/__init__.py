"""The securities information processor: NBBO, tape, bands and halts.

Internal: programs should import from `nmsim`.
"""
