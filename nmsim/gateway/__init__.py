"""`nmsim serve`: the market behind gRPC.

`broker` holds all the state, and changes it only by entries that `journal` can store. `live` adds
the clock and the group commit, and the three `_service` modules the calls.
"""
