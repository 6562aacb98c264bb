"""The parts of fit_model.py: its trials, its map of seismicity, its search and its scores."""
