"""From observations to a source: likelihoods, priors, the grid, the sampler, the result."""
