"""The grid and the Markov chain, which share one likelihood."""
