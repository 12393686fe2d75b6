"""Jobs on a model of the market: playing it, fitting it, and experiments on it."""
