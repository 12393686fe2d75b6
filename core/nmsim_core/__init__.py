"""What every node shares: prices, time, messages, Reg NMS and pilot rules, the scheduler.

Internal: programs should import from `nmsim`.
"""
