"""Work made of many runs or many earthquakes: thinning, activity, calibration, validation."""
