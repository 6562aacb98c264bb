"""The commands that list, apply, fit and test attenuation relations."""
