"""The venues: one book and one matcher, run from each venue's rulebook.

Internal: programs should import from `nmsim`.
"""
