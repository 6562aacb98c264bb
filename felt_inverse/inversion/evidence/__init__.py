"""One file a kind of evidence, each turning its observations into rows of one likelihood."""
