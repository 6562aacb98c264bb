"""The upper faces of the subducting plates: our own fit, or a user's Slab2 grids."""

from felt_inverse.plates.model import SETTINGS, Plates, SourceSetting
from felt_inverse.plates.registry import PlatesSpec, get_plates

__all__ = ["SETTINGS", "Plates", "PlatesSpec", "SourceSetting", "get_plates"]
