"""Each venue's FIX as a table. Its dictionary and its page of the manual are made from that."""
