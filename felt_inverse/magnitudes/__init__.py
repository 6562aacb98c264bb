"""Magnitudes from intensities, at a known epicentre."""
