"""The Japan Meteorological Agency's intensity bulletin."""
