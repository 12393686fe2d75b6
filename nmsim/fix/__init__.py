"""FIX 4.2. The session layer does no I/O and reads no clock: its caller does both."""
