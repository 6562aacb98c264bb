"""Locate historical earthquakes from how often each place felt their aftershocks."""

from felt_inverse.version import __version__

__all__ = ["__version__"]
