"""Intensity attenuation relations, one file a paper."""
