"""What is assumed before the data are seen: the fitted parameters, priors and error laws."""
